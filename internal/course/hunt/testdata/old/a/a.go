// Package a imports nothing, so Go would start it before the kernel.
package a

// Answer comes from another goroutine, while the package starts.
var Answer = func() int {
	c := make(chan int)
	go func() { c <- 42 }()
	return <-c
}()
