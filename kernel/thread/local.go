package thread

import "github.com/featherweight/featherweight/arch/board"

// A Local is a variable of which each thread has its own. A later step or a policy
// keeps in one what it knows about a thread. [NewLocal] makes one.
type Local[T any] struct{ index int }

// makers has a function for each Local, which makes a thread's own variable.
var makers []func(*Thread) any

// NewLocal makes a Local. A thread's variable is allocated with the thread, so using it
// never allocates. It begins as zero. If setUp is not nil, it may then change that.
func NewLocal[T any](setUp func(t *Thread, own *T)) *Local[T] {
	if board.Booted { // so that a package's variable can be one, wherever the program runs
		defer board.Restore(board.Mask())
	}
	makers = append(makers, func(t *Thread) any {
		own := new(T)
		if setUp != nil {
			setUp(t, own)
		}
		return own
	})
	l := &Local[T]{len(makers) - 1}
	for t := range All() {
		makeLocals(t)
	}
	return l
}

// Of returns the variable of t.
func (l *Local[T]) Of(t *Thread) *T {
	if l.index >= len(t.locals) { // t is the idle thread, or had ended when l was made
		makeLocals(t)
	}
	return t.locals[l.index].(*T)
}

func makeLocals(t *Thread) {
	defer board.Restore(board.Mask())
	t.locals = append(make([]any, 0, len(makers)), t.locals...)
	for _, maker := range makers[len(t.locals):] {
		t.locals = append(t.locals, maker(t))
	}
}
