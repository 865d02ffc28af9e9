package lab

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/featherweight/featherweight/internal/course/child"
)

var kit = os.DirFS("../../..")

func allLabs() []*Lab {
	all, err := Course(kit)
	if err != nil {
		panic(err)
	}
	return all
}

// newBench returns one with no limit of time.
func newBench(t *testing.T) bench { return bench{t.Context(), tempDir(t), newBudget(math.MaxInt64)} }

// tempDir is t.TempDir, whose own way of removing a folder fails under Wine.
func tempDir(t *testing.T) string {
	dir := t.TempDir()
	t.Cleanup(func() { child.RemoveAll(filepath.Dir(dir)) })
	return dir
}

func find(t *testing.T, name string) *Lab {
	l, err := Find(kit, name)
	require.NoError(t, err)
	return l
}

func TestFindForgivesSpacesCaseAndTheWordLevel(t *testing.T) {
	assert.Equal(t, "3", find(t, " Level3 ").Name)
	assert.Equal(t, "scheduler", find(t, "Scheduler").Name)
}

// levels returns the labs in which one header is written for all CPUs, each with that header.
func levels() map[*Lab]string {
	found := map[*Lab]string{}
	for _, l := range allLabs() {
		if _, ok := l.kind.(level); ok {
			found[l] = l.edits[0].text
		}
	}
	return found
}

func TestEachOfTheKitsLabsIsAFolderThatALecturerCanCopy(t *testing.T) {
	for _, l := range allLabs() {
		dir := filepath.Join(tempDir(t), "mine")
		if l.Name == "hierarchy" {
			assert.ErrorContains(t, New(kit, l, dir), "no folder to copy")
			continue
		}
		require.NoError(t, l.validate())
		require.NoError(t, New(kit, l, dir))
		copied, err := Open(kit, dir)
		require.NoError(t, err)
		assert.Equal(t, "mine", copied.Name)
		assert.Nil(t, copied.borrow)
		want, _ := l.graded()
		got, _ := copied.graded()
		for _, named := range []string{"go.mod", "README.md"} {
			assert.Equal(t, strings.Count(want[named], "\n"), strings.Count(got[named], "\n"))
			got[named] = want[named]
		}
		assert.Equal(t, want, got, l.Name)
	}
}

// A lecturer has set these totals in a grade book.
func TestTheReleasedLabsKeepTheirTotals(t *testing.T) {
	for name, want := range map[string]int{"0": 4, "2": 7, "4": 6, "hierarchy": 5, "preempt": 14, "locks": 16, "alarm": 15, "priority": 15, "device": 14} {
		_, total := check(t, Grader{Due: find(t, name)}, filepath.Join(tempDir(t), "absent"))[0].Sum()
		assert.Equal(t, want, total, name)
	}
}

func check(t *testing.T, g Grader, folders ...string) []*Result {
	g.Kit = kit
	results, err := g.Check(t.Context(), folders, func(*Result) {})
	require.NoError(t, err)
	return results
}

// folder writes files into a new folder.
func folder(t *testing.T, files tree) string {
	dir := tempDir(t)
	require.NoError(t, files.write(dir))
	return dir
}

func TestAHandoutLeavesEveryPrimitiveOfItsLevelToWrite(t *testing.T) {
	constants := regexp.MustCompile(`^(LEVEL\d_H|MIN_SEGMENT|DEFAULT_FUNCTION|THREAD_\w+|QUEUE_\w+|RUNNING)$`)
	for l, file := range levels() {
		files, err := l.handout()
		require.NoError(t, err)
		defined := slices.DeleteFunc(definedIn(files[file]), constants.MatchString)
		assert.ElementsMatch(t, defined, stillBlank(files[file], l.allParts()), l.Name)
		for _, name := range defined {
			assert.NotContains(t, definedIn(files["featherweight.h"]), name, "lab %s gives its answer away", l.Name)
		}
	}
}

func TestHandOutNeverOverwritesWork(t *testing.T) {
	dir := tempDir(t)
	require.NoError(t, os.Mkdir(filepath.Join(dir, ".git"), 0o777))
	require.NoError(t, find(t, "1").HandOut(dir))
	answer := filepath.Join(dir, "level1.h")
	require.NoError(t, os.WriteFile(answer, []byte("my work\n"), 0o666))

	assert.ErrorContains(t, find(t, "1").HandOut(dir), "never overwrites your work")
	assert.ErrorContains(t, find(t, "2").HandOut(dir), "never overwrites your work")
	assert.ErrorContains(t, find(t, "1").HandOut(answer), "is a file")
	text, err := readText(answer)
	require.NoError(t, err)
	assert.Equal(t, "my work\n", text)
}

func TestWriteTakesBackItsFilesWhenOneIsInTheWay(t *testing.T) {
	dir := tempDir(t)
	require.NoError(t, tree{"z": "mine\n"}.write(dir))
	require.ErrorIs(t, tree{"a/b/c": "", "d": "", "z": "theirs"}.write(dir), os.ErrExist)

	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, entries, 1)
	text, err := readText(filepath.Join(dir, "z"))
	require.NoError(t, err)
	assert.Equal(t, "mine\n", text)
}

func TestLocateFindsALabFromAFolderWithinIt(t *testing.T) {
	dir := filepath.Join(tempDir(t), "a lab")
	require.NoError(t, find(t, "hierarchy").HandOut(dir))
	l, root, err := locate(kit, filepath.Join(dir, "level3"))
	require.NoError(t, err)
	assert.Equal(t, "hierarchy", l.Name)
	assert.Equal(t, dir, root)

	_, _, err = locate(kit, filepath.Join(dir, "go.mod"))
	assert.ErrorContains(t, err, "name the lab's folder")
}

func TestAnAnswerSavedOnWindowsReadsLikeAnyOther(t *testing.T) {
	saved, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("#define A \\\r\n\tB")
	require.NoError(t, err)
	dir := tempDir(t)
	require.NoError(t, tree{"answer.h": saved}.write(dir))
	text, err := readText(filepath.Join(dir, "answer.h"))
	require.NoError(t, err)
	assert.Equal(t, "#define A \\\n\tB\n", text)
}

func TestWorkPastTheLimitsIsRefused(t *testing.T) {
	dir := tempDir(t)
	require.NoError(t, tree{"big": strings.Repeat(" ", maxFileSize+1), "binary": "\x7fELF\x00\x00"}.write(dir))
	for name, want := range map[string]string{"big": "larger than the limit", "binary": "not a text file", ".": "not a regular file"} {
		_, err := readText(filepath.Join(dir, name))
		assert.ErrorContains(t, err, want)
	}

	many := tree{}
	for i := range maxFiles {
		many[strconv.Itoa(i)] = ""
	}
	require.NoError(t, many.write(dir))
	_, err := withWork(nil, dir)
	assert.ErrorContains(t, err, "more than the limit of 500 files")
}
