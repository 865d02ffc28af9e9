//lint:file-ignore SA4006 without a board every call to the hardware panics, so what follows one looks unused

package board

import (
	"errors"
	"io"
)

// The ways in which input can come. feather boot chooses one, and notes it in image.
const (
	noInput       = iota // the program calls neither EnableInput nor ReadInput
	deviceInput          // through the console's device, as the host sends it
	scriptedInput        // from the image, at times that the seed chooses: see script.go
)

var input struct {
	enabled bool // EnableInput has turned its interrupt on
	ended   bool // ReadInput has returned io.EOF
	quoting bool // the device's last byte was quote
}

// ErrNoInput is what [ReadInput] returns when the next byte has not come yet.
var ErrNoInput = errors.New("no input has come yet")

// EnableInput turns the input's interrupt on or off. It is off when the machine starts.
//
// While it is on, an [Input] interrupt comes whenever a byte or the input's end
// is waiting to be read, even one that was waiting before the call. While it is
// off, bytes wait, and none is lost.
func EnableInput(on bool) {
	wasOn := Mask()
	input.enabled = on
	watchInput()
	Restore(wasOn)
}

// ReadInput returns the next byte of the console's input. It never waits: the error
// is [ErrNoInput] if nothing has come yet, and [io.EOF] after the last byte.
// Once it has returned io.EOF it always does, and no more [Input] interrupts come.
func ReadInput() (b byte, err error) {
	wasOn := Mask()
	switch {
	case input.ended:
		err = io.EOF
	case image.input == scriptedInput:
		b, err = readScript()
	default:
		b, err = readDevice()
	}
	input.ended = err == io.EOF
	watchInput()
	Restore(wasOn)
	return b, err
}

// inputWanted says whether waiting input is to interrupt.
func inputWanted() bool { return input.enabled && !input.ended }

// watchInput makes the hardware agree with inputWanted.
// feather boot knows a program that reads input by this function.
//
//go:noinline
func watchInput() {
	if image.input == scriptedInput {
		shareTimer()
	} else {
		listen(inputWanted())
	}
}

// A serial line carries bytes, and has no way to say that they have ended. So three
// bytes have a meaning on it. feather boot quotes these wherever the input has them.
const (
	padding    = 0x00 // is dropped
	endOfInput = 0x04 // Ctrl-D
	quote      = 0x10 // Ctrl-P: the next byte is data, with the bit quoteBit flipped
	quoteBit   = 0x40
)

func readDevice() (byte, error) {
	for {
		switch b, ok := getByte(); {
		case !ok:
			return 0, ErrNoInput
		case input.quoting:
			input.quoting = false
			return b ^ quoteBit, nil
		case b == quote:
			input.quoting = true
		case b == endOfInput:
			return 0, io.EOF
		case b != padding:
			return b, nil
		}
	}
}
