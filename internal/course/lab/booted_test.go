//go:build amd64 || arm64 || ppc64le

package lab

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/boot"
	"github.com/featherweight/featherweight/internal/test/kittest"
)

var systemQemu = map[string]string{"amd64": "qemu-system-x86_64", "arm64": "qemu-system-aarch64", "ppc64le": "qemu-system-ppc64"}

func needBoard(t *testing.T) {
	long(t)
	kittest.NeedTool(t, systemQemu[runtime.GOARCH])
}

// onlyTools leaves just Go and those tools on the PATH.
func onlyTools(t *testing.T, tools ...string) {
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	require.NoError(t, err)
	bin := tempDir(t)
	for _, tool := range tools {
		require.NoError(t, os.Symlink(kittest.NeedTool(t, tool), filepath.Join(bin, tool)))
	}
	t.Setenv("PATH", filepath.Join(strings.TrimSpace(string(goroot)), "bin")+string(filepath.ListSeparator)+bin)
}

// edited returns the solution of a lab with one piece of a file replaced.
func edited(t *testing.T, l *Lab, file, old, new string) tree {
	files := solvedBut(t, l, nil)
	require.Contains(t, files[file], old)
	files[file] = strings.Replace(files[file], old, new, 1)
	return files
}

// The answers are stored as a student uploads them, so they must keep grading in every later release.
func TestAKernelOfAnotherDesignScoresInFullFromItsFilesAlone(t *testing.T) {
	needBoard(t)
	onlyTools(t, systemQemu[runtime.GOARCH])
	for _, name := range []string{"alarm", "priority", "device"} { // TestTheSecondReleasesFoldersStillGrade has the older ones
		r := check(t, Grader{Due: find(t, name)}, "testdata/answers/"+name)[0]
		require.NoError(t, r.Err)
		assert.Equal(t, []string{runtime.GOARCH}, r.CPUs)
		if assert.Len(t, r.NotRun, 2) {
			assert.Contains(t, r.NotRun[0].Reason, "qemu-system")
		}
		for _, s := range r.Scores {
			assert.Equal(t, s.Total, s.Passed, "%s: %s", s.Task, s.Problem)
		}
	}
}

func TestALostWakeUpCostsItsTaskAndTheSeedReplaysIt(t *testing.T) {
	needBoard(t)
	onlyTools(t, systemQemu[runtime.GOARCH])
	l := find(t, "locks")
	files := edited(t, l, "kernel/lock.go", "wait(&s.waiters, s)", "EnableInterrupts(); DisableInterrupts(); wait(&s.waiters, s)")
	got := scores(t, l, files)
	assert.Empty(t, got["Mutex"].Problem)
	assert.Empty(t, got["the bank"].Problem)
	m := regexp.MustCompile(`\n(deadlock: .*)\n(?s:.*)replay: feather boot --cpu (\w+) --seed (\d+)$`).FindStringSubmatch(got["Semaphore"].Problem)
	require.NotNil(t, m, got["Semaphore"].Problem)

	image, err := boot.Build(t.Context(), boot.Program{Dir: folder(t, files), CPU: m[2]})
	require.NoError(t, err)
	seed, _ := strconv.ParseUint(m[3], 10, 64)
	result, err := image.Run(t.Context(), boot.Options{Seed: seed})
	require.NoError(t, err)
	assert.True(t, strings.HasPrefix(result.Report, m[1]), result.Report)
}

func TestAMistakeThatStudentsMakeCostsJustItsOwnTask(t *testing.T) {
	needBoard(t)
	const bank, lock, preempt = "bank.go", "kernel/lock.go", "kernel/preempt.go"
	for name, c := range map[string]struct {
		lab, file  string
		changes    []string
		task, want string
	}{
		"too few are woken":       {"locks", bank, []string{"b.raised.Broadcast()\n\treturn true", "if to != 2 { b.raised.Broadcast() }; return true"}, "the bank", "enough for two"},
		"a refusal is recorded":   {"locks", bank, []string{"return false\n", "b.Record(); return false\n"}, "the bank", "refused has called Record"},
		"a refusal takes no lock": {"locks", bank, []string{"int) bool {", "int) bool { if b.balances[from] < amount { return false }"}, "the bank", "though the account had enough"},
		"the locks are made on first use": {"locks", bank, []string{
			"kernel.Cond ", "*kernel.Cond", "b.mutex.Lock()", "if b.raised == nil { b.raised = new(kernel.Cond) }; b.mutex.Lock()"}, "the bank", "first use"},
		"Permits is the count": {"locks", lock, []string{
			"s.taken < s.Permits", "s.Permits > 0", "s.taken++", "s.Permits--", "s.taken--", "s.Permits++"}, "Semaphore", "the field Permits"},
		"Unlock yields": {"locks", lock, []string{"wake(m.holder)", "wake(m.holder); Yield()"}, "Mutex", "given the CPU away"},

		// Only the bank's tests meet this fault, which is in the mutex.
		"a fault that the task's own tests miss": {"locks", lock, []string{
			"func (m *Mutex) Unlock() {", "func (m *Mutex) Unlock() { if running.name == \"customer\" { return }"}, "Mutex", `a test of "the bank" fails with your answer`},

		"a refused preemption counts": {"preempt", preempt, []string{"setTimer(leastQuantum)", "preemptions++; setTimer(leastQuantum)"}, "the tick", "could not preempt"},
		"no tick follows an idle one": {"preempt", preempt, []string{"\tswitch {\n", "if running == idle { board.SetTimer(time.Second); return }; switch {\n"}, "the tick", "found the CPU idle"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := find(t, c.lab)
			text := strings.NewReplacer(c.changes...).Replace(solvedBut(t, l, nil)[c.file])
			r := check(t, here(l), folder(t, tree{c.file: text}.over(solvedBut(t, l, nil))))[0]
			require.NoError(t, r.Err)
			assert.Contains(t, lostIn(r)[c.task], c.want)
			assert.Len(t, lostIn(r), 1)
		})
	}
}

