package sched_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/threads/sched"
)

func TestAnyReadyCaseMayBeChosenOnlyOnRequest(t *testing.T) {
	free := func() sched.Case { return new(sched.Mutex).OnLock() }
	never := func() sched.Case { return new(sched.Semaphore).OnAcquire() }
	for name, c := range map[string]struct {
		want   []int // the first is also the choice without the option
		choose func(*sched.Thread) int
	}{
		"ready": {[]int{1, 2, 4}, func(th *sched.Thread) int {
			return th.Select(never(), free(), free(), sched.Case{}, free(), sched.After(1))
		}},
		"default":    {[]int{0, 1}, func(th *sched.Thread) int { return th.Select(free(), free(), sched.After(0), sched.Case{}) }},
		"none ready": {[]int{2}, func(th *sched.Thread) int { return th.Select(never(), never(), sched.After(0)) }},
		"no default": {[]int{0, 2}, func(th *sched.Thread) int { return th.Select(sched.After(-1), never(), free()) }},
		"equal times": {[]int{1, 3, 4}, func(th *sched.Thread) int {
			return th.Select(sched.After(2), sched.After(1), never(), sched.After(1), sched.After(1))
		}},
		"one mailbox": {[]int{0, 1}, func(th *sched.Thread) int {
			var box sched.Mailbox[int]
			var got [2]int
			th.Create("", func(th *sched.Thread) { th.Sleep(1); box.Send(th, 7) })
			i := th.Select(box.OnReceive(&got[0], nil), box.OnReceive(&got[1], nil))
			check(got[i] == 7 && got[1-i] == 0, "the message went to the other case")
			return i
		}},
	} {
		for _, on := range []bool{false, true} {
			chosen := map[int]bool{}
			e := sched.Explorer{Runs: 60, PunctualClock: true, AnyReadyCase: on}
			require.NoError(t, e.Run(t.Context(), func(th *sched.Thread) { chosen[c.choose(th)] = true }), name)
			want := c.want
			if !on {
				want = want[:1]
			}
			assert.Equal(t, want, slices.Sorted(maps.Keys(chosen)), name)
		}
	}
}

func TestAnyReadyCaseFindsTheWorkerThatQuitsEarly(t *testing.T) {
	e := sched.Explorer{AnyReadyCase: true, SwitchBeforeCalls: true}
	err := e.Run(t.Context(), correct["LastJobBeforeQuitting"])
	assert.ErrorContains(t, err, "the job was dropped")
	assert.ErrorContains(t, err, "in this run, a Select tried its cases out of order (see AnyReadyCase)\n")
	assert.ErrorContains(t, err, "sched.Explorer{AnyReadyCase: true, SwitchBeforeCalls: true}.Replay(")
	assert.NotContains(t, err.Error(), "warning")
}

func TestAReportListsShuffledCasesInTheirOwnOrder(t *testing.T) {
	for run := range uint64(8) {
		err := sched.Explorer{AnyReadyCase: true}.Replay(run<<14).Run(t.Context(), func(th *sched.Thread) {
			var s [3]sched.Semaphore
			th.Select(s[0].OnAcquire(), s[1].OnAcquire(), s[2].OnAcquire())
		})
		assert.ErrorContains(t, err, "semaphore #1, or semaphore #2, or semaphore #3")
	}
}

// raceBefore fails if another thread can run between a store and the kernel call
// that follows it. The call must make its effect known to did.
func raceBefore(prepare func(th *sched.Thread) (call func(), did func(*sched.Thread) bool)) func(*sched.Thread) {
	return func(th *sched.Thread) {
		call, did := prepare(th)
		announced := false
		th.Create("", func(th *sched.Thread) {
			th.DisableInterrupts()
			check(!announced || did(th), "announced but not done")
			th.EndRun()
		})
		announced = true
		call()
	}
}

