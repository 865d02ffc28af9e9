package lab

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/featherweight/featherweight/internal/course/child"
)

// A test counts as hung once it has had this much of the CPU's time, so a busy
// machine costs no marks. A right answer needs a few milliseconds.
const (
	nativeLimit   = 250 * time.Millisecond
	emulatedLimit = 2 * time.Second

	// A program may take this many times as long to start. So may a test on the
	// clock, where the system does not tell the CPU's time. Where it does, the
	// clock only stops a test that waits for ever.
	patience, longPatience = 20, 100
)

var errNoStart = errors.New("the tests do not start")

var testDeclaration = regexp.MustCompile(`(?m)^func (Test\w*)\(\w* ?\*testing\.T\)`)

// testsIn returns the names of the tests in a Go file, in the order in which they run.
func testsIn(source string) (names []string) {
	for _, m := range testDeclaration.FindAllStringSubmatch(source, -1) {
		names = append(names, m[1])
	}
	return names
}

// tests returns those of all the files, likewise.
func (t tree) tests() (names []string) {
	for _, file := range slices.Sorted(maps.Keys(t)) {
		if strings.HasSuffix(file, "_test.go") {
			names = append(names, testsIn(t[file])...)
		}
	}
	return names
}

// runUntilFailure runs the built tests, which must be listed in the program's
// own order. If one fails, it returns its index and says how. They share a
// process, which is quick, but none runs in what a failure has left behind.
func (b bench) runUntilFailure(on target, tests []string, env ...string) (failed int, problem string, err error) {
	if problem := b.time.overrun(); problem != "" {
		return 0, problem, nil
	}
	args := []string{b.program(), "-test.v", "-test.failfast", "-test.timeout=5m", "-test.run=^(" + strings.Join(tests, "|") + ")$"}
	limit := nativeLimit
	if on.emulator != "" {
		args, limit = append([]string{on.emulator}, args...), emulatedLimit
	}
	ctx, kill := context.WithCancel(b.ctx)
	defer kill()
	var out transcript
	cmd := child.Command(ctx, args[0], args[1:]...)
	cmd.Dir = b.module()
	cmd.Env = append(append(cmd.Environ(), "GOTRACEBACK=single", "GOGC=off", "GOMAXPROCS=2"), env...)
	cmd.Stdout, cmd.Stderr = &out, &out
	if err := cmd.Start(); err != nil {
		return 0, "", fmt.Errorf("cannot run the tests: %w", err)
	}
	go watch(ctx, cmd.Process.Pid, &out, limit, kill)
	err = cmd.Wait()
	if b.ctx.Err() != nil {
		return 0, "", b.ctx.Err()
	}
	b.time.spend(cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime(), ctx.Err() != nil)
	text := string(out.bytes) + "\n" + cmd.ProcessState.String()
	if out.begun() == 0 {
		return 0, "", fmt.Errorf("%w on %s: %s", errNoStart, on.cpu, excerpt(text))
	}
	for i, test := range tests {
		if !strings.Contains(text, "\n--- PASS: "+test+" (") {
			if ctx.Err() != nil {
				return i, "hung. Some thread is resumed again and again, or a loop has no way out.", nil
			}
			_, rest, _ := strings.Cut(text, testBegins+test+"\n")
			return i, diagnose(rest), nil
		}
	}
	if err != nil {
		return len(tests) - 1, diagnose(text[strings.LastIndex(text, "\n--- PASS: "):]), nil
	}
	return 0, "", nil
}

// watch calls kill if a process spends more than limit on one test.
func watch(ctx context.Context, pid int, out *transcript, limit time.Duration, kill func()) {
	tick := time.NewTicker(nativeLimit / 5)
	defer tick.Stop()
	begun, since, used := 0, time.Now(), time.Duration(0)
	for allowed := patience * limit; ; {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
		spent, known := child.CPUTime(pid)
		if n := out.begun(); n != begun {
			begun, since, used, allowed = n, time.Now(), spent, limit
		}
		waited := time.Since(since)
		if spent-used > allowed || waited > longPatience*allowed || !known && waited > patience*allowed {
			kill()
		}
	}
}

// diagnose explains what a test printed before it failed.
func diagnose(text string) string {
	switch {
	case strings.Contains(text, "--- FAIL") && !strings.Contains(text, "\npanic: "):
		return excerpt(testNoise.ReplaceAllString(text, ""))
	case illegalInstruction.MatchString(text):
		return "crashed on an illegal instruction. It reached a TRAP, or jumped to something that is not code."
	case badAddress.MatchString(text):
		return "crashed on a bad address." + crashAdvice
	}
	first, _, _ := strings.Cut(excerpt(testNoise.ReplaceAllString(text, "")), "\n")
	if strings.HasPrefix(first, "exit status") { // as on Windows, which needs a stack to report on
		return "crashed with no report." + crashAdvice
	}
	return "crashed: " + first + crashAdvice
}

const crashAdvice = "\nCheck that pushes and pops balance, and that a handle points at a resumption address."

var (
	illegalInstruction = regexp.MustCompile(`SIGILL|illegal instruction|0xc000001d`)

	// The runtime tries to turn a fault into a panic, and on a bare stack it fails in several ways.
	badAddress = regexp.MustCompile(`SIGSEGV|SIGBUS|0xc0000005|segmentation fault|unexpected fault address|unexpected SPWRITE|split stack overflow`)

	testNoise = regexp.MustCompile(`(?m)^\s*(---|===) [A-Z]+.*|^FAIL$|\w+_test\.go:\d+: `)
)

const testBegins = "=== RUN   "

// A transcript keeps the start of what the tests print.
type transcript struct {
	mu    sync.Mutex
	bytes []byte
}

func (t *transcript) Write(p []byte) (int, error) {
	const most = 64 << 10
	t.mu.Lock()
	defer t.mu.Unlock()
	t.bytes = append(t.bytes, p[:min(len(p), most-len(t.bytes))]...)
	return len(p), nil
}

// begun returns how many tests have started.
func (t *transcript) begun() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return bytes.Count(t.bytes, []byte(testBegins))
}
