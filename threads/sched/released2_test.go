package sched_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/synctest"
	"github.com/featherweight/featherweight/threads/sched"
)

// testdata/v2.txt is what explorersSchedules gave at commit 16c1f16. Users keep
// their seeds, so neither that file nor the programs here may ever change.

// knot has threads wait for each other's mutexes, in chains, forks and cycles,
// while priorities change and time limits run out.
func knot(th *sched.Thread) {
	random := th.Rand()
	var locks [5]sched.Mutex
	var take func(th *sched.Thread, held uint, depth int)
	take = func(th *sched.Thread, held uint, depth int) {
		var cases []sched.Case
		var wanted []int
		for _, i := range random.Perm(len(locks))[:1+random.IntN(3)/2] {
			if held>>i&1 == 0 {
				cases, wanted = append(cases, locks[i].OnLock()), append(wanted, i)
			}
		}
		if depth == 0 || len(wanted) == 0 {
			th.Sleep(time.Duration(random.IntN(20)))
			return
		}
		chosen := 0
		if held == 0 && random.IntN(2) == 0 {
			locks[wanted[0]].Lock(th)
		} else if chosen = th.Select(append(cases, sched.After(time.Duration(1+random.IntN(30))))...); chosen == len(wanted) {
			th.Sleep(time.Duration(th.Priority()))
			return
		}
		defer locks[wanted[chosen]].Unlock(th)
		take(th, held|1<<wanted[chosen], depth-1)
	}
	for range 12 {
		th.Create("", func(th *sched.Thread) {
			for range 4 {
				th.SetPriority(th, random.IntN(4))
				take(th, 0, 3)
			}
		})
	}
}

// nested makes its deepest kernel calls from helpers, deferred calls and panics.
// Some of its sites differ only in their third line, and some only in their fourth.
func nested(th *sched.Thread) {
	var m sched.Mutex
	var c sched.Cond
	var box sched.Mailbox[int]
	first := func(th *sched.Thread) {
		m.Lock(th)
		defer m.Unlock(th)
		th.Within(1, c.OnSignal(&m))
		c.Signal(th)
		th.Within(1, box.OnSend(0))
	}
	second := func(th *sched.Thread) {
		defer func() { _ = recover() }()
		defer first(th)
		th.Try(box.OnReceive(nil, nil))
		first(th)
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true)) // qemu-ppc64le gives a fault the wrong address
		var missing *int
		*missing = 0
	}
	third := func(th *sched.Thread) {
		second(th)
		second(th)
	}
	for range 3 {
		th.Create("", func(th *sched.Thread) {
			defer third(th)
			third(th)
			th.Exit()
		})
	}
}

// waitingBeside returns a program in which two threads repeat wait until a sleep
// of d is over, beside a heartbeat for each period.
func waitingBeside(d time.Duration, wait func(*sched.Thread), periods ...time.Duration) func(*sched.Thread) {
	return func(th *sched.Thread) {
		done := false
		for _, period := range periods {
			th.Create("", func(th *sched.Thread) {
				for !done {
					th.Sleep(period)
				}
			})
		}
		for range 2 {
			th.Create("", func(th *sched.Thread) {
				for !done {
					wait(th)
				}
			})
		}
		th.Sleep(d)
		done = true
	}
}

var pinnedPrograms = map[string]func(*sched.Thread){
	"knot":   knot,
	"nested": nested,
	"market": func(th *sched.Thread) { market(th, th.Rand(), 4) },
	"medley": func(th *sched.Thread) { medley(th.Rand().Uint64(), new(diary))(th) },

	"spin":      waitingBeside(time.Second, (*sched.Thread).Yield),
	"heartbeat": waitingBeside(150*time.Millisecond, (*sched.Thread).PreemptionPoint, time.Millisecond, time.Hour),
	"poll":      waitingBeside(100*time.Millisecond, func(th *sched.Thread) { th.Sleep(time.Millisecond) }),
	"endless":   waitingBeside(math.MaxInt64, func(th *sched.Thread) { th.Now(); th.Yield() }, time.Second),
	"clock": func(th *sched.Thread) {
		for th.Now() < time.Second/10 {
			th.Yield()
		}
	},
}

