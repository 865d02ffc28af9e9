// The cases of the released kernel. Each exported function is booted on its own. cases_test.go has the form, and writes main.
package main

import "github.com/featherweight/featherweight/kernel"

// work runs body in a thread of its own.
func work(body func()) { kernel.Create("worker", body).Join() }

// together runs body in n threads, and waits for them.
func together(n int, body func(i int)) {
	var threads []*kernel.Thread
	for i := range n {
		threads = append(threads, kernel.Create("worker", func() { body(i) }))
	}
	for _, t := range threads {
		t.Join()
	}
}

var sink int

// spin takes about 100 ns for each of n, and never calls the kernel.
//
//go:noinline
func spin(n int) {
	for i := range n {
		sink += i
	}
}
