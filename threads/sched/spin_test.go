package sched_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/threads/sched"
)

// everyClock returns an explorer for each way to treat time.
func everyClock(runs, maxSteps int) []sched.Explorer {
	return []sched.Explorer{
		{Runs: runs, MaxSteps: maxSteps},
		{Runs: runs, MaxSteps: maxSteps, PunctualClock: true},
		{Runs: runs, MaxSteps: maxSteps, MaxDelay: time.Millisecond},
	}
}

// beat calls each once in every period, until done is set.
func beat(th *sched.Thread, period time.Duration, done *bool, each func(*sched.Thread)) {
	th.Create("", func(th *sched.Thread) {
		for th.Sleep(period); !*done; th.Sleep(period) {
			each(th)
		}
	})
}

func nothing(*sched.Thread) {}

// awaiting returns a program that repeats wait until a sleep of d is over, beside a heartbeat.
func awaiting(d time.Duration, wait func(*sched.Thread)) func(*sched.Thread) {
	return func(th *sched.Thread) {
		done := false
		beat(th, time.Millisecond, &done, nothing)
		th.Create("", func(th *sched.Thread) { th.Sleep(d); done = true })
		for !done {
			wait(th)
		}
	}
}

func poll(th *sched.Thread) { th.Sleep(time.Millisecond) }

func TestWaitingForTimeIsNoLivelock(t *testing.T) {
	const bound, long = 10_000, 12 * time.Second // more beats than the bound has steps
	for name, program := range map[string]func(*sched.Thread){
		"Yield":           awaiting(long, (*sched.Thread).Yield),
		"PreemptionPoint": awaiting(long, (*sched.Thread).PreemptionPoint),
		"Sleep":           awaiting(long, poll),
		"Within":          awaiting(long, func(th *sched.Thread) { th.Within(time.Millisecond, new(sched.Semaphore).OnAcquire()) }),
		"OnlyTicking":     awaiting(long, func(th *sched.Thread) { th.Sleep(long) }),
		"TwoUnderALock": func(th *sched.Thread) {
			var m sched.Mutex
			together(th, 2, func(th *sched.Thread, _ int) {
				awaiting(long/4, func(th *sched.Thread) { locked(th, &m, func() {}) })(th)
			})
		},
		"SleepAfterSleep": func(th *sched.Thread) {
			for range 6 {
				awaiting(long/6, (*sched.Thread).Yield)(th)
			}
		},
		"CountingBeats": func(th *sched.Thread) {
			beats, done := 0, false
			for beat(th, time.Millisecond, &done, func(*sched.Thread) { beats++ }); beats < bound/10; {
				th.Yield()
			}
			done = true
		},
		"WatchingTheClock": func(th *sched.Thread) {
			for th.Now() < time.Hour {
				th.Yield()
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			for _, e := range everyClock(seeds()/50+2, bound) {
				require.NoError(t, e.Run(t.Context(), program), "%+v", e)
			}
		})
	}
}

func TestLaterRunsSpinLittleForEachBeat(t *testing.T) {
	const beats, learning = 1000, 3
	for _, e := range everyClock(10, 0) {
		var spins []int
		require.NoError(t, e.Run(t.Context(), func(th *sched.Thread) {
			n := 0
			awaiting(beats*time.Millisecond, func(th *sched.Thread) { n++; th.Yield() })(th)
			spins = append(spins, n)
		}))
		for _, n := range spins[learning:] {
			assert.Less(t, n, 60*beats, "%+v", e)
		}
	}
}

func TestAHurriedClockIsStillPunctual(t *testing.T) {
	e := sched.Explorer{Runs: seeds()/5 + 4, MaxSteps: 50_000, PunctualClock: true}
	require.NoError(t, e.Run(t.Context(), func(th *sched.Thread) {
		beats, done := 0, false
		beat(th, time.Millisecond, &done, func(th *sched.Thread) {
			work(th, 20)
			beats++
			check(th.Now() == time.Duration(beats)*time.Millisecond, "a beat was late")
		})
		th.Create("", func(th *sched.Thread) { th.Sleep(time.Second / 2); done = true })
		spinner := th.Create("", func(th *sched.Thread) {
			for seen := 0; !done; th.Yield() {
				check(beats <= seen+1, "the spinner missed a beat")
				seen = beats
			}
			work(th, 10)
			check(th.Now() == time.Second/2, "the spinner was late")
		})
		check(th.Within(time.Minute, spinner.OnEnd()), "the watchdog barked")
	}))
}

func TestAnEndlessSpinGivesAReportAndAReplay(t *testing.T) {
	for name, c := range map[string]struct {
		periods []time.Duration
		spin    func(*sched.Thread)
	}{
		"Alone":            {nil, (*sched.Thread).Yield},
		"WatchingTheClock": {nil, func(th *sched.Thread) { th.Now(); th.Yield() }},
		"Heartbeat":        {[]time.Duration{time.Millisecond}, (*sched.Thread).Yield},
		"TwoHeartbeats":    {[]time.Duration{time.Millisecond, time.Second}, (*sched.Thread).Yield},
		"SleeperForEver":   {[]time.Duration{time.Millisecond, math.MaxInt64}, (*sched.Thread).Yield},
		"Polling":          {[]time.Duration{time.Second}, poll},
		"PollingForEver":   {[]time.Duration{math.MaxInt64}, poll},
	} {
		t.Run(name, func(t *testing.T) {
			const bound = 2000
			program := func(th *sched.Thread) {
				for _, period := range c.periods {
					beat(th, period, new(bool), nothing)
				}
				for {
					c.spin(th)
				}
			}
			for _, e := range everyClock(1, bound) {
				err := e.Run(t.Context(), program)
				found := errorOf[*sched.LivelockError](t, err)
				assert.Less(t, found.Steps, (2+len(c.periods))*102*bound) // a count at first, and one for each length of sleep
				again := errorOf[*sched.LivelockError](t, e.Replay(errorOf[*sched.SeedError](t, err).Seed).Run(t.Context(), program))
				assert.Equal(t, fmt.Sprint(found.Steps, found), fmt.Sprint(again.Steps, again))
			}
		})
	}
}

func TestOnlyOneRunPaysForFindingThatAProgramWatchesTheClock(t *testing.T) {
	const runs, bound = 20, 50_000
	spins := 0
	require.NoError(t, sched.Explorer{Runs: runs, MaxSteps: bound}.Run(t.Context(), func(th *sched.Thread) {
		for ; th.Now() < 10*time.Millisecond; spins++ {
			th.Yield()
		}
		work(th, 100)
		check(th.Now() == 10*time.Millisecond, "the clock crept on")
	}))
	assert.Less(t, spins, 3*bound)
}

// On a plain kernel a spinner does stop the clock for good, heartbeat or not.
func TestMaxSpinAllowsTickingAndPollingButNotSpinning(t *testing.T) {
	run := func(wait func(*sched.Thread)) error {
		return (&sched.Kernel{VirtualClock: true, MaxSpin: 10}).Run(t.Context(), awaiting(time.Minute, wait))
	}
	assert.NoError(t, run(poll))
	errorOf[*sched.LivelockError](t, run((*sched.Thread).Yield))
}

func TestTickingIsNotTakenForSpinning(t *testing.T) {
	e := sched.Explorer{Runs: 2, MaxSteps: 2000, PunctualClock: true}
	require.NoError(t, e.Run(t.Context(), func(th *sched.Thread) {
		awaiting(5*time.Second, poll)(th)
		worker := th.Create("", func(th *sched.Thread) { work(th, 1000) })
		check(th.Within(time.Second, worker.OnEnd()), "the watchdog barked")
	}))
}
