// Package old has tests that try the hunt itself. Its module is for Go 1.20, and does not require the kit.
package old

import (
	"fmt"
	"math/rand"
	"net"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"a.example/old/a"
)

func TestPassesKeepsItsLanguage(t *testing.T) {
	var seen []*int
	for i := 0; i < 2; i++ {
		seen = append(seen, &i)
	}
	if seen[0] != seen[1] {
		t.Error("each turn of the loop has its own variable")
	}
}

func TestPassesKeepsItsGODEBUG(t *testing.T) {
	defer func() {
		if p := recover(); p != nil {
			t.Errorf("panic(nil) gives %v", p)
		}
	}()
	panic(nil)
}

func TestPassesAfterAnEarlyGoroutine(t *testing.T) {
	if a.Answer != 42 || runtime.GOMAXPROCS(0) < 2 {
		t.Fail()
	}
}

var (
	runs  int
	table = make([]int, 1<<14)
)

// Each run changes memory that no run before it has.
func TestPassesFromAFreshState(t *testing.T) {
	runs++
	table[rand.Intn(len(table))]++
	sum := 0
	for i := 0; i < len(table); i++ {
		sum += table[i]
	}
	if runs != 1 || sum != 1 {
		t.Error(runs, sum)
	}
}

func TestPassesWhileItSpins(t *testing.T) {
	var ready atomic.Bool
	go ready.Store(true)
	for !ready.Load() {
	}
}

// The ticks must go on after one has fallen inside the runtime's lock.
func TestPassesWhileItSpinsOnALock(t *testing.T) {
	var mu sync.Mutex
	var ready atomic.Bool
	done := make(chan bool)
	go func() {
		for !ready.Load() {
			mu.Lock()
			mu.Unlock()
		}
		done <- true
	}()
	for i := 0; i < 5; i++ {
		mu.Lock()
		runtime.Gosched()
		mu.Unlock()
	}
	ready.Store(true)
	<-done
}

func TestPassesInTime(t *testing.T) {
	done := make(chan bool)
	go func() {
		time.Sleep(time.Second)
		done <- true
	}()
	select {
	case <-done:
	case <-time.After(time.Second + time.Millisecond):
		t.Error("too late")
	}
}

func Example_passes() {
	fmt.Println("one")
	println("not on the standard output")
	// Output: one
}

func TestLacksFiles(t *testing.T) {
	os.ReadFile("old_test.go") // here
}

func TestLacksNetwork(t *testing.T) {
	net.Listen("tcp", "127.0.0.1:0") // here
}

func TestLacksProcesses(t *testing.T) {
	exec.Command("true").Run() // here
}

var kept []byte

func TestLacksMemory(t *testing.T) {
	for i := 0; i < 2; i++ {
		kept = make([]byte, 2<<30) // here
	}
}

func depth(n int) int {
	if n == 0 {
		return 0
	}
	return depth(n-1) + 1
}

func TestLacksStack(t *testing.T) { depth(1e6) }

func TestLacksCollector(t *testing.T) {
	done := make(chan bool)
	runtime.SetFinalizer(new([32]byte), func(*[32]byte) { close(done) })
	runtime.GC() // here
	<-done
}

func TestLacksReason(t *testing.T) { t.Skip() }

func TestFailsByMapOrder(t *testing.T) {
	for key := range map[int]bool{1: true, 2: true, 3: true} {
		if key == 3 {
			t.Fatal("3 came first")
		}
		break
	}
}

func TestFailsByChance(t *testing.T) {
	if rand.Intn(20) == 7 {
		t.Error("seven")
	}
}

func TestFailsInParallel(t *testing.T) {
	n := 0
	t.Cleanup(func() {
		if n != 2 {
			t.Error("n is", n)
		}
	})
	for _, name := range []string{"one", "two"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			seen := n
			runtime.Gosched()
			n = seen + 1
		})
	}
}

func TestFailsBehindATicker(t *testing.T) {
	go func() {
		for range time.Tick(time.Second) {
		}
	}()
	var mu sync.Mutex
	mu.Lock()
	mu.Lock()
}

func Example_fails() {
	done := make(chan bool)
	go func() { fmt.Println("one"); done <- true }()
	fmt.Println("two")
	<-done
	// Output:
	// two
	// one
}
