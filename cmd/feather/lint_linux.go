package main

import "syscall"

// tightAddressSpace reports whether "ulimit -v" leaves little room.
func tightAddressSpace() bool {
	const tight = 8 << 30
	var limit syscall.Rlimit
	return syscall.Getrlimit(syscall.RLIMIT_AS, &limit) == nil && limit.Cur < tight
}
