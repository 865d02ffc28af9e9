//go:build amd64 || arm64 || ppc64le

package lab

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/header"
)

func within(folder string, files tree) tree {
	moved := tree{}
	for name, text := range files {
		moved[folder+"/"+name] = text
	}
	return moved
}

func TestASubmissionThatIsBrokenHangsOrIsMissingCostsOnlyItsOwnRow(t *testing.T) {
	long(t)
	l := find(t, "0")
	right := solvedBut(t, l, nil)
	folders := []string{
		folder(t, solvedBut(t, l, map[string]string{"SETUP": "JMP 0(PC)"})),
		filepath.Join(tempDir(t), "absent"),
		folder(t, tree{"level0.h": "PK\x03\x04\x00\x00"}),
		folder(t, tree{"level0.h": "#include \"level0.h\"\n" + right["level0.h"]}),
		tempDir(t),
		folder(t, within("Zoë Smith/lab0", tree{"level0.h": right["level0.h"]})),
	}
	var told []string
	g := Grader{Kit: kit, Due: l, Jobs: 3}
	results, err := g.Check(t.Context(), folders, func(r *Result) { told = append(told, r.Folder) })
	require.NoError(t, err)
	assert.ElementsMatch(t, folders, told)
	for i, want := range []struct {
		passed  int
		refused bool
		why     string
	}{
		{1, false, "hung"}, {0, true, "there is no folder"}, {0, true, "not a text file"},
		{0, false, "does level0.h include itself"}, {0, true, "it has no level0.h"}, {4, false, ""},
	} {
		r := results[i]
		passed, total := r.Sum()
		assert.Equal(t, folders[i], r.Folder)
		assert.Equal(t, []int{want.passed, 4}, []int{passed, total}, want.why)
		if assert.Equal(t, want.refused, r.Refused(), want.why); want.refused {
			assert.ErrorContains(t, r.Err, want.why)
		} else {
			assert.NoError(t, r.Err)
			assert.Contains(t, r.Scores[0].Problem, want.why)
		}
	}
}

func TestNoOtherLabEarnsAPointOfTheOneThatIsDue(t *testing.T) {
	for _, handedIn := range allLabs() {
		dir := folder(t, solvedBut(t, handedIn, nil))
		for _, due := range allLabs() {
			if root, err := due.rootIn(dir); due.Name == handedIn.Name {
				assert.Equal(t, dir, root, due.Name)
			} else {
				assert.ErrorContains(t, err, "holds no answer to lab "+due.Name, "lab %s was handed in", handedIn.Name)
			}
		}
	}
}

func TestTheWorkOnALabIsFoundAmongTheOthersWhateverItsGoModSays(t *testing.T) {
	l := find(t, "2")
	files := within("mine", tree{"level2.h": "", "go.mod": "module " + modulePrefix + "0\n"})
	maps.Copy(files, within("seam", solvedBut(t, find(t, "cpu"), nil)))
	dir := folder(t, files)
	root, err := l.rootIn(dir)
	require.NoError(t, err)
	assert.Equal(t, filepath.Join(dir, "mine"), root)

	require.NoError(t, tree{"old/level2.h": ""}.write(dir))
	_, err = l.rootIn(dir)
	assert.ErrorContains(t, err, "hand in one")

	_, err = l.rootIn(folder(t, tree{strings.Repeat("d/", maxNesting+1) + "level2.h": ""}))
	assert.ErrorContains(t, err, "holds no answer")
}

func TestACPUThatCannotRunIsNamedOrElseIsAnError(t *testing.T) {
	long(t)
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	require.NoError(t, err)
	t.Setenv("PATH", filepath.Join(strings.TrimSpace(string(goroot)), "bin"))
	l := find(t, "0")
	dir := folder(t, solvedBut(t, l, nil))

	r := check(t, Grader{}, dir)[0]
	require.NoError(t, r.Err)
	assert.Equal(t, []string{runtime.GOARCH}, r.CPUs)
	named := slices.Clone(r.CPUs)
	for _, a := range r.NotRun {
		named = append(named, a.CPU)
		assert.Contains(t, a.Reason, "qemu-user")
	}
	assert.ElementsMatch(t, header.CPUs, named)

	strict := Grader{Kit: kit, AllCPUs: true}
	_, err = strict.Check(t.Context(), []string{dir, dir}, func(*Result) { t.Error("a result was reported") })
	assert.ErrorContains(t, err, "cannot run "+r.NotRun[0].CPU)
}

// BenchmarkClass grades submissions of lab 5. Of every ten, one does not build,
// one hangs, one crashes and one is wrong.
func BenchmarkClass(b *testing.B) {
	l, _ := Find(kit, "5")
	right, err := l.solution()
	require.NoError(b, err)
	slips := []string{"MOOVE(self, next)", "here: JUMP(here)", "TRAP", "GRANT(self, next, here)"}
	var folders []string
	for i := range b.N {
		text := right["level5.h"]
		if i%10 < len(slips) {
			text = withBody(text, "YIELD", slips[i%10])
		}
		folders = append(folders, b.TempDir())
		require.NoError(b, os.WriteFile(filepath.Join(folders[i], "level5.h"), []byte(text), 0o666))
	}
	b.ResetTimer()
	g := Grader{Kit: kit, Due: l}
	_, err = g.Check(b.Context(), folders, func(r *Result) { assert.NoError(b, r.Err) })
	require.NoError(b, err)
}
