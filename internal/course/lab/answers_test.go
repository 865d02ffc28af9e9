//go:build amd64 || arm64 || ppc64le

package lab

import (
	"archive/zip"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

func needEveryCPU(t *testing.T) {
	long(t)
	kittest.NeedTool(t, "qemu-aarch64")
	kittest.NeedTool(t, "qemu-ppc64le")
	kittest.NeedTool(t, "qemu-x86_64")
}

func TestARightAnswerOfAnotherDesignScoresInFull(t *testing.T) {
	long(t)
	for name, bodies := range map[string]map[string]string{
		"1": {
			"LABEL": "READ_SP(SCRATCH); MOVE(SCRATCH, self)",
			"CHECK": "READ_SP(SCRATCH); SUB_FROM($SLOT, SCRATCH); MOVE(SCRATCH, self); PUSH_ADDRESS(here)",
			"SPLIT": "CHECK(SCRATCH, here); MOVE(flux, SCRATCH); WRITE_SP(SCRATCH); here:",
			"LATCH": "MOVE(next, SCRATCH); WRITE_SP(SCRATCH); POP_AND_JUMP",
		},
		"2": { // The two leave by different ways, so the spawner's stack holds no zero.
			"SPAWN": "SETUP(here); SUB_FROM($SLOT, flux); LABEL((flux)); WRITE_SP(flux); POP(dad); JMP 2(PC); here: MOVE($0, dad)",
			"SHIFT": "SETUP(here); READ_SP(self); WRITE_SP(next); POP_AND_JUMP; here:",
		},
		"3": {
			"STORE_FULL": "PUSH_VOLATILE; PUSH_NONVOLATILE",
			"TOP":        "MOVE(base, SCRATCH); ADD_TO(size, SCRATCH); PUSH(KEEP3); MOVE(SCRATCH, KEEP3); ALIGN_DOWN(KEEP3); MOVE(KEEP3, SCRATCH); POP(KEEP3); MOVE(SCRATCH, flux)",
		},
		"4": {
			"NEW":    "MOVE(size, SCRATCH); JUMP_IF_BELOW(SCRATCH, $MIN_SEGMENT, tooSmall); MOVE(pool, flux); ADD_TO(SCRATCH, flux); ALIGN_DOWN(flux)",
			"DELETE": "MOVE($0, flux); TRAP",
		},
		"5": {
			"YIELD":          "PUSH_VOLATILE; GRANT(self, next, here); POP_VOLATILE",
			"GRANT":          "PUSH_NONVOLATILE; CHECK(self, here); LATCH(next); BADGE(here); POP_NONVOLATILE",
			"CALL_DEFAULT":   "MOVE($DEFAULT_FUNCTION(SB), SCRATCH); CALL_ADDRESS(SCRATCH)",
			"CALL_METHOD":    "MOVE((value), SCRATCH); PUSH(SCRATCH); MOVE(8(value), ARG0); POP(SCRATCH); CALL_ADDRESS(SCRATCH)",
			"CALL_INTERFACE": "MOVE(value, SCRATCH); MOVE(8(SCRATCH), ARG0); MOVE((SCRATCH), SCRATCH); ADD_TO($(index*8), SCRATCH); CALL_ADDRESS((SCRATCH))",
		},
		"6": { // The dad builds the son's frame, and never switches.
			"BEGET": "LABEL(son); WRITE_SP(flux); STORE_FULL; SETUP(resumed); MOVE(son, flux); LABEL(son); WRITE_SP(flux); JUMP(done); " +
				"resumed: CLEAR_FULL; again: hook; JUMP(again); done:",
		},
		"scheduler": {
			"ENQUEUE": "MOVE(QUEUE_TAIL(s), SCRATCH); MOVE(thread, QUEUE_TAIL(s)); MOVE(thread, (SCRATCH)); MOVE($0, SCRATCH); MOVE(SCRATCH, (thread))",
			"DEQUEUE": "MOVE((s), thread); JUMP_IF_ZERO(thread, done); MOVE((thread), SCRATCH); MOVE(SCRATCH, (s)); MOVE(s, (thread)); " +
				"JUMP_UNLESS_ZERO(SCRATCH, done); MOVE(s, QUEUE_TAIL(s)); done:",
			"START": "ENQUEUE(s, thread); BEGET(THREAD_HANDLE(thread), flux, hook, spawned, resumed, again, done)",
			"PAUSE": "MOVE(RUNNING(s), ARG3); ENQUEUE(s, ARG3); DEQUEUE(s, ARG2, chosen); MOVE(ARG2, RUNNING(s)); YIELD(8(ARG3), 8(ARG2), here)",
			"QUIT":  "MOVE(s, ARG1); DEQUEUE(ARG1, KEEP0, chosen); MOVE(KEEP0, RUNNING(ARG1)); WRITE_SP(8(KEEP0)); POP_AND_JUMP",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := find(t, name)
			for _, s := range scores(t, l, solvedBut(t, l, bodies)) {
				assert.Equal(t, s.Total, s.Passed, "%s: %s", s.Task, s.Problem)
			}
		})
	}
}

