// Package console is the step of the kernel family that reads the machine's input, by interrupt.
// "feather boot" passes its standard input to a program that imports it.
//
//	lines := bufio.NewScanner(console.Input)
//	for lines.Scan() {
//		println(lines.Text())
//	}
//
// The prologue moves bytes from the device into a buffer, and the epilogue wakes the readers.
// While the buffer is full the device's interrupt is off, and more input waits outside. So none is lost.
package console

import (
	"io"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/interrupt"
	"github.com/featherweight/featherweight/kernel/thread"
)

// Input reads the bytes as they come. A read waits until there is at least one,
// and after the last it returns [io.EOF]. If several threads read, each byte goes to one.
var Input io.Reader = reader{}

var (
	buffer       [256]byte // a ring
	first, count int
	ended        bool // the device has given its last byte
	readers      thread.Queue
)

func init() {
	if board.Booted {
		interrupt.Register(board.Input, interrupt.Handler{Name: "console", Prologue: fill, Epilogue: wakeReaders,
			Expected: func() bool { return !readers.Empty() }})
		board.EnableInput(true)
	}
}

// fill is the prologue.
func fill() bool {
	if count == len(buffer) {
		board.EnableInput(false)
		return false
	}
	switch b, err := board.ReadInput(); err {
	case nil:
		buffer[(first+count)%len(buffer)] = b
		count++
	case io.EOF:
		ended = true
	}
	return !readers.Empty()
}

// wakeReaders is the epilogue. Each reader looks for itself whether there is anything left.
func wakeReaders() {
	defer thread.Leave(thread.Enter())
	for readers.WakeOne() != nil {
	}
}

// WaitUntil waits until a read of [Input] would not, because a byte or the end has come.
// It returns false if it was given up before that.
func WaitUntil(limit thread.Limit) bool {
	defer thread.Leave(thread.Enter())
	return wait("console.WaitUntil", &limit)
}

func wait(op string, limit *thread.Limit) bool {
	thread.MayWait(op)
	for count == 0 && !ended {
		if !readers.Wait(reader{}, limit) {
			return false
		}
	}
	return true
}

type reader struct{}

func (reader) Describe() string { return "input" }

func (reader) Read(p []byte) (n int, err error) {
	if len(p) == 0 {
		return 0, nil
	}
	on := thread.Enter()
	wait("console.Input.Read", nil)
	for n < len(p) && count > 0 {
		got := copy(p[n:], buffer[first:min(first+count, len(buffer))])
		n, first, count = n+got, (first+got)%len(buffer), count-got
	}
	board.EnableInput(true)
	thread.Leave(on)
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}
