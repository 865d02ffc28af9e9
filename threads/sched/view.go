package sched

import (
	"iter"
	"time"

	"github.com/featherweight/featherweight/threads/sched/internal/heap"
	"github.com/featherweight/featherweight/threads/sched/internal/seam"
)

// A kernelView is a kernel as its explorer sees it.
type kernelView struct{ k *Kernel }

var _ seam.Kernel = kernelView{}

func (v kernelView) Now() time.Duration { return v.k.clock.reading }
func (v kernelView) NumReady() int      { return v.k.nready }

func (v kernelView) SetClock(now time.Duration) {
	v.k.clock.reading = now
	v.k.wakeSleepers(now)
}

func (v kernelView) NextTimer() (due time.Duration, ok bool) {
	if s := &v.k.clock.sleepers; s.Len() > 0 {
		return time.Duration(s.Key(0)), true
	}
	return 0, false
}

func (v kernelView) Timers() iter.Seq[time.Duration] {
	return func(yield func(time.Duration) bool) {
		s := &v.k.clock.sleepers
		for i := range int32(s.Len()) {
			if !yield(time.Duration(s.Key(i))) {
				return
			}
		}
	}
}

func (v kernelView) AppendReady(threads []int) ([]int, bool) {
	lottery, ok := v.k.policy.(*Random)
	if ok {
		for _, t := range lottery.ready {
			threads = append(threads, t.id)
		}
	}
	return threads, ok
}

func (v kernelView) UseLottery(seed uint64) {
	lottery := &Random{Seed: seed}
	for range v.k.nready {
		lottery.Add(v.k.policy.Next())
	}
	v.k.policy = lottery
}

func (v kernelView) InBlock() (elapsed time.Duration, ok bool) {
	if v.k.blocks.pending == 0 {
		return 0, false
	}
	return time.Since(v.k.clock.start), true
}

// byRank is the policy that runs the ready thread to which an explorer gives the least rank.
type byRank struct {
	rank  func(thread int) int64
	ready heap.Heap[*Thread]
}

func (p *byRank) Add(t *Thread)                 { p.ready.Push(t, &t.index, p.rank(t.id)) }
func (p *byRank) Remove(t *Thread)              { p.ready.Remove(t.index) }
func (p *byRank) Next() *Thread                 { return p.ready.Remove(0) }
func (p *byRank) Preempts(running *Thread) bool { return p.ready.Key(0) < p.rank(running.id) }
