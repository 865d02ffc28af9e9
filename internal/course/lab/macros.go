package lab

// The grading of macros, by the tests of internal/test/bare.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

const syntaxHint = "Every line of a macro but the last ends in a backslash, a semicolon parts two statements, and a constant starts with $. " +
	"An undefined label is one that the macro was given, and should mark. An operand may have any form that the comment allows."

// An answer is a student's header.
type answer struct{ file, text string }

// A marking is what has been found wrong with an answer so far.
type marking struct {
	*job
	points  [][][]string      // for each task
	lost    map[string]bool   // the tests that have failed, or that share a point with one
	refused map[string]string // the macros that do not build, and why
}

// gradeMacros grades the answer for each CPU. A point needs them all.
func gradeMacros(j *job, answers map[string]answer) error {
	targets, err := j.targets(slices.Sorted(maps.Keys(answers)))
	if err != nil {
		return err
	}
	m := marking{j, nil, map[string]bool{}, map[string]string{}}
	for i := range j.Lab.tasks {
		if m.points = append(m.points, j.Lab.points(i, j.handout)); !j.grades(i) {
			m.lose(i, slices.Concat(m.points[i]...), "", "")
		}
	}
	for _, on := range targets {
		if len(m.pending()) > 0 {
			if err := m.markOn(on, answers[on.cpu]); err != nil {
				return err
			}
		}
	}
	j.unbuilt = len(m.refused) > 0
	for i, points := range m.points {
		for _, tests := range points {
			if !m.lost[tests[0]] {
				j.Scores[i].Passed++
			}
		}
	}
	return nil
}

// pending returns the tests that may still earn a point.
func (m marking) pending() []string {
	return slices.DeleteFunc(m.handout.tests(), func(test string) bool { return m.lost[test] })
}

// lose takes away a point of task i. The task's first problem is the one reported.
func (m marking) lose(i int, point []string, problem, hint string) {
	for _, test := range point {
		m.lost[test] = true
	}
	if score := &m.Scores[i]; score.Problem == "" {
		score.Problem, score.Hint = problem, hint
	}
}

func (m marking) markOn(on target, a answer) error {
	m.turnTo(on)
	if err := m.buildWhatBuilds(on, &a); err != nil {
		return err
	}
	for i, points := range m.points {
		needs := m.Lab.needs(i)
		if n := slices.IndexFunc(needs, func(name string) bool { return m.refused[name] != "" }); n >= 0 {
			m.lose(i, slices.Concat(points...), m.refused[needs[n]], syntaxHint)
		}
	}
	for tests := m.pending(); on.runs && len(tests) > 0; {
		failed, problem, err := m.runUntilFailure(on, tests)
		if err != nil {
			return err
		} else if problem == "" {
			break
		}
		m.blame(tests[failed], tests[failed]+", on "+on.cpu+"\n"+problem, a)
		tests = slices.DeleteFunc(tests[failed+1:], func(test string) bool { return m.lost[test] })
	}
	// A level's macro does the same to the stack on every CPU, so one is enough.
	if !on.runs || len(m.pending()) == 0 || m.Lab.kind != (seam{}) && on.cpu != m.CPUs[0] {
		return nil
	}
	return m.markUnderInterrupts(on, a)
}

// withAnswer returns the files to build, with no body in the refused macros and the given ones.
func (m marking) withAnswer(a answer, without ...string) tree {
	files := m.answer.over(m.handout)
	files[a.file] = blank(a.text, slices.AppendSeq(slices.Clone(without), maps.Keys(m.refused))...)
	return files
}

// blame takes away the point that a failed test belongs to.
func (m marking) blame(test, problem string, a answer) {
	for i, t := range m.Lab.tasks {
		for _, point := range m.points[i] {
			if !slices.Contains(point, test) {
				continue
			}
			left := stillBlank(a.text, m.Lab.needs(i))
			switch todo := "not written yet in " + a.file + ": " + m.Lab.brief(i, left); {
			case left == nil:
			case strings.Contains(problem, unwritten) || len(left) == len(stillBlank(m.handout[a.file], m.Lab.needs(i))):
				problem = todo
			default:
				problem = todo + "\n" + problem
			}
			m.lose(i, point, problem, t.hint)
		}
	}
}

// brief names the macros that are left for task i: its own, if it has any among them.
func (l *Lab) brief(i int, left []string) string {
	const most = 8
	if own := slices.DeleteFunc(slices.Clone(left), func(name string) bool { return !slices.Contains(l.parts(i), name) }); len(own) > 0 {
		left = own
	}
	if len(left) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(left[:most/2], ", "), len(left)-most/2)
	}
	return strings.Join(left, ", ")
}

// buildWhatBuilds builds the tests with as many of the answer's macros as it
// can, so that a slip in one does not fail the tasks of the others. It refuses the rest.
func (m marking) buildWhatBuilds(on target, a *answer) error {
	buildWithout := func(on target, macros ...string) (complaint string, err error) {
		return m.build(on, m.withAnswer(*a, macros...), ".")
	}
	macros := m.Lab.allParts()
	// The assembler finds most slips, and is far quicker alone than with the linker.
	for _, search := range []target{{cpu: on.cpu}, on} {
		whole, err := buildWithout(on)
		if whole == "" || err != nil {
			return err
		}
		// Stranded statements would spoil the other macros, so they go first.
		for _, name := range macros {
			if line, rest := cutShort(a.text, name); line > 0 {
				a.text = rest
				m.refused[name] = fmt.Sprintf("%s:%d: %s ends here, before its last statement: end this line with a backslash, in front of any comment",
					a.file, line, name)
			}
		}
		if rest, err := buildWithout(search, macros...); err != nil {
			return err
		} else if rest != "" {
			return m.refuseAll(on, *a, whole)
		}
		// Put the bodies back, by halves.
		var restore func(from, to int) error
		restore = func(from, to int) error {
			complaint, err := buildWithout(search, macros[to:]...)
			switch name, middle := macros[from], (from+to)/2; {
			case complaint == "" || err != nil:
				return err
			case middle == from:
				m.refused[name] = fmt.Sprintf("%s:%d: %s does not build for %s. Where it is used, the assembler says:\n%s",
					a.file, lineOf(a.text, name), name, on.cpu, complaint)
				return nil
			default:
				return cmp.Or(restore(from, middle), restore(middle, to))
			}
		}
		if err := restore(0, len(macros)); err != nil {
			return err
		}
	}
	return nil // a failed build leaves the last good program
}

// refuseAll refuses an answer that does not build even with no macro's body in it.
func (m marking) refuseAll(on target, a answer, complaint string) error {
	if control, err := m.build(on, m.handout, "."); control != "" || err != nil {
		return cmp.Or(err, handoutFails(control))
	}
	macros := m.Lab.allParts()
	if heading := lostHeading(m.handout[a.file], a.text, macros); heading != "" {
		complaint = "it lacks this line, with each space just so: " + heading
	}
	for _, name := range macros {
		m.refused[name] = a.file + " does not build for " + on.cpu + ":\n" + complaint
	}
	return nil
}
