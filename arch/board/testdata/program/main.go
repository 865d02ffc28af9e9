// Program keeps every function of the runtime's that the board replaces. It is never run.
package main

import (
	"crypto/rand"
	"iter"
	"os"
	"runtime"
	"sync"
	"testing/synctest"
	"time"
	"weak"

	_ "github.com/featherweight/featherweight/kernel"
)

var c, d chan int

func main() {
	p := new([40]int)
	runtime.GC()
	runtime.SetFinalizer(p, nil)
	runtime.AddCleanup(p, func(int) {}, 0)
	runtime.Gosched()
	runtime.ReadMemStats(new(runtime.MemStats))
	weak.Make(p).Value()
	runtime.GOMAXPROCS(runtime.NumGoroutine())
	rand.Text()
	synctest.Test(nil, nil)
	next, _ := iter.Pull(func(func(int) bool) {})
	next()
	time.Sleep(time.Since(time.Now()))
	time.NewTimer(1)
	sync.NewCond(nil).Wait()
	os.Stdout.WriteString(time.Now().String())
	select {
	case <-c:
	case d <- 1:
	}
	select {}
}
