package lab

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// exampleFiles returns what "feather lab new" writes.
func exampleFiles(t *testing.T) tree {
	dir := filepath.Join(tempDir(t), "gate")
	require.NoError(t, New(kit, nil, dir))
	return treeIn(t, dir)
}

func treeIn(t *testing.T, dir string) tree {
	files := tree{}
	require.NoError(t, filepath.WalkDir(dir, func(name string, e os.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			file, _ := filepath.Rel(dir, name)
			files[filepath.ToSlash(file)], err = readText(name)
		}
		return err
	}))
	return files
}

func example(t *testing.T) *Lab {
	l, err := Open(kit, folder(t, exampleFiles(t)))
	require.NoError(t, err)
	return l
}

// Each case changes the example's manifest. The mistake is at the line that holds at.
func TestAMistakeInAManifestGetsItsFileAndLine(t *testing.T) {
	files := exampleFiles(t)
	for _, c := range []struct{ old, new, at, want string }{
		{"weight: 4", "wieght: 4", "wieght", `unknown key "wieght": a task may have name, goal,`},
		{"version: 1", "version: 2\nnew_key: 1", "version", "needs a newer feather"},
		{"version: 1\n", "", "name:", `needs a value for the key "version"`},
		{"weight: 4", "weight: 4\n    weight: 5", "weight: 5", "given twice"},
		{"weight: 4", "weight: 2.5", "2.5", "a whole number from 1"},
		{"weight: 4", "weight: 0", "weight: 0", "a whole number from 1"},
		{"goal: Write Open", "goal: Write: Open", "Write: Open", "put quotes around"},
		{"goal: Write Open and Wait.", "goal: [a, b]", "[a, b]", "one value belongs here"},
		{"kind: kernel", "kind: kernal", "kernal", "unknown kind"},
		{"kind: kernel", "kind: macros", "edit: [", "which is a header"},
		{"kind: kernel", "level: 2\nkind: kernel", "level: 2", "only a lab of macros"},
		{"kind: kernel", "time_limit: 60\nkind: kernel", "time_limit", "with its unit"},
		{`name: "gate"`, "name: ../x", "../x", "letters and digits"},
		{"[gate.go]", "[../gate.go]", "../gate", "within the lab's folder"},
		{"[gate.go]", "[/etc/gate.go]", "/etc", "within the lab's folder"},
		{"[gate.go]", "[door.go]", "door.go", "there is no file door.go"},
		{"[gate.go]", "[{file: gate.go, lines: '('}]", "lines:", "regular expression"},
		{"[gate.go]", "[{file: gate.go, lines: nowhere}]", "Gate.Open", "nothing is taken out"},
		{"[gate.go]", "[{file: gate.go, starter: gate.go}]", "starter:", "a file has one role"},
		{"given: [", "given: [Gate.go, ", "given:", "a file has one role"},
		{"given: [", "given: [README.md, ", "given:", "do not list README.md"},
		{"hidden: [trial_secret.go]", "", "edit: [", "the folder has trial_secret.go, and the manifest does not name it"},
		{"Gate.Waiting]", "Waiting]", "[Waiting]", "no file to edit has a macro or a function Waiting"},
		{"Gate.Waiting]", "Gate.Wait] # again", "# again", "to be written once"},
		{"Gate.Waiting]", "gate.go] # whole", "# whole", "if the file has a starter"},
		{"uses: [the gate]", "uses: [the gait]", "uses:", "no task is called"},
		{"name: the count", "name: the  gate", "the  gate", "two tasks are called"},
		{"tests: [Count]", "tests: [Cont]", "[Cont]", "no test's name begins with Cont"},
		{"tests: [Count]", "tests: []", "name: the count", "has no tests"},
		{"tests: [Count]", "tests: [Count, Gate]", "name: the count", "would count twice"},
		{"tests: [Count]", "tests: [CountIs]", "name: the gate", "CountFallsToZero belongs to no task"},
		{"tests: [Count]", "tests: [" + strings.Repeat("Count, ", maxEntries+1) + "]", "Count, Count", "the limit of 100"},
		{"tasks:", "input: gate.go\ntasks:", "input:", "one of its given files"},
		{"tasks:", "---\ntasks:", "---", "a second document"},
	} {
		require.Contains(t, files[manifestFile], c.old)
		text := strings.Replace(files[manifestFile], c.old, c.new, 1)
		before, _, _ := strings.Cut(text, c.at)
		dir := folder(t, tree{manifestFile: text}.over(files))
		_, err := Open(kit, dir)
		assert.ErrorContains(t, err, filepath.Join(dir, manifestFile)+":"+strconv.Itoa(strings.Count(before, "\n")+1)+": ", c.new)
		assert.ErrorContains(t, err, c.want)
	}
}

