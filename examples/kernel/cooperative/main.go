// Cooperative is the smallest member of the kernel family. Run it with feather boot.
//
// It imports only threads and locks, so the image has no interrupt handler, no clock
// and no time slices. A thread keeps the CPU until it waits or yields. The two
// players therefore take strict turns, and share the score without a mutex.
package main

import (
	"github.com/featherweight/featherweight/kernel/lock"
	"github.com/featherweight/featherweight/kernel/thread"
)

var score int

func play(turn, others *lock.Semaphore) {
	for range 3 {
		turn.Acquire()
		score++
		println(thread.Current().Name(), score)
		others.Release()
	}
}

func main() {
	ping, pong := &lock.Semaphore{Permits: 1}, &lock.Semaphore{}
	thread.Create("ping", func() { play(ping, pong) })
	thread.Create("pong", func() { play(pong, ping) }).Join()
}
