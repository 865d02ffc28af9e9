// Package bugs holds small concurrent programs, each with one bug. TestX has the
// bug, and its twin TestXMended is the same program without it.
package bugs

import "sync"

// together runs each function in a goroutine, and waits for them all.
func together(functions ...func()) {
	var wg sync.WaitGroup
	for _, f := range functions {
		wg.Add(1)
		go func() {
			defer wg.Done()
			f()
		}()
	}
	wg.Wait()
}