func TestAManifestSavedOnWindowsReadsLikeAnyOther(t *testing.T) {
	files := exampleFiles(t)
	want, err := example(t).handout()
	require.NoError(t, err)
	for name, text := range files {
		files[name] = "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")
	}
	l, err := Open(kit, folder(t, files))
	require.NoError(t, err)
	got, err := l.handout()
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func FuzzManifest(f *testing.F) {
	for _, name := range []string{"example", "preempt", "cpu", "5"} {
		text, err := os.ReadFile("../../../" + labs + name + "/" + manifestFile)
		require.NoError(f, err)
		f.Add(string(text))
	}
	f.Add("version: 1\nname: a\ntitle: a\nkind: seam\nedit: &a [*a]\ntasks: *a\n")
	f.Fuzz(func(t *testing.T, text string) {
		l := &Lab{manifest: manifestFile}
		if err := l.parse(text); err != nil {
			assert.Regexp(t, `^lab\.yaml:\d+: `, err.Error())
			return
		}
		assert.NotEmpty(t, l.tasks)
		for _, file := range texts(l.named()) {
			assert.True(t, filepath.IsLocal(file), file)
		}
	})
}

func TestAHandoutHasNoSolutionNoHiddenTestAndNothingThatIsNotNamed(t *testing.T) {
	files := tree{"gate.go.orig": "MY NOTES", "notes.md": "MY NOTES", ".git/config": "MY NOTES", "old/gate.go": "MY NOTES"}.over(exampleFiles(t))
	files[manifestFile] = "# MY NOTES\n" + strings.Replace(files[manifestFile], "[Count]", "[CountIs, CountFallsToZero]", 1)
	l, err := Open(kit, folder(t, files))
	require.NoError(t, err)
	out := tempDir(t)
	require.NoError(t, l.HandOut(out))
	for name, text := range treeIn(t, out) {
		assert.Empty(t, regexp.MustCompile(`MY NOTES|trial_secret|\bg\.open|g\.waiting\+|GateSurvives|CountFalls|wrong/`).FindString(name+text), name)
	}

	record, root, err := locate(kit, out)
	require.NoError(t, err)
	assert.Equal(t, out, root)
	want, _ := l.handout()
	got, err := record.graded()
	require.NoError(t, err)
	got["README.md"] = want["README.md"]
	assert.Equal(t, want, got, "a student checks with the files that were handed out")

	require.NoError(t, os.Remove(filepath.Join(out, recordFolder, manifestFile)))
	_, _, err = locate(kit, out)
	assert.ErrorContains(t, err, "--from")
}

func TestAHiddenTestMovesNoSeedOfAnother(t *testing.T) {
	files := exampleFiles(t)
	files["a.go"] = files["trial_secret.go"]
	delete(files, "trial_secret.go")
	files[manifestFile] = strings.Replace(files[manifestFile], "trial_secret.go", "a.go", 1)
	l, err := Open(kit, folder(t, files))
	require.NoError(t, err)
	handout, _ := l.handout()
	graded, _ := l.graded()
	assert.Equal(t, l.trials(1, handout)[0], l.trials(1, graded)[0])
	assert.Len(t, l.trials(1, graded), 2)
}

func TestAnImportThatOnlyTheSolutionUsedStillCompiles(t *testing.T) {
	const note = " // take out the _ when you use it"
	assert.Equal(t, "package p\nimport (\n_ \"slices\""+note+"\n\"math/rand/v2\"\n_ \"time\""+note+"\n)\nvar n = rand.Int()\n",
		keepImports("package p\nimport (\n\"slices\"\n\"math/rand/v2\"\nt \"time\"\n)\nvar n = rand.Int()\n"))
}

func TestAWeightIsSharedByATasksTestsAndRoundedDown(t *testing.T) {
	r := &Result{Lab: example(t), Scores: []Score{{Passed: 99, Total: 100}, {Passed: 1, Total: 3}}}
	r.weigh()
	assert.Equal(t, []Score{{Passed: 5, Total: 6}, {Passed: 1, Total: 4}}, r.Scores)
}

