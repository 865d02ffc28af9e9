package bugs

import (
	"context"
	"sync"
	"testing"
	"time"
)

func TestDoubleClose(t *testing.T)       { doubleClose(t, false) }
func TestDoubleCloseMended(t *testing.T) { doubleClose(t, true) }

// Two goroutines both find a channel open, and close it.
func doubleClose(t *testing.T, mended bool) {
	done := make(chan struct{})
	stop := func() {
		select {
		case <-done:
		default:
			close(done)
		}
	}
	if mended {
		stop = sync.OnceFunc(stop)
	}
	together(stop, stop)
}

func TestSendOnClosed(t *testing.T)       { sendOnClosed(t, false) }
func TestSendOnClosedMended(t *testing.T) { sendOnClosed(t, true) }

// The channel is closed between the look at a flag and the send.
func sendOnClosed(t *testing.T, mended bool) {
	var mu sync.Mutex
	events, closed := make(chan int, 1), false
	together(func() {
		mu.Lock()
		open := !closed
		if mended {
			defer mu.Unlock()
		} else {
			mu.Unlock()
		}
		if open {
			events <- 1
		}
	}, func() {
		mu.Lock()
		defer mu.Unlock()
		closed = true
		close(events)
	})
}

func TestSelectTie(t *testing.T)       { selectTie(t, false) }
func TestSelectTieMended(t *testing.T) { selectTie(t, true) }

// When a job and the order to quit are both there, select may take either.
func selectTie(t *testing.T, mended bool) {
	jobs, quit, done := make(chan int, 1), make(chan bool), 0
	together(func() {
		for {
			select {
			case <-jobs:
				done++
			case <-quit:
				if mended {
					done += len(jobs)
				}
				return
			}
		}
	}, func() {
		jobs <- 1
		close(quit)
	})
	if done != 1 {
		t.Error("the job was dropped")
	}
}

func TestDroppedNotice(t *testing.T)       { droppedNotice(t, false) }
func TestDroppedNoticeMended(t *testing.T) { droppedNotice(t, true) }

// A send that does not wait is lost if the receiver is not there yet.
func droppedNotice(t *testing.T, mended bool) {
	notice := make(chan bool)
	if mended {
		notice = make(chan bool, 1)
	}
	together(func() { <-notice }, func() {
		select {
		case notice <- true:
		default:
		}
	})
}

func TestLengthThenReceive(t *testing.T)       { lengthThenReceive(t, false) }
func TestLengthThenReceiveMended(t *testing.T) { lengthThenReceive(t, true) }

// Two consumers both see the last item.
func lengthThenReceive(t *testing.T, mended bool) {
	queue := make(chan int, 1)
	queue <- 1
	poll := func() {
		if mended {
			select {
			case <-queue:
			default:
			}
		} else if len(queue) > 0 {
			<-queue
		}
	}
	together(poll, poll)
}

func TestLeakedWorker(t *testing.T)       { leakedWorker(t, false) }
func TestLeakedWorkerMended(t *testing.T) { leakedWorker(t, true) }

// After a timeout nobody takes the result, so the worker waits for ever.
func leakedWorker(t *testing.T, mended bool) {
	result := make(chan int)
	if mended {
		result = make(chan int, 1)
	}
	go func() {
		time.Sleep(2 * time.Millisecond)
		result <- 1
	}()
	select {
	case <-result:
	case <-time.After(time.Millisecond):
	}
}

func TestLeakedProducer(t *testing.T)       { leakedProducer(t, false) }
func TestLeakedProducerMended(t *testing.T) { leakedProducer(t, true) }

// A producer looks at its context before it sends, and not while.
func leakedProducer(t *testing.T, mended bool) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	numbers := make(chan int)
	go func() {
		for n := 0; ctx.Err() == nil; n++ {
			if !mended {
				numbers <- n
				continue
			}
			select {
			case numbers <- n:
			case <-ctx.Done():
			}
		}
	}()
	<-numbers
}
