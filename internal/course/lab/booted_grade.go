package lab

// The grading of a kernel, by tests that are built with _labs/common/trial.go.

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/featherweight/featherweight/internal/course/boot"
	"github.com/featherweight/featherweight/internal/course/source"
)

const (
	seedsPerTest = 1000 // as trial.go has it
	stormSeeds   = 8    // on each CPU, and no two the same
)

// bootLimit is how much of the processor's time a boot may take. A right answer needs under a tenth of it.
var bootLimit = 10 * time.Second

// A trial is a test that has a boot to itself.
type trial struct {
	name   string
	number int // from 1
}

// trials returns those of task i.
func (l *Lab) trials(i int, files tree) (own []trial) {
	all := l.kind.tests(l, files)
	for _, point := range l.points(i, files) {
		own = append(own, trial{point[0], slices.Index(all, point[0]) + 1})
	}
	return own
}

// inputIn returns the bytes that a booted kernel reads, or nil.
func (l *Lab) inputIn(files tree) []byte {
	if l.input.text == "" {
		return nil
	}
	return []byte(files[l.input.text])
}

func (t trial) isStorm() bool { return strings.HasSuffix(t.name, "Storm") }

// seeds returns those under which it is graded. They are fixed, so each grading gives the same marks.
func (t trial) seeds(cpu string) (seeds []uint64) {
	first := t.number * seedsPerTest
	if !t.isStorm() {
		return []uint64{uint64(first)}
	}
	for i := range stormSeeds {
		seeds = append(seeds, uint64(first+slices.Index(boot.CPUs(), cpu)*stormSeeds+i))
	}
	return seeds
}

// boards returns the targets, this machine's own CPU first, and records which of them run.
func (j *job) boards() (all []target, err error) {
	for _, cpu := range boot.CPUs() {
		if j.leavesOut(cpu) {
			continue
		}
		qemu, missing := boot.FindQemu(cpu)
		if missing == nil {
			j.CPUs = append(j.CPUs, cpu)
		} else if err := j.cannotRun(cpu, missing.Error()); err != nil {
			return nil, err
		}
		if all = append(all, target{cpu, missing == nil, qemu}); cpu == runtime.GOARCH {
			all[0], all[len(all)-1] = all[len(all)-1], all[0]
		}
	}
	if j.CPUs == nil {
		_, missing := boot.FindQemu(all[0].cpu)
		return nil, lack{fmt.Errorf("this lab boots a kernel, and %w", missing)}
	}
	return all, nil
}

func (booted) grade(j *job) error {
	targets, err := j.boards()
	if err != nil {
		return err
	}
	trials := make([][]trial, len(j.Scores))
	for i := range j.Scores {
		if j.grades(i) {
			trials[i], j.Scores[i].Passed, j.Scores[i].byChance = j.Lab.trials(i, j.handout), j.Scores[i].Total, true
		}
	}
	visible := j.Lab.kind.tests(j.Lab, j.handout.only(texts(j.Lab.given)))
	hidden := j.Lab.kind.tests(j.Lab, j.handout)[len(visible):]
	lost, hangs := map[trial]bool{}, j.time.hangs
	for n, on := range targets {
		if passed, _ := j.Sum(); passed == 0 && n > 0 {
			break
		}
		j.turnTo(on)
		image, complaint, err := j.buildAnswer(on.cpu)
		if err != nil {
			return err
		} else if complaint != "" {
			return j.refuseKernel(on.cpu, complaint)
		} else if !on.runs {
			continue
		}
		image.hidden, image.inputFlag = hidden, j.Lab.inputFlag()
		image.input = j.Lab.inputIn(j.handout)
		for i, t := range j.Lab.tasks {
			for _, test := range trials[i] {
				if lost[test] {
					continue
				}
				problem, err := j.try(image, on.cpu, test)
				if err != nil {
					return err
				}
				if j.only != nil && j.time.hangs > hangs { // a second opinion is not worth the time of more hangs
					j.Scores[i].Passed = 0
					return nil
				}
				if score := &j.Scores[i]; problem != "" {
					lost[test], score.byChance = true, score.byChance && test.isStorm()
					score.Passed, score.Problem, score.Hint = score.Passed-1, cmp.Or(score.Problem, problem), t.hint
				}
			}
		}
	}
	for i := range j.Scores {
		j.Scores[i].byChance = j.Scores[i].byChance && j.Scores[i].Problem != ""
	}
	return nil
}

// buildAnswer builds the tests with the answer. A file that the student has added
// and does not need, such as an experiment, must not be what keeps it from building.
func (j *job) buildAnswer(cpu string) (image *sealedImage, complaint string, err error) {
	image, complaint, err = j.buildImage(cpu, j.answer.over(j.handout))
	if alone := j.answer.only(j.Lab.editable()); complaint != "" && len(alone) < len(j.answer) {
		if image, other, err := j.buildImage(cpu, alone.over(j.handout)); other == "" {
			added := slices.DeleteFunc(slices.Sorted(maps.Keys(j.answer)), func(file string) bool { return alone[file] != "" })
			j.note("Ignored, as the answer builds only without: %s.", few(added))
			j.answer = alone
			return image, "", err
		}
	}
	return image, complaint, err
}

