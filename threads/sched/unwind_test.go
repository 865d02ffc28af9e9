package sched_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/threads/sched"
)

var errBoom = errors.New("boom")

func hang(th *sched.Thread) { th.Suspend(th) }

// cancellable runs program with a function that stops the kernel at its next call.
// The policy makes the kernel look at its context in each.
func cancellable(t *testing.T, program func(th *sched.Thread, cancel func())) error {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	return byPriority().Run(ctx, func(th *sched.Thread) { program(th, cancel) })
}

func TestAPanicKeepsItsValueIfItsDeferredCallCanFinish(t *testing.T) {
	for name, program := range map[string]func(*sched.Thread, func()){
		"the deferred call is the wait itself": func(th *sched.Thread, _ func()) {
			defer new(sched.Semaphore).Acquire(th)
			explode(errBoom)
		},
		"it joins a thread that is unwound": func(th *sched.Thread, _ func()) {
			child := th.Create("child", hang)
			defer func() { th.Join(child) }()
			explode(errBoom)
		},
		"it locks a mutex that the unwinding frees": func(th *sched.Thread, _ func()) {
			var m sched.Mutex
			th.Create("child", func(th *sched.Thread) {
				m.Lock(th)
				defer m.Unlock(th)
				hang(th)
			})
			th.Yield()
			defer func() { m.Lock(th) }()
			explode(errBoom)
		},
		"it is preempted by a thread that panics too": func(th *sched.Thread, _ func()) {
			var s sched.Semaphore
			createAt(th, 1, "urgent", func(th *sched.Thread) {
				s.Acquire(th)
				panic("second")
			})
			defer func() {
				s.Release(th)
				th.PreemptionPoint()
			}()
			explode(errBoom)
		},
		"it is cancelled in a blocking call": func(th *sched.Thread, cancel func()) {
			defer func() {
				th.Create("", func(*sched.Thread) { cancel() })
				th.Block(func(ctx context.Context) { <-ctx.Done() })
			}()
			explode(errBoom)
		},
	} {
		t.Run(name, func(t *testing.T) {
			kittest.OnEveryRoute(t, func(t *testing.T) {
				err := cancellable(t, program)
				assert.ErrorIs(t, err, errBoom)
				assert.ErrorContains(t, err, "sched_test.explode")
			})
		})
	}
}

func TestAPanicWhoseDeferredCallCannotFinishIsReportedOnceWithItsStack(t *testing.T) {
	for name, cleanUp := range map[string]func(*sched.Thread, func()){
		"it deadlocks": func(th *sched.Thread, _ func()) { hang(th) },
		"it is cancelled, and then waits": func(th *sched.Thread, cancel func()) {
			cancel()
			th.PreemptionPoint()
			hang(th)
		},
		"it is cancelled, and spins": func(th *sched.Thread, cancel func()) {
			for cancel(); ; {
				new(sched.Cond).Signal(th)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			kittest.OnEveryRoute(t, func(t *testing.T) {
				var d diary
				err := cancellable(t, func(th *sched.Thread, cancel func()) {
					defer hang(th)
					defer func() {
						cleanUp(th, cancel)
						d.note("went on")
					}()
					explode(errBoom)
				})
				e := errorOf[*sched.PanicError](t, err)
				assert.ErrorContains(t, e.Unwrap(), "the value is lost")
				assert.Contains(t, e.Stack, "sched_test.explode")
				assert.Same(t, e, err.(interface{ Unwrap() []error }).Unwrap()[1])
				assert.False(t, errors.As(err.(interface{ Unwrap() []error }).Unwrap()[0], &e))
				assert.Empty(t, d)
			})
		})
	}
}

func TestAThreadThatRecoversInAStoppedKernelEndsAtItsNextCall(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		for name, call := range map[string]func(*sched.Thread){
			"PreemptionPoint":  (*sched.Thread).PreemptionPoint,
			"EnableInterrupts": (*sched.Thread).EnableInterrupts,
			"Block":            func(th *sched.Thread) { th.Block(func(context.Context) {}) },
		} {
			var d diary
			err := cancellable(t, func(th *sched.Thread, cancel func()) {
				defer d.sign(th)
				th.DisableInterrupts()
				assert.Panics(t, func() {
					defer th.PreemptionPoint()
					cancel()
					explode(errBoom)
				})
				d.note("recovered")
				call(th)
				d.note("went on")
			})
			assert.Equal(t, context.Canceled, err, name)
			assert.Equal(t, "recovered main", d.String(), name)
		}
	})
}

func TestAPreemptionPointEndsADeferredCallOfAStoppedKernel(t *testing.T) {
	var d diary
	err := plain().Run(t.Context(), func(th *sched.Thread) {
		defer d.sign(th)
		defer func() {
			th.PreemptionPoint()
			d.note("went on")
		}()
		hang(th)
	})
	assert.IsType(t, new(sched.DeadlockError), err)
	assert.Equal(t, "main", d.String())
}

func TestADeadlockBlamesNoLineOfTheKit(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		err := plain().Run(t.Context(), new(sched.Semaphore).Acquire)
		require.EqualError(t, err, "sched: deadlock\n\tthread \"main\" waits for semaphore #1")
	})
}
