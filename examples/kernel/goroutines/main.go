// Goroutines is ordinary concurrent Go, which knows nothing of the kit. Run it with feather boot.
//
// Each goroutine becomes a thread of the kernel. The hour passes in an instant, as an idle machine skips ahead.
package main

import (
	"context"
	"fmt"
	"time"
)

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Hour)
	defer cancel()

	reports := make(chan time.Duration)
	go func() {
		start := time.Now()
		for range time.Tick(25 * time.Minute) {
			reports <- time.Since(start).Round(time.Second)
		}
	}()
	for {
		select {
		case d := <-reports:
			fmt.Println("still here after", d)
		case <-ctx.Done():
			fmt.Println(ctx.Err())
			return
		}
	}
}
