//go:build !linux

package main

func tightAddressSpace() bool { return false }
