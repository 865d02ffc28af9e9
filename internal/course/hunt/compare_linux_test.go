package hunt

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/child"
)

var compare = flag.Duration("compare", 0, "time the hunt, give go test and go test -race this much `time` of the processor for each bug, and print docs/hunt.md's table")

// spent returns the time of the processor that this program's ended children have taken.
func spent(t *testing.T) time.Duration {
	var usage syscall.Rusage
	require.NoError(t, syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func TestComparedWithGoTest(t *testing.T) {
	if *compare == 0 {
		t.Skip("give -compare a time, such as 2s")
	}
	s := build(t, "testdata/bugs", "arm64")
	binaries := []string{filepath.Join(t.TempDir(), "plain"), filepath.Join(t.TempDir(), "race")}
	for i, binary := range binaries {
		_, err := child.Go(t.Context(), "testdata/bugs", nil, "test", "-c", "-vet=off", fmt.Sprint("-race=", i == 1), "-o", binary)
		require.NoError(t, err)
	}
	for _, name := range slices.Sorted(maps.Keys(bugs)) {
		start := spent(t)
		summary, _ := s.hunt(t, Options{Pattern: name + "$", Leaks: true, Workers: 1})
		took := spent(t) - start
		if assert.NotNil(t, summary.Finding, name) {
			assert.Contains(t, summary.Finding.Report, bugs[name])
		}
		row := fmt.Sprintf("| %s | %d | %.1f s |", name, summary.Runs, took.Seconds())
		for _, binary := range binaries {
			row += " " + repeat(t, binary, name) + " |"
		}
		fmt.Println(row)
	}
}

// repeat runs a test on this computer until it fails, or has had its time.
func repeat(t *testing.T, binary, name string) string {
	// A test that sleeps would take minutes to use up its share.
	ctx, cancel := context.WithTimeout(t.Context(), 5**compare)
	defer cancel()
	for start := spent(t); spent(t)-start < *compare; {
		// The timeout is how go test finds a deadlock.
		err := child.Command(ctx, binary, "-test.run="+name+"$", "-test.count=500", "-test.failfast", "-test.timeout=6s").Run()
		if ctx.Err() != nil {
			break
		}
		if err != nil {
			return fmt.Sprintf("%.1f s", (spent(t) - start).Seconds())
		}
	}
	return "no"
}
