package sched_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/sched"
)

// A diary lists what the threads did, in order.
type diary []string

func (d *diary) note(event string) { *d = append(*d, event) }
func (d *diary) String() string    { return strings.Join(*d, " ") }

// sign is a thread body that notes the thread's name.
func (d *diary) sign(th *sched.Thread) { d.note(th.Name()) }

// expect runs program on every route, and compares its diary with want.
func expect(t *testing.T, want string, kernel func() *sched.Kernel, program func(*sched.Thread, *diary)) {
	t.Helper()
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var d diary
		require.NoError(t, kernel().Run(t.Context(), func(th *sched.Thread) { program(th, &d) }))
		require.Equal(t, want, d.String())
	})
}

func plain() *sched.Kernel   { return new(sched.Kernel) }
func virtual() *sched.Kernel { return &sched.Kernel{VirtualClock: true} }
func byPriority() *sched.Kernel {
	return &sched.Kernel{Policy: new(sched.Priority), VirtualClock: true}
}
func servingByPriority() *sched.Kernel {
	return &sched.Kernel{Policy: new(sched.Priority), VirtualClock: true, ServeByPriority: true}
}

// check is how a program under test reports a broken invariant.
func check(holds bool, otherwise string) {
	if !holds {
		panic(otherwise)
	}
}

// together runs n threads, and waits for them all.
func together(th *sched.Thread, n int, body func(th *sched.Thread, i int)) {
	threads := make([]*sched.Thread, n)
	for i := range threads {
		threads[i] = th.Create("", func(th *sched.Thread) { body(th, i) })
	}
	for _, other := range threads {
		th.Join(other)
	}
}

// createAt creates a ready thread with the given priority.
func createAt(th *sched.Thread, priority int, name string, body func(*sched.Thread)) *sched.Thread {
	child := th.CreateSuspended(name, body)
	th.SetPriority(child, priority)
	th.Continue(child)
	return child
}

// errorOf requires err to wrap an E.
func errorOf[E error](t *testing.T, err error) E {
	t.Helper()
	var e E
	require.True(t, errors.As(err, &e), "want a %T, got %v", e, err)
	return e
}

// seeds is how many schedules a property is tried under.
func seeds() int {
	if testing.Short() {
		return 15
	}
	return 150
}