func TestASwitchMayComeBeforeEachCallOnlyOnRequest(t *testing.T) {
	type did = func(*sched.Thread) bool
	can := func(c sched.Case) did { return func(th *sched.Thread) bool { return th.Try(c) } }
	cannot := func(c sched.Case) did { return func(th *sched.Thread) bool { return !th.Try(c) } }
	never := func(*sched.Thread) bool { return false }
	for name, prepare := range map[string]func(*sched.Thread) (func(), did){
		"Lock": func(th *sched.Thread) (func(), did) {
			m := new(sched.Mutex)
			return func() { m.Lock(th) }, cannot(m.OnLock())
		},
		"Unlock": func(th *sched.Thread) (func(), did) {
			m := new(sched.Mutex)
			m.Lock(th)
			return func() { m.Unlock(th) }, can(m.OnLock())
		},
		"Wait": func(th *sched.Thread) (func(), did) {
			m := new(sched.Mutex)
			m.Lock(th)
			return func() { new(sched.Cond).Wait(th, m) }, can(m.OnLock())
		},
		"Acquire": func(th *sched.Thread) (func(), did) {
			s := &sched.Semaphore{Permits: 1}
			return func() { s.Acquire(th) }, cannot(s.OnAcquire())
		},
		"Release": func(th *sched.Thread) (func(), did) {
			s := new(sched.Semaphore)
			return func() { s.Release(th) }, can(s.OnAcquire())
		},
		"Send": func(th *sched.Thread) (func(), did) {
			box := new(sched.Mailbox[int])
			return func() { box.Send(th, 1) }, can(box.OnReceive(nil, nil))
		},
		"Receive": func(th *sched.Thread) (func(), did) {
			box := new(sched.Mailbox[int])
			return func() { box.Receive(th) }, can(box.OnSend(1))
		},
		"Close": func(th *sched.Thread) (func(), did) {
			box := new(sched.Mailbox[int])
			return func() { box.Close(th) }, can(box.OnReceive(nil, nil))
		},
		"Select": func(th *sched.Thread) (func(), did) {
			m := new(sched.Mutex)
			return func() { th.Select(m.OnLock()) }, cannot(m.OnLock())
		},
		"SetPriority": func(th *sched.Thread) (func(), did) {
			return func() { th.SetPriority(th, 1) }, func(*sched.Thread) bool { return th.Priority() == 1 }
		},
		"Exit":   func(th *sched.Thread) (func(), did) { return th.Exit, can(th.OnEnd()) },
		"EndRun": func(th *sched.Thread) (func(), did) { return th.EndRun, never },
	} {
		e := sched.Explorer{Runs: 100, NoSpuriousWakes: true}
		assert.NoError(t, e.Run(t.Context(), raceBefore(prepare)), name)
		e.SwitchBeforeCalls = true
		assert.ErrorContains(t, e.Run(t.Context(), raceBefore(prepare)), "announced but not done", name)
		assert.NoError(t, e.Run(t.Context(), raceBefore(func(th *sched.Thread) (func(), did) {
			th.DisableInterrupts()
			return prepare(th)
		})), "%s, with interrupts disabled", name)
	}
}

func TestEachStrategySwitchesBeforeACallAndASleeperMayWakeThere(t *testing.T) {
	program := func(th *sched.Thread) {
		var m sched.Mutex
		closing, freed := false, false
		th.Create("", func(th *sched.Thread) {
			th.Sleep(time.Second)
			closing = true
			locked(th, &m, func() { freed = true })
		})
		if work(th, 5); !closing && th.Now() == 0 {
			locked(th, &m, func() { check(!freed, "used after it was freed") })
		}
	}
	assert.NoError(t, sched.Explorer{Runs: 300}.Run(t.Context(), program))
	for only, name := range sched.Strategies {
		assert.ErrorContains(t, sched.Explorer{Runs: 5000, SwitchBeforeCalls: true}.RunOnly(t.Context(), only, program), "used after", name)
	}
}

func TestASwitchBeforeACallIsNoStep(t *testing.T) {
	steps := func(before bool) int {
		return errorOf[*sched.LivelockError](t, sched.Explorer{MaxSteps: 100, SwitchBeforeCalls: before}.Run(t.Context(), func(th *sched.Thread) {
			together(th, 2, func(th *sched.Thread, _ int) { work(th, 1000) })
		})).Steps
	}
	assert.Equal(t, steps(false), steps(true))
}
