package boot

import (
	"bytes"
	"fmt"
	"io"
)

// MaxInput is the most bytes that [Options.Input] may hold.
const MaxInput = 1 << 20

// The ways in which input can come, as arch/board numbers them.
const noInput, deviceInput, scriptedInput = 0, 1, 2

// ReadsInput says whether the program links the board's input, as one that imports kernel/console does.
func (im *Image) ReadsInput() bool { return im.Symbol(boardPackage+".watchInput") != 0 }

// inputOf says how the input comes in a run under o.
func (im *Image) inputOf(o Options) uint64 {
	switch {
	case !im.ReadsInput():
		return noInput
	case o.Stdin != nil:
		return deviceInput
	}
	return scriptedInput
}

// The bytes that have a meaning on the way to the console's device. arch/board/input.go reads them.
const padding, endOfInput, quote, quoteBit = 0x00, 0x04, 0x10, 0x40

// quoted are those, and two on which QEMU would act: on amd64 Ctrl-A begins a
// command to it, and on ppc64le it adds padding after a carriage return.
var quoted = []byte{padding, endOfInput, quote, 0x01, '\r'}

// feed sends all of input to a machine's console, and then its end. A full pipe holds
// it up, so nothing is lost. A machine that has stopped reading is no error.
func feed(device io.Writer, input io.Reader) error {
	var line []byte
	for chunk := make([]byte, 4096); ; line = line[:0] {
		n, err := input.Read(chunk)
		for _, b := range chunk[:n] {
			if bytes.IndexByte(quoted, b) >= 0 {
				line, b = append(line, quote), b^quoteBit
			}
			line = append(line, b)
		}
		if err == io.EOF {
			line = append(line, endOfInput)
		} else if err != nil {
			return fmt.Errorf("reading the program's input: %w", err)
		}
		if _, gone := device.Write(line); gone != nil || err == io.EOF {
			return nil
		}
	}
}
