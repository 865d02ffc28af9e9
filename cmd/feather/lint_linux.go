package main

import (
	"runtime"
	"syscall"
)

// spareAddressSpace uses fewer processors under a tight "ulimit -v", until restore is called. The C library
// takes 72 MiB of address space for each thread, and many would leave none for the files that a check reads.
func spareAddressSpace() (restore func()) {
	const tight, few = 8 << 30, 2
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur >= tight || runtime.GOMAXPROCS(0) <= few {
		return func() {}
	}
	before := runtime.GOMAXPROCS(few)
	return func() { runtime.GOMAXPROCS(before) }
}