func TestASeamOfAnotherDesignScoresInFullAndOnlyItsCPURuns(t *testing.T) {
	long(t)
	if runtime.GOARCH != "amd64" {
		kittest.NeedTool(t, "qemu-x86_64")
	}
	l := find(t, "cpu")
	files, err := l.handout()
	require.NoError(t, err)
	files["cpu_amd64.h"] = solvedBut(t, l, map[string]string{
		"ALIGN_DOWN":       "SHRQ $4, r; SHLQ $4, r",
		"JUMP_IF_ZERO":     "CMPQ r, $1; JCS label",
		"PUSH":             "SUBQ $8, SP; MOVQ r, (SP)",
		"POP_AND_JUMP":     "BYTE $0xC3",
		"NONVOLATILE":      unwritten,
		"PUSH_NONVOLATILE": "PUSH(BX); PUSH(BP); PUSH(R12); PUSH(R13); PUSH(R15)",
		"POP_NONVOLATILE":  "POP(R15); POP(R13); POP(R12); POP(BP); POP(BX)",
	})["cpu_amd64.h"]
	r := check(t, Grader{}, folder(t, files))[0]
	require.NoError(t, r.Err)
	assert.Equal(t, []string{"amd64"}, r.CPUs)
	for _, s := range r.Scores {
		assert.Equal(t, s.Total, s.Passed, "%s: %s", s.Task, s.Problem)
	}
}

func TestAnAnswerThatWorksInMostCasesLosesItsOwnTask(t *testing.T) {
	needEveryCPU(t)
	for name, wrong := range map[string]struct{ lab, macro, body, problem string }{
		"8 for SLOT": {"2", "SPAWN",
			"MOVE($0, SCRATCH); PUSH(SCRATCH); READ_SP(SCRATCH); SUB_FROM($8, SCRATCH); SUB_FROM($8, flux); MOVE(SCRATCH, (flux)); SPLIT(flux, here); POP(dad)",
			"on (arm64|ppc64le)"},
		"always the least size": {"4", "NEW",
			"MOVE(size, SCRATCH); JUMP_IF_BELOW(SCRATCH, $MIN_SEGMENT, tooSmall); TOP(flux, pool, $MIN_SEGMENT)", "of the pool"},
		"no constant size": {"4", "NEW", "JUMP_IF_BELOW(size, $MIN_SEGMENT, tooSmall); TOP(flux, pool, size)", `NEW\(ARG0, \$70000`},
		"the caller's register": {"scheduler", "PAUSE",
			"MOVE(RUNNING(s), ARG0); ENQUEUE(s, ARG0); DEQUEUE(s, KEEP3, chosen); MOVE(KEEP3, RUNNING(s)); GRANT(8(ARG0), 8(KEEP3), here)", "KEEP3"},
		"no record of who runs": {"scheduler", "QUIT", "DEQUEUE(s, ARG1, chosen); LATCH(THREAD_HANDLE(ARG1))", "running is"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := find(t, wrong.lab)
			got := scores(t, l, solvedBut(t, l, map[string]string{wrong.macro: wrong.body}))
			assert.Regexp(t, wrong.problem, got[wrong.macro].Problem)
			for task, s := range got {
				assert.Equal(t, task == wrong.macro, s.Passed < s.Total, task)
			}
		})
	}
}

