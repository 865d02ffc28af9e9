// Echo repeats its input until that ends:
//
//	echo hello | feather boot examples/kernel/echo
//
// While it waits for a key the CPU is halted, and the key's interrupt wakes it. It links no clock.
package main

import (
	"io"
	"os"

	"github.com/featherweight/featherweight/kernel/console"
)

func main() {
	var buffer [64]byte
	for {
		n, err := console.Input.Read(buffer[:])
		if err == io.EOF {
			return
		}
		os.Stdout.Write(buffer[:n])
	}
}