var pinnedOptions = []sched.Explorer{
	{MaxSteps: 400},
	{MaxSteps: 400, PunctualClock: true},
	{MaxSteps: 400, MaxDelay: 7, FairSignals: true},
	{MaxSteps: 400, FairLocks: true, NoSpuriousWakes: true},
	{MaxSteps: 400, PunctualClock: true, ServeByPriority: true},
}

// fingerprint writes every change of state in a run, with its time, and how the run ended.
func fingerprint(t *testing.T, digest io.Writer, k *sched.Kernel, program func(*sched.Thread)) {
	k.Trace = digest
	k.TraceOnlyStates()
	err := k.Run(t.Context(), program)
	var livelock *sched.LivelockError
	if errors.As(err, &livelock) {
		fmt.Fprint(digest, livelock.Steps)
	}
	fmt.Fprint(digest, err == nil)
}

// explorersSchedules has a line for each program and set of options. It has a digest of
// some runs of each strategy, and then the seed that a search comes to, with what that has learnt.
func explorersSchedules(t *testing.T, runs uint64) string {
	var out strings.Builder
	for _, name := range slices.Sorted(maps.Keys(pinnedPrograms)) {
		program := pinnedPrograms[name]
		for i, e := range pinnedOptions {
			if name == "endless" {
				e.MaxSteps = 10
			}
			fmt.Fprint(&out, name, " ", i)
			for strategy := range uint64(3) {
				digest := sha256.New()
				for n := uint64(i) * runs; n < uint64(i+1)*runs; n++ {
					fingerprint(t, digest, e.Replay(n<<14|n%5/4<<13|strategy<<11|n%4*10<<5|(1+n%7)), program)
				}
				fmt.Fprintf(&out, " %.5x", digest.Sum(nil))
			}
			e.Runs = 200
			err := e.Run(t.Context(), func(th *sched.Thread) {
				check(th.Rand().IntN(8) > 0, "far enough")
				program(th)
			})
			fmt.Fprint(&out, " ", errorOf[*sched.SeedError](t, err).Seed)
			for _, line := range strings.Split(err.Error(), "\nin this run, ")[1:] {
				fmt.Fprintf(&out, " %.3x", sha256.Sum256([]byte(strings.Split(line, "\n")[0])))
			}
			fmt.Fprintln(&out)
		}
		if name == "knot" || name == "market" {
			digest := sha256.New()
			for seed := range 5 * runs {
				fingerprint(t, digest, sched.Replay(seed), program)
			}
			fmt.Fprintf(&out, "%s Replay %.5x\n", name, digest.Sum(nil))
		}
	}
	return out.String()
}

func TestSeedsOfTheSecondReleaseNameTheSameSchedules(t *testing.T) {
	want, err := os.ReadFile("testdata/v2.txt")
	require.NoError(t, err)
	synctest.Test(t, func(t *testing.T) {
		require.Equal(t, strings.ReplaceAll(string(want), "\r", ""), explorersSchedules(t, 3))
	})
}

// In these runs a time limit changes no priority, and yet reorders the waiters of a mutex.
// The digests are from commit 16c1f16.
func TestSeedsKeepTheOrderThatATimeLimitLeaves(t *testing.T) {
	for run, want := range map[uint64]string{36: "eca4369bb8", 85: "baf15814f7", 157: "328bc85b8a", 199: "ba0a246eb1"} {
		digest := sha256.New()
		fingerprint(t, digest, sched.Explorer{PunctualClock: true}.Replay(run<<14|9), knot)
		require.Equal(t, want, fmt.Sprintf("%.5x", digest.Sum(nil)), "run %d", run)
	}
}