func TestOnceATestHasHungTheOthersGetLessTime(t *testing.T) {
	b := newBudget(15 * time.Second)
	assert.Equal(t, 10*time.Second, b.allow(10*time.Second))
	b.spend(10*time.Second, true)
	assert.Equal(t, 2*time.Second, b.allow(10*time.Second))
	b.spend(time.Second, false)
	assert.Equal(t, 4*time.Second, b.allow(10*time.Second), "on a machine that is slow")
	assert.Empty(t, b.overrun())
	b.spend(4*time.Second, true)
	assert.Contains(t, b.overrun(), "15s")
}

func TestEachFileThatIsMissingOrIgnoredIsNamed(t *testing.T) {
	const (
		missing = "kernel/thread.go is missing, so it was graded as it was handed out."
		copied  = " was ignored, and looks like a copy of %. If it is your answer, put it in that file's place."
	)
	like := func(file, edit string) string { return file + strings.Replace(copied, "%", edit, 1) }
	preempt, two := find(t, "preempt"), find(t, "2")
	solved, _ := preempt.solution()
	level, _ := two.solution()
	thread := solved["kernel/thread.go"]
	flat := tree{"mask.go": solved["kernel/mask.go"], "preempt.go": solved["kernel/preempt.go"], "preempt.s": solved["kernel/preempt.s"]}
	for name, c := range map[string]struct {
		lab     *Lab
		files   tree
		notes   []string
		helpers []string
	}{
		"all is in place":  {preempt, tree{"_try.s": "", "notes.txt": "", "__MACOSX/._thread.go": ""}.over(solved), nil, nil},
		"a download":       {preempt, tree{"thread (1).go": thread}.over(flat), []string{missing, like("thread (1).go", "kernel/thread.go")}, nil},
		"an editor's .txt": {preempt, tree{"Thread.go.txt": thread}.over(flat), []string{missing, like("Thread.go.txt", "kernel/thread.go")}, nil},
		"any other name":   {preempt, tree{"queue.go": thread}.over(flat), []string{missing, like("queue.go", "kernel/thread.go")}, nil},
		"another folder":   {preempt, tree{"src/thread.go": thread}.over(flat), []string{missing, like("src/thread.go", "kernel/thread.go")}, nil},
		"in two places":    {preempt, tree{"thread.go": thread}.over(solved), []string{like("thread.go", "kernel/thread.go")}, nil},
		"a given file changed": {preempt, tree{"kernel/sleep.go": "package kernel\n"}.over(solved),
			[]string{"Ignored in favour of the grader's own copy, which differs: kernel/sleep.go."}, nil},
		"helpers": {preempt, tree{"thread_util.go": "package kernel\nfunc a() {}\n", "kernel/b.go": "package kernel\nvar b int\n", "try/main.go": "package main\n"}.over(solved),
			[]string{"Ignored, as no part of the answer: try/main.go."}, []string{"kernel/b.go", "kernel/thread_util.go"}},
		"a name that is taken": {preempt, tree{"kernel/b.go": "package kernel\nfunc rest() {}\n"}.over(solved),
			[]string{"kernel/b.go was ignored, because it declares rest, and so does kernel/sleep.go."}, nil},
		"headers": {two, tree{"level2.h": "#include \"a.h\"\n#include \"../b.h\"\n", "a.h": "#include \"c.h\"\n", "c.h": "#include \"a.h\"\n", "mine.h": level["level2.h"]},
			[]string{like("mine.h", "level2.h")}, []string{"a.h", "c.h"}},
	} {
		handout, err := c.lab.graded()
		require.NoError(t, err)
		j := &job{Result: &Result{Lab: c.lab}, root: folder(t, c.files), handout: handout}
		require.NoError(t, j.collect(), name)
		assert.Equal(t, c.notes, j.Notes, name)
		helpers := slices.DeleteFunc(slices.Collect(maps.Keys(j.answer)), func(file string) bool { return slices.Contains(c.lab.editable(), file) })
		assert.ElementsMatch(t, c.helpers, helpers, name)
	}

	r := check(t, Grader{Due: two}, folder(t, tree{"lab2/level2 (1).h": ""}))[0]
	assert.True(t, r.Refused())
	assert.ErrorContains(t, r.Err, "lab2/level2 (1).h looks like a copy of level2.h")
}

func TestALinkToTheSolutionIsRefused(t *testing.T) {
	l, dir := example(t), tempDir(t)
	if err := os.Symlink(filepath.Join(filepath.Dir(l.manifest), "gate.go"), filepath.Join(dir, "gate.go")); err != nil || runtime.GOOS == "windows" {
		t.Skip("this system makes no links")
	}
	r := check(t, Grader{Due: l}, dir)[0]
	assert.True(t, r.Refused())
	assert.ErrorContains(t, r.Err, "leads out of the submission")
}
