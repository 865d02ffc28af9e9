// The body keeps the lent OS thread for good, and its lender waits for that.
package main

import (
	"runtime"

	"github.com/featherweight/featherweight/threads/coro"
)

func main() {
	runtime.LockOSThread()
	next, _ := coro.PullLending(func(yield func(int) bool) {
		runtime.LockOSThread()
		go yield(1)
		select {}
	})
	next()
}
