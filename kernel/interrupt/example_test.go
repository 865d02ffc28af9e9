package interrupt_test

import (
	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/interrupt"
	"github.com/featherweight/featherweight/kernel/lock"
)

// go test cannot run these. The tests of feather boot do, and compare what they print.

func ExampleRegister() {
	var key byte
	var pressed lock.Semaphore
	interrupt.Register(board.Input, interrupt.Handler{
		Name: "any key",
		Prologue: func() bool {
			b, err := board.ReadInput()
			if err != nil {
				return false
			}
			key = b
			board.EnableInput(false)
			return true
		},
		Epilogue: pressed.Release,
	})
	board.EnableInput(true)
	pressed.Acquire()
	println(string(key)) // the input is "one\ntwo\n"
	// Prints:
	// o
}
