package sched_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/synctest"
	"github.com/featherweight/featherweight/threads/sched"
)

// testdata/v1.txt is what releasedSchedules gave at commit d885374. Users keep
// their seeds, so neither that file nor the programs here may ever change.

// medley is a random program of every kernel call that the first release had.
func medley(seed uint64, d *diary) func(*sched.Thread) {
	random := rand.New(rand.NewPCG(seed, 1))
	var (
		threads []*sched.Thread
		locks   [3]sched.Mutex
		c       sched.Cond
		s       = sched.Semaphore{Permits: random.IntN(3)}
		box     = sched.Mailbox[int]{Capacity: random.IntN(3)}
		closed  bool
		body    func(*sched.Thread)
	)
	someone := func() *sched.Thread { return threads[random.IntN(len(threads))] }
	nap := func(th *sched.Thread) { th.Sleep(time.Duration(random.IntN(4))) }
	nest := func(th *sched.Thread) {
		for _, i := range random.Perm(len(locks))[:2] {
			locks[i].Lock(th)
			defer locks[i].Unlock(th)
			th.SetPriority(someone(), random.IntN(5))
		}
	}
	send := func(th *sched.Thread) {
		if !closed {
			box.Send(th, len(*d))
		}
	}
	steps := []func(*sched.Thread){
		nap, nap, nest, nest, send, send, (*sched.Thread).Yield, (*sched.Thread).PreemptionPoint,
		s.Acquire, s.Release, s.Release, c.Signal, c.Signal, c.Broadcast,
		func(th *sched.Thread) { d.note(fmt.Sprint(box.Receive(th))) },
		func(th *sched.Thread) { d.note(fmt.Sprint(box.Receive(th))) },
		func(th *sched.Thread) { d.note(fmt.Sprint(th.YieldTo(someone()))) },
		func(th *sched.Thread) { th.Block(func(context.Context) {}) },
		func(th *sched.Thread) { th.Join(th.Create("", nap)) },
		func(th *sched.Thread) {
			if other := someone(); other != th {
				th.Suspend(other)
				nap(th)
				th.Continue(other)
			}
		},
		func(th *sched.Thread) {
			if random.IntN(8) == 0 {
				closed = true
				box.Close(th)
			}
		},
		func(th *sched.Thread) {
			th.DisableInterrupts()
			defer th.EnableInterrupts()
			s.Release(th)
		},
		func(th *sched.Thread) {
			locks[0].Lock(th)
			defer locks[0].Unlock(th)
			c.Wait(th, &locks[0])
		},
	}
	body = func(th *sched.Thread) {
		threads = append(threads, th)
		for range 20 {
			if len(threads) < 8 {
				th.Create("", body)
			}
			steps[random.IntN(len(steps))](th)
			d.note(fmt.Sprint(th.Name(), "@", th.Now(), "^", th.Priority()))
		}
	}
	return body
}

// releasedSchedules has a line for each run: a digest of its diary, its trace and its deadlock.
func releasedSchedules(t *testing.T) string {
	var out strings.Builder
	for seed := range uint64(100) {
		fmt.Fprint(&out, seed)
		for _, policy := range []sched.Policy{&sched.Random{Seed: seed}, new(sched.Priority), nil} {
			var d diary
			digest := sha256.New()
			k := sched.Replay(seed) // for its patience with blocking calls
			k.Policy, k.Trace = policy, digest
			var deadlock *sched.DeadlockError
			if errors.As(k.Run(t.Context(), medley(seed, &d)), &deadlock) {
				for _, w := range deadlock.Waits {
					fmt.Fprintln(digest, w.Thread, w.For, w.Holder, deadlock.Cycle)
				}
			}
			fmt.Fprint(digest, &d)
			fmt.Fprintf(&out, " %d:%.6x", len(d), digest.Sum(nil))
		}
		var d diary
		_ = sched.Replay(seed).Run(t.Context(), medley(0, &d)) // the diary shows how far it came
		fmt.Fprintf(&out, " %d:%.6x\n", len(d), sha256.Sum256([]byte(d.String())))
	}
	var d diary
	err := sched.Explore(t.Context(), 1000, func(th *sched.Thread) {
		d = nil
		for _, name := range []string{"a", "b", "c", "d"} {
			th.Create(name, func(th *sched.Thread) {
				if d.sign(th); d.String() == "d c b a" {
					panic("backwards")
				}
			})
		}
	})
	fmt.Fprintln(&out, "Explore stops at", errorOf[*sched.SeedError](t, err).Seed)
	return out.String()
}

// Users keep an Explorer's seeds too, so this digest may never change either.
func TestSeedsOfAnExplorerNameTheSameSchedules(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		digest := sha256.New()
		for n := range uint64(48) {
			seed := n<<14 | n%3<<11 | n/3%2<<6 | (2 + n%7) // each strategy, at several scales
			e := sched.Explorer{MaxDelay: time.Duration(n % 5), FairLocks: n%11 == 0, ServeByPriority: n%13 == 0}
			for _, program := range []func(*sched.Thread){
				medley(n, new(diary)),
				func(th *sched.Thread) { market(th, th.Rand(), 4) },
			} {
				k := e.Replay(seed)
				k.Trace = digest
				k.TraceOnlyStates()
				fmt.Fprint(digest, k.Run(t.Context(), program) == nil)
			}
		}
		require.Equal(t, "39d8fc792a4e05b6", fmt.Sprintf("%.8x", digest.Sum(nil)))
	})
}

// The bubble's clock keeps a busy machine from making a blocking call look slow.
func TestSeedsOfTheFirstReleaseNameTheSameSchedules(t *testing.T) {
	want, err := os.ReadFile("testdata/v1.txt")
	require.NoError(t, err)
	synctest.Test(t, func(t *testing.T) {
		require.Equal(t, strings.ReplaceAll(string(want), "\r", ""), releasedSchedules(t))
	})
}

func TestAWaitWithNoHolderEqualsItsExportedFields(t *testing.T) {
	e := errorOf[*sched.DeadlockError](t, plain().Run(t.Context(), func(th *sched.Thread) {
		th.CreateSuspended("idle", func(*sched.Thread) {})
		new(sched.Semaphore).Acquire(th)
	}))
	require.Equal(t, []sched.Wait{
		{Thread: "main", For: "semaphore #1", File: e.Waits[0].File, Line: e.Waits[0].Line},
		{Thread: "idle", For: "a Continue"},
	}, e.Waits)
}