func TestAnAnswerThatSpinsEndsWithinTheTimeLimitAndIsToldSo(t *testing.T) {
	needBoard(t)
	t.Parallel()
	g := here(example(t))
	g.TimeLimit = 300 * time.Millisecond
	r := check(t, g, folder(t, edited(t, g.Due, "gate.go", "g.open = true", "for {}")))[0]
	require.NoError(t, r.Err)
	passed, _ := r.Sum()
	assert.Zero(t, passed)
	assert.Contains(t, r.Scores[1].Problem, "used up its time limit of 300ms")
	assert.Contains(t, strings.Join(r.Notes, " "), "--time-limit")
}

func TestAStudentsOwnFileIsBuiltAndAStrayOneCostsNothing(t *testing.T) {
	needBoard(t)
	t.Parallel()
	l := example(t)
	helped := edited(t, l, "gate.go", "g.open = true", "g.set()")
	helped["my helper.go"] = "package main\n\nfunc (g *Gate) set() { g.open = true }\n"
	results := check(t, here(l), folder(t, helped), folder(t, tree{"try.go": "package main\n\nvar x = y\n"}.over(solvedBut(t, l, nil))))
	for i, notes := range [][]string{nil, {"Ignored, as the answer builds only without: try.go."}} {
		require.NoError(t, results[i].Err)
		assert.Empty(t, lostIn(results[i]))
		assert.Equal(t, notes, results[i].Notes)
	}
}

func TestAKernelPassesOnlyIfTheTestSaysSo(t *testing.T) {
	long(t)
	kittest.NeedTool(t, systemQemu["arm64"])
	defer func(limit time.Duration) { bootLimit = limit }(bootLimit)
	bootLimit = time.Second
	l, b := find(t, "preempt"), newBench(t)
	for body, want := range map[string]string{
		"board.Mask(); board.SetTimer(0); for {}":                   `(?s)timeout: .*--timeout 1s$`,
		`println("passed MaskNests"); board.PowerOff()`:             "turned off before the test had ended",
		`println("must stop with kernel.X"); misuse("X", "forged")`: "kernel.X: forged",
	} {
		image, complaint, err := b.buildImage("arm64", edited(t, l, "kernel/mask.go", "func DisableInterrupts() {", "func DisableInterrupts() {"+body))
		require.NoError(t, err)
		require.Empty(t, complaint)
		problem, err := b.try(image, "arm64", trial{"MaskNests", 1})
		require.NoError(t, err)
		assert.Regexp(t, want, problem)
	}
}

func TestWhatAKernelPrintsCostsItNoMarks(t *testing.T) {
	long(t)
	kittest.NeedTool(t, systemQemu["arm64"])
	l, b := find(t, "preempt"), newBench(t)
	const chatter = `func init() { for range 3000 { print("fifty bytes, with no end of line after any of them") } }`
	image, complaint, err := b.buildImage("arm64", edited(t, l, "kernel/mask.go", "func DisableInterrupts() {", chatter+"\nfunc DisableInterrupts() {"))
	require.NoError(t, err)
	require.Empty(t, complaint)
	for _, test := range []trial{{"MaskNests", 1}, {"MaskRefusesOneEnableTooMany", 3}} {
		problem, err := b.try(image, "arm64", test)
		require.NoError(t, err)
		assert.Empty(t, problem)
	}
}

func TestAKernelThatDoesNotBuildIsToldTheLine(t *testing.T) {
	needBoard(t)
	l := find(t, "preempt")
	for want, files := range map[string]tree{
		`kernel.mask\.go:\d+:\d+: undefined: runing`: edited(t, l, "kernel/mask.go", "running.disabled++", "runing.disabled++"),
		`preempt\.s:\d+: `:                           edited(t, l, "kernel/preempt.s", "\nINTERRUPT\n", "\n#define A A; A\nA\n"),
	} {
		for _, s := range scores(t, l, files) {
			assert.Zero(t, s.Passed)
			assert.Regexp(t, want, s.Problem)
		}
	}
}

func TestWithNoQemuAKernelsLabSaysWhatToInstall(t *testing.T) {
	l := find(t, "locks")
	dir := folder(t, solvedBut(t, l, nil))
	t.Setenv("PATH", tempDir(t))
	t.Setenv("ProgramFiles", tempDir(t))
	_, err := (&Grader{Kit: kit}).Check(t.Context(), []string{dir}, func(*Result) { t.Error("a result was reported") })
	assert.ErrorContains(t, err, "this lab boots a kernel, and qemu-system-")
}

func TestNoTwoBootsOfAStormShareASeed(t *testing.T) {
	for _, l := range allLabs() {
		if l.kind != (booted{}) {
			continue
		}
		files, err := l.handout()
		require.NoError(t, err)
		seeds := map[uint64]bool{}
		for i := range l.tasks {
			for _, test := range l.trials(i, files) {
				for _, cpu := range boot.CPUs() {
					for _, seed := range test.seeds(cpu) {
						assert.False(t, test.isStorm() && seeds[seed], seed)
						assert.EqualValues(t, test.number, seed/seedsPerTest)
						seeds[seed] = true
					}
				}
			}
		}
		assert.Contains(t, files["trial.go"], "seedsPerTest = "+strconv.Itoa(seedsPerTest))
	}
}
