package lab

import (
	"fmt"
	"time"
)

// DefaultTimeLimit is how much of the processor's time the tests of one submission may take.
const DefaultTimeLimit = time.Minute

// A budget is the time that a submission's tests have. It counts the processor's
// time, so a busy machine costs no marks. Building is free.
type budget struct {
	limit, spent time.Duration
	longest      time.Duration // of the runs that came to an end
	hangs        int           // how many did not
	cutShort     bool          // a test has failed for want of time
}

func newBudget(limit time.Duration) *budget { return &budget{limit: limit} }

// allow returns the limit of the next boot. Once one has hung, others are likely
// to. They get less, so that there is time left for the tasks that are right.
func (b *budget) allow(limit time.Duration) time.Duration {
	if b.hangs > 0 {
		limit = min(limit, max(limit/5, 4*b.longest))
	}
	return max(min(limit, b.limit-b.spent), time.Millisecond)
}

func (b *budget) spend(d time.Duration, hung bool) {
	if b.spent += d; hung {
		b.hangs++
	} else {
		b.longest = max(b.longest, d)
	}
}

// overrun returns the problem of a test for which no time is left, or else "".
func (b *budget) overrun() string {
	if b.spent < b.limit {
		return ""
	}
	b.cutShort = true
	return fmt.Sprintf("the submission has used up its time limit of %v", b.limit)
}
