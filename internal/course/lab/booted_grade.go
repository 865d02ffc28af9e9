package lab

// The grading of a kernel, by the tests of internal/test/trials.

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

var trialDeclaration = regexp.MustCompile(`(?m)^\ttest\("(\w+)"`)

func (k booted) trialsOf(t task, handout tree) (own []trial) {
	for i, m := range trialDeclaration.FindAllStringSubmatch(handout[k.tests], -1) {
		if slices.ContainsFunc(t.tests, func(start string) bool { return strings.HasPrefix(m[1], start) }) {
			own = append(own, trial{m[1], i + 1})
		}
	}
	return own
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

func (k booted) grade(j *job) error {
	answers, err := k.readAnswers(j)
	if err != nil {
		return err
	}
	targets, err := j.boards()
	if err != nil {
		return err
	}
	files := maps.Clone(j.handout)
	maps.Copy(files, answers)
	for i := range j.Scores {
		j.Scores[i].Passed = j.Scores[i].Total
	}
	lost := map[trial]bool{}
	for _, on := range targets {
		if passed, _ := j.Sum(); passed == 0 {
			break
		}
		j.turnTo(on)
		image, complaint, err := j.buildImage(on.cpu, files)
		if err != nil {
			return err
		} else if complaint != "" {
			return j.refuseKernel(on.cpu, complaint)
		} else if !on.runs {
			continue
		}
		for i, t := range j.Lab.tasks {
			for _, test := range k.trialsOf(t, j.handout) {
				if lost[test] {
					continue
				}
				problem, err := j.try(image, on.cpu, test)
				if err != nil {
					return err
				}
				if score := &j.Scores[i]; problem != "" {
					lost[test] = true
					score.Passed, score.Problem, score.Hint = score.Passed-1, cmp.Or(score.Problem, problem), t.hint
				}
			}
		}
	}
	return nil
}

// refuseKernel takes every point from an answer that does not build.
func (j *job) refuseKernel(cpu, complaint string) error {
	if _, control, err := j.buildImage(cpu, j.handout); control != "" || err != nil {
		return cmp.Or(err, handoutFails(control))
	}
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
		var console tail
		result, err := image.Run(b.ctx, boot.Options{Seed: seed, Console: &console, Timeout: bootLimit, ByCPU: true})
		if err != nil {
			return "", err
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
		replay := fmt.Sprintf("replay: feather boot --cpu %s --seed %d", cpu, seed)
		if result.TimedOut {
			replay += " --timeout " + bootLimit.String()
		}
		return strings.Join(append(lines, excerpt(report), replay), "\n"), nil
	}
	return "", nil
}
