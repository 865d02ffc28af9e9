package sched

import "fmt"

// misuse makes the error for a broken rule of the call op.
func misuse(op, format string, args ...any) error {
	return fmt.Errorf("sched: %s: %s", op, fmt.Sprintf(format, args...))
}

// A PanicError reports a panic that left a thread's body.
//
// It also reports a panic whose deferred function was still waiting when the kernel
// stopped. Go gives a panic's value only to recover, so Value is then an error
// that says that the value is lost.
type PanicError struct {
	Thread string // the thread's name
	Value  any    // what was passed to panic
	Stack  string // the thread's stack at the panic
}

// Error gives the thread, the value and the stack.
func (e *PanicError) Error() string {
	return fmt.Sprintf("sched: thread %q panicked: %v\n\n%s", e.Thread, e.Value, e.Stack)
}

// Unwrap returns e.Value if that is an error, and nil otherwise.
func (e *PanicError) Unwrap() error {
	err, _ := e.Value.(error)
	return err
}
