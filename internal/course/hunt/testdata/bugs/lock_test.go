package bugs

import (
	"sync"
	"testing"
)

func TestLockOrder(t *testing.T)       { lockOrder(t, false) }
func TestLockOrderMended(t *testing.T) { lockOrder(t, true) }

// Two transfers take the locks of two accounts in opposite orders.
func lockOrder(t *testing.T, mended bool) {
	type account struct {
		sync.Mutex
		id, balance int
	}
	transfer := func(from, to *account) {
		first, second := from, to
		if mended && first.id > second.id {
			first, second = second, first
		}
		first.Lock()
		second.Lock()
		from.balance--
		to.balance++
		second.Unlock()
		first.Unlock()
	}
	a, b := &account{id: 1}, &account{id: 2}
	together(func() { transfer(a, b) }, func() { transfer(b, a) })
}

func TestReadLockTwice(t *testing.T)       { readLockTwice(t, false) }
func TestReadLockTwiceMended(t *testing.T) { readLockTwice(t, true) }

// A reader locks again, and so waits behind a writer that waits for it.
func readLockTwice(t *testing.T, mended bool) {
	var mu sync.RWMutex
	items := []int{1}
	size := func() int {
		if !mended {
			mu.RLock()
			defer mu.RUnlock()
		}
		return len(items)
	}
	together(func() {
		mu.RLock()
		defer mu.RUnlock()
		if size() == 0 {
			t.Error("no items")
		}
	}, func() {
		mu.Lock()
		defer mu.Unlock()
		items = append(items, 2)
	})
}

func TestSendUnderLock(t *testing.T)       { sendUnderLock(t, false) }
func TestSendUnderLockMended(t *testing.T) { sendUnderLock(t, true) }

// A sender holds the lock that the receiver takes first.
func sendUnderLock(t *testing.T, mended bool) {
	var mu sync.Mutex
	status := make(chan int)
	together(func() {
		mu.Lock()
		mu.Unlock()
		<-status
	}, func() {
		mu.Lock()
		if mended {
			mu.Unlock()
		} else {
			defer mu.Unlock()
		}
		status <- 1
	})
}

func TestForgottenUnlock(t *testing.T)       { forgottenUnlock(t, false) }
func TestForgottenUnlockMended(t *testing.T) { forgottenUnlock(t, true) }

// An early return keeps the lock.
func forgottenUnlock(t *testing.T, mended bool) {
	var mu sync.Mutex
	closed := false
	write := func() {
		mu.Lock()
		if closed {
			if mended {
				mu.Unlock()
			}
			return
		}
		mu.Unlock()
	}
	together(write, write, func() {
		mu.Lock()
		closed = true
		mu.Unlock()
	})
}

func TestLostWakeUp(t *testing.T)       { lostWakeUp(t, false) }
func TestLostWakeUpMended(t *testing.T) { lostWakeUp(t, true) }

// The waiter tests its condition before it takes the lock, so the signal can come in between.
func lostWakeUp(t *testing.T, mended bool) {
	var mu sync.Mutex
	cond, ready := sync.NewCond(&mu), false
	isReady := func() bool {
		mu.Lock()
		defer mu.Unlock()
		return ready
	}
	together(func() {
		if !isReady() {
			mu.Lock()
			if !mended || !ready {
				cond.Wait()
			}
			mu.Unlock()
		}
	}, func() {
		mu.Lock()
		ready = true
		mu.Unlock()
		cond.Signal()
	})
}

func TestStolenItem(t *testing.T)       { stolenItem(t, false) }
func TestStolenItemMended(t *testing.T) { stolenItem(t, true) }

// A consumer waits under if, and another takes its item before it wakes.
func stolenItem(t *testing.T, mended bool) {
	var mu sync.Mutex
	cond, items := sync.NewCond(&mu), 0
	take := func() {
		mu.Lock()
		defer mu.Unlock()
		for items == 0 {
			cond.Wait()
			if !mended {
				break
			}
		}
		if items--; items < 0 {
			t.Error("took an item that was not there")
		}
	}
	put := func() {
		mu.Lock()
		items++
		mu.Unlock()
		cond.Signal()
	}
	together(take, func() { put(); put() }, take)
}

func TestCheckThenAct(t *testing.T)       { checkThenAct(t, false) }
func TestCheckThenActMended(t *testing.T) { checkThenAct(t, true) }

// The balance is checked under one hold of the lock, and lowered under another.
func checkThenAct(t *testing.T, mended bool) {
	var mu sync.Mutex
	balance := 10
	withdraw := func() {
		mu.Lock()
		enough := balance >= 10
		if !mended {
			mu.Unlock()
			mu.Lock()
		}
		if enough {
			balance -= 10
		}
		mu.Unlock()
	}
	together(withdraw, withdraw)
	if balance < 0 {
		t.Errorf("the balance is %d", balance)
	}
}
