// Deadlock is the philosophers example without the seat semaphore. Round robin
// happens to feed everyone. Exploration finds a schedule in which each diner
// holds one fork, and its seed brings the same deadlock back.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/featherweight/featherweight/threads/sched"
)

const diners, courses = 5, 3

func dine(t *sched.Thread) {
	var forks [diners]sched.Mutex
	for i := range diners {
		forks[i].Name = fmt.Sprint("fork ", i)
	}
	for i := range diners {
		left, right := &forks[i], &forks[(i+1)%diners]
		t.Create(fmt.Sprint("philosopher ", i), func(t *sched.Thread) {
			for range courses {
				left.Lock(t)
				right.Lock(t)
				right.Unlock(t)
				left.Unlock(t)
			}
		})
	}
}

func run(ctx context.Context, w io.Writer) error {
	if err := new(sched.Kernel).Run(ctx, dine); err != nil {
		return err
	}
	fmt.Fprintln(w, "round robin: everyone ate")

	var found *sched.SeedError
	if !errors.As(sched.Explore(ctx, 10_000, dine), &found) {
		return errors.New("no schedule failed")
	}
	fmt.Fprintln(w, found)

	again := sched.Replay(found.Seed).Run(ctx, dine)
	fmt.Fprintln(w, "the replay ends alike:", again != nil && again.Error() == found.Err.Error())
	return nil
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}