// refuseKernel takes every point from an answer that does not build.
func (j *job) refuseKernel(cpu, complaint string) error {
	if _, control, err := j.buildImage(cpu, j.handout); control != "" || err != nil {
		return cmp.Or(err, handoutFails(control))
	}
	j.unbuilt = true
	for i := range j.Scores {
		score := &j.Scores[i]
		score.Passed, score.Problem, score.Hint = 0, "it does not build for "+cpu+":\n"+complaint, ""
	}
	return nil
}

// A sealedImage is a kernel whose tests tell their outcome in words that the answer does not know.
type sealedImage struct {
	*boot.Image
	passed, mustStop string
	hidden           []string // the tests that a student's folder lacks
	input            []byte
	inputFlag        string
}

// seal replaces the words in trial.go by a digest of all the files. Each keeps its
// length, so no instruction moves, and a seed does the same in the student's folder.
func seal(files tree) (tree, *sealedImage) {
	const passed, mustStop = "passed", "must stop with"
	sum := sha256.Sum256(fmt.Append(nil, files))
	digest := base64.RawURLEncoding.EncodeToString(sum[:])
	s := &sealedImage{passed: digest[:len(passed)], mustStop: digest[len(passed):][:len(mustStop)]}
	files = maps.Clone(files)
	files["trial.go"] = strings.NewReplacer(`"`+passed, `"`+s.passed, `"`+mustStop, `"`+s.mustStop).Replace(files["trial.go"])
	return files, s
}

// buildImage lays files on the bench, and builds them.
func (b bench) buildImage(cpu string, files tree) (image *sealedImage, complaint string, err error) {
	if complaint := files.overflows(cpu); complaint != "" {
		return nil, complaint, nil
	}
	files, image = seal(files)
	if err := b.lay(files); err != nil {
		return nil, "", err
	}
	if _, err := exec.LookPath("go"); err != nil {
		return nil, "", err
	}
	image.Image, err = boot.Build(b.ctx, boot.Program{Dir: b.module(), CPU: cpu, Env: source.Offline})
	var refused *boot.BuildError
	if errors.As(err, &refused) {
		return nil, excerpt(b.relative(refused.Output)), nil
	} else if err != nil && b.ctx.Err() == nil { // as of a program that is too large
		return nil, excerpt(b.relative(err.Error())), nil
	}
	return image, "", err
}

var (
	trying  = regexp.MustCompile(`(?m)^trying .*`)
	toWrite = regexp.MustCompile(notWritten + `: [\w./]+`)
)

// A tail keeps the end of what a machine prints, as a test's outcome comes last.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const least = 64 << 10
	if *t = append(*t, p...); len(*t) > 2*least {
		*t = slices.Clone((*t)[len(*t)-least:])
	}
	return len(p), nil
}

// try boots a test under each of its seeds. If one fails, it says how, and how to see that again.
func (b bench) try(image *sealedImage, cpu string, t trial) (problem string, err error) {
	mustStop := regexp.MustCompile(image.mustStop + ` (\S+)\n`) // it may follow a print of the answer's, on one line
	for _, seed := range t.seeds(cpu) {
		if problem := b.time.overrun(); problem != "" {
			return t.name + ", on " + cpu + "\n" + problem, nil
		}
		var console tail
		limit := b.time.allow(bootLimit)
		result, err := image.Run(b.ctx, boot.Options{Seed: seed, Console: &console, Timeout: limit, ByCPU: true, Input: image.input})
		if err != nil {
			return "", err
		}
		b.time.spend(min(result.Spent, limit), result.TimedOut) // the rest went on finding where it hung
		if result.TimedOut && b.time.overrun() != "" {
			return t.name + ", on " + cpu + "\n" + b.time.overrun(), nil
		}
		printed := string(console)
		if m := mustStop.FindStringSubmatch(printed); m != nil && strings.HasPrefix(result.Report, m[1]+":") {
			continue
		} else if !result.Failed && strings.HasSuffix(printed, image.passed+" "+t.name+"\n") {
			continue
		}
		if todo := toWrite.FindString(result.Report); todo != "" {
			return todo, nil
		}
		lines := []string{fmt.Sprintf("%s, on %s under seed %d", t.name, cpu, seed)}
		if races := trying.FindAllString(printed, -1); races != nil {
			lines = append(lines, races[len(races)-1])
		}
		report := cmp.Or(b.relative(result.Report), "the machine was turned off before the test had ended")
		if strings.Contains(report, "\tmain.require") { // which has said all that there is to say
			report, _, _ = strings.Cut(report, "\n")
		}
		replay := fmt.Sprintf("replay: feather boot --cpu %s --seed %d%s", cpu, seed, image.inputFlag)
		if result.TimedOut {
			replay += " --timeout " + bootLimit.String()
		}
		if slices.Contains(image.hidden, t.name) {
			replay = "This test is hidden, so your folder cannot replay it."
		}
		return strings.Join(append(lines, excerpt(report), replay), "\n"), nil
	}
	return "", nil
}
