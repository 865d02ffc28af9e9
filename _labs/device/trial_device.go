package main

import (
	_ "embed"
	"io"
	"time"

	"github.com/featherweight/featherweight/arch/board"
	"github.com/featherweight/featherweight/kernel/clock"
	"github.com/featherweight/featherweight/kernel/console"
	"github.com/featherweight/featherweight/kernel/thread"
)

// unread is the input that no test has seen yet.
//
//go:embed input.txt
var unread string

const (
	room = 256                    // in the driver's buffer
	gap  = 600 * time.Microsecond // a byte comes within that of the last one's being taken
)

// read calls Read with room for size bytes, and checks that they are the next of the input.
func read(size int) int {
	p := make([]byte, size+1)
	n, err := console.Input.Read(p[:size])
	require(err == nil && n > 0 && n <= size, "Read has returned an error or a wrong count, before the input's end")
	require(p[size] == 0, "Read has written past the end of p")
	requireNext(p[:n])
	return n
}

func requireNext(got []byte) {
	requireOrder(got, unread[:min(len(got), len(unread))], "bytes have come")
	unread = unread[len(got):]
}

// leave reads the input, but for its last n bytes.
func leave(n int) {
	for len(unread) > n {
		read(min(len(unread)-n, 100))
	}
}

func fillUp() { clock.Sleep(room * gap) }

// drain empties the buffer, and lets no more in until EnableInput is called.
func drain() {
	defer thread.Leave(thread.Enter())
	for console.WaitUntil(clock.At(0)) {
		read(room)
	}
	board.EnableInput(false)
}

// enoughOrOutOfInput also ends a sweep that is about to use the input up, as one of a slow answer may.
func enoughOrOutOfInput() {
	enough()
	swept = swept || len(unread) < 2*room
}

func requireEnd() {
	n, err := console.Input.Read(make([]byte, 4))
	require(n == 0 && err == io.EOF, "after the last byte, Read has not returned 0 and io.EOF")
}

// A spy is a policy that sees who wakes a thread.
type spy struct{ ready thread.List }

func (s *spy) Add(t *thread.Thread) { s.ready.Push(t) }
func (s *spy) Next() *thread.Thread { return s.ready.Pop() }

func (s *spy) Outranks(_, _ *thread.Thread) bool {
	caller := thread.Borrow("")
	thread.Borrow(caller)
	require(caller != `the prologue of handler "console"`, "the prologue has woken a thread")
	return false
}

func init() {
	test("PrologueFillsTheBufferAndLeavesTheRestOutside", func() {
		for range 3 { // so that the ring wraps
			fillUp()
			on := thread.Enter()
			b, err := board.ReadInput()
			requireEqual(read(2*room), room, "the number of bytes in a full buffer")
			require(err == nil, "a byte that had no room is not waiting in the device")
			requireNext([]byte{b})
			thread.Leave(on)
			read(77)
		}
	})
	test("PrologueQuietsTheDeviceWhenTheBufferIsFull", func() {
		// Setting the timer makes the board look at the input again. So it takes longer if that still interrupts.
		cost := func() time.Duration {
			least := time.Hour
			for range 3 {
				start := board.Now()
				board.SetTimer(gap)
				least = min(least, board.Now()-start)
			}
			return least
		}
		fillUp()
		full := cost()
		board.EnableInput(false)
		require(full < cost()+2*time.Microsecond, "the buffer is full, and the device still interrupts")
	})
	test("PrologueWaitsForNothing", func() {
		drain()
		board.EnableInput(true)
		for last, end := board.Now(), board.Now()+30*gap; last < end; {
			now := board.Now()
			require(now-last < gap/2, "a handler has kept the CPU for long") // which a burst of short ones does not
			last = now
		}
		require(read(room) >= 30, "bytes have come, and are not in the buffer")
	})
	test("PrologueWakesNoThread", func() {
		thread.SetPolicy(new(spy))
		drain()
		waiter := thread.Create("waiter", func() { console.WaitUntil(thread.Limit{}) })
		settle()
		board.EnableInput(true)
		spin(gap)
		waiter.Join()
	})
	test("PrologueAddsNoByteAtTheEnd", func() {
		for _, left := range []int{room, 5} {
			leave(left)
			fillUp()
		}
		requireEqual(read(room), 5, "the number of the last bytes")
		require(console.WaitUntil(clock.At(0)), "the end of the input is not noted")
		requireEnd()
	})
}

func init() {
	test("EpilogueWakesEveryThreadThatWaits", func() {
		drain()
		var woken diary
		for range 3 {
			thread.Create("waiter", func() { console.WaitUntil(thread.Limit{}); board.EnableInput(false); woken.add('w') })
		}
		settle()
		requireIdle("a thread that waits for input keeps using the CPU")
		board.EnableInput(true)
		clock.Sleep(gap)
		woken.require("www", "after one byte, waiters woke")
	})
	test("EpilogueTellsEveryReaderOfTheEnd", func() {
		drain()
		for left := len(unread); left > 0; clock.Sleep(gap) { // past the driver, so that only the end is left to come
			if _, err := board.ReadInput(); err != board.ErrNoInput {
				left--
			}
		}
		together(nil, requireEnd, requireEnd, requireEnd, func() { board.EnableInput(true) })
	})
}