// The archive has folders as the second release handed them out.
func TestTheSecondReleasesFoldersStillGrade(t *testing.T) {
	needBoard(t)
	t.Parallel()
	archive, err := zip.OpenReader("testdata/v2.zip")
	require.NoError(t, err)
	defer archive.Close()
	dir := tempDir(t)
	require.NoError(t, os.CopyFS(dir, archive))
	for _, name := range []string{"2", "cpu", "preempt", "locks"} {
		l := find(t, name)
		answer := solvedBut(t, l, nil)
		if name == "2" { // which that handout allowed
			answer = solvedBut(t, l, map[string]string{"SPAWN": spawnBelowTheStack})
		}
		for _, file := range l.editable() {
			if stored, err := readText(filepath.Join("testdata/answers", name, filepath.Base(file))); err == nil {
				answer[file] = stored
			}
			require.NoError(t, os.WriteFile(filepath.Join(dir, name, file), []byte(answer[file]), 0o666))
		}
		r := check(t, here(nil), filepath.Join(dir, name))[0]
		require.NoError(t, r.Err)
		assert.Empty(t, lostIn(r), name)
		assert.Equal(t, name == "2", strings.Contains(strings.Join(r.Notes, " "), "below the stack pointer"), r.Notes)
	}
}

const spawnBelowTheStack = "SETUP(here); LABEL(-8(flux)); WRITE_SP(flux); MOVE(-8(flux), dad); JMP 2(PC); here: MOVE($0, dad)"

func TestWhatLiesBelowTheStackPointerCostsItsOwnTask(t *testing.T) {
	needEveryCPU(t)
	for _, c := range []struct{ lab, cpu, macro, body, task string }{
		{"2", runtime.GOARCH, "SPAWN", spawnBelowTheStack, "SPAWN"},
		{"cpu", "amd64", "POP", "LEAQ 8(SP), SP; MOVQ -8(SP), r", "the stack"},
		{"cpu", "arm64", "PUSH", "MOVD r, -SLOT(RSP); SLIDE_SP(-SLOT)", "the stack"},
		{"cpu", "ppc64le", "POP_LINK", "MOVD $SLOT(R1), R1; MOVD -SLOT(R1), SCRATCH; MOVD SCRATCH, LR", "calls"},
	} {
		t.Run(c.macro, func(t *testing.T) {
			t.Parallel()
			l := find(t, c.lab)
			r := check(t, Grader{Due: l, CPUs: []string{c.cpu}}, folder(t, solvedBut(t, l, map[string]string{c.macro: c.body})))[0]
			require.NoError(t, r.Err)
			lost := lostIn(r)
			assert.Contains(t, lost[c.task], belowTheStack)
			delete(lost, "a program") // these two ask for nothing of their own
			delete(lost, "the seven levels")
			assert.Len(t, lost, 1)
		})
	}
}

func TestAnAnswerThatCountsItsOwnBytesIsNotTakenForWrong(t *testing.T) {
	needEveryCPU(t)
	t.Parallel()
	l := find(t, "cpu")
	files := solvedBut(t, l, map[string]string{"PUSH_ADDRESS": "BL 1(PC); MOVD LR, SCRATCH; ADD $16, SCRATCH; PUSH(SCRATCH); JMP 2(PC); JMP label"})
	r := check(t, Grader{Due: l, CPUs: []string{"ppc64le"}}, folder(t, files))[0]
	require.NoError(t, r.Err)
	assert.Empty(t, lostIn(r))
	assert.Contains(t, strings.Join(r.Notes, " "), "could not put interrupts")
}

// The archive has the folders that the first release handed out, each solved, and one that is not.
func TestTheFirstReleasesFoldersStillGrade(t *testing.T) {
	long(t)
	archive, err := zip.OpenReader("testdata/v1.zip")
	require.NoError(t, err)
	defer archive.Close()
	dir := tempDir(t)
	require.NoError(t, os.CopyFS(dir, archive))
	folders, err := filepath.Glob(filepath.Join(dir, "*"))
	require.NoError(t, err)
	require.Len(t, folders, 10)
	for _, r := range check(t, Grader{}, folders...) {
		require.NoError(t, r.Err)
		for _, s := range r.Scores {
			if filepath.Base(r.Folder) == "unrepaired" {
				assert.Regexp(t, `^\S+:\d+:\d+: `, s.Problem, "a violation, in %s", s.Task)
			} else {
				assert.Equal(t, s.Total, s.Passed, "lab %s, %s: %s", r.Lab.Name, s.Task, s.Problem)
			}
		}
	}
}
