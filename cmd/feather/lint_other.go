//go:build !linux

package main

func spareAddressSpace() (restore func()) { return func() {} }