func init() {
	test("ReadGivesWhatThereIsAndWaitsForNoMore", func() {
		drain()
		n, err := console.Input.Read(nil)
		require(n == 0 && err == nil, "a Read into no room has not returned 0 and nil")
		reader := thread.Create("reader", func() { require(read(room) < 10, "Read has waited for more than there was") })
		settle()
		require(!reader.Ended(), "a Read with no input does not wait")
		requireIdle("a thread that waits for input keeps using the CPU")
		board.EnableInput(true)
		reader.Join()

		fillUp()
		for _, size := range []int{1, 7, 100} {
			requireEqual(read(size), size, "with plenty in the buffer, the count of a Read")
		}
		fillUp()
		requireEqual(read(room), room, "the count of a Read across the end of the ring")
		keepsInterrupts("Read", func() { read(room) })
		keepsInterrupts("Read into no room", func() { console.Input.Read(nil) })
	})
	test("ReadLetsInputInAgainAndEndsWithIt", func() {
		for _, size := range []int{1, room - 1, room} {
			fillUp()
			read(size)
		}
		drain()
		late := thread.Create("late", func() { requireEqual(read(room), room, "the number of bytes that came before a reader ran") })
		settle()
		board.EnableInput(true)
		spin(room * gap / 4) // which is half as long again as they take
		late.Join()
		fillUp()
		requireEqual(read(room), room, "the number of bytes in a buffer that has filled again")
		leave(0)
		keepsInterrupts("Read at the end", requireEnd)
	})
	test("ReadIsRefusedToAnEpilogue", func() {
		fillUp()
		tick.Ring = func() { read(1) }
		mustStop("console.Input.Read", func() { tick.Set(0); spin(gap) })
	})
	test("ReadSurvivesAnotherReaderAnywhere", func() {
		fillUp()
		p, q := make([]byte, 1), make([]byte, 1)
		everywhere("two readers", func(aim func()) {
			clock.Sleep(2 * gap)
			rival := thread.Create("rival", func() { console.Input.Read(q) })
			aim()
			console.Input.Read(p)
			enoughOrOutOfInput()
			rival.Join()
			if p[0] == unread[0] {
				requireNext([]byte{p[0], q[0]})
			} else {
				requireNext([]byte{q[0], p[0]})
			}
		})
	})
	test("ReadWaitsAgainIfAnotherReaderTakesAll", func() {
		all := make([]byte, room)
		takeAll := func() {
			n, err := console.Input.Read(all)
			require(n > 0 && err == nil, "Read has returned no byte, before the input's end")
			enoughOrOutOfInput()
			on := thread.Enter()
			unread = unread[n:]
			thread.Leave(on)
			thread.Yield()
			board.EnableInput(true)
		}
		everywhere("two readers, of whom the first leaves nothing", func(aim func()) {
			console.WaitUntil(thread.Limit{})
			board.EnableInput(false)
			rival := thread.Create("rival", takeAll)
			aim()
			takeAll()
			rival.Join()
		})
	})
	test("ReadSurvivesThePrologueAnywhere", func() {
		fillUp()
		p := make([]byte, 1)
		interruptEverywhere("Read, while the prologue takes the last room", func() { board.EnableInput(true) }, func(aim func()) {
			on := thread.Enter()
			requireEqual(read(1), 1, "the count of a Read")
			board.EnableInput(false)
			thread.Leave(on)
			clock.Sleep(gap) // a byte waits in the device, and one place is free
			aim()
			console.Input.Read(p)
			enoughOrOutOfInput()
			requireNext(p)
			if tick.Stop() { // it has not come
				board.EnableInput(true)
			}
			clock.Sleep(3 * gap)
		})
		requireEqual(read(room), room, "the number of bytes in a buffer that has filled again")
	})
	test("ReadGivesEachByteToOneReaderInAStorm", func() {
		var seen [256]int
		for _, b := range []byte(unread) {
			seen[b]++
		}
		reader := func() {
			for p := make([]byte, 40); ; {
				n, err := console.Input.Read(p[:1+randomTime(40)])
				if err != nil {
					return
				}
				on := thread.Enter()
				for _, b := range p[:n] {
					seen[b]--
				}
				thread.Leave(on)
				clock.Sleep(randomTime(20*time.Millisecond) * (randomTime(4) / 3))
			}
		}
		storm()
		together(nil, reader, reader, reader)
		require(seen == [256]int{}, "a byte was lost, or was read twice")
	})
}
