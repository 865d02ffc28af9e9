package lab

// A task's tests also run the answers to the tasks that it uses. So a right
// answer can fail them through another's fault. To tell, the task is graded
// again, with the solution in place of those other answers.

import (
	"fmt"
	"maps"
	"slices"
)

// placeBlame gives each task back the points that it lost through another's fault.
func (j *job) placeBlame() error {
	if j.Lab.origin == ofAHandout || j.unbuilt && j.Lab.kind == (booted{}) {
		return nil // there is no solution, or no test has run
	}
	solution, err := j.Lab.solution()
	if err != nil {
		return err
	}
	failed := func(i int) bool { return j.Scores[i].Passed < j.Scores[i].Total }
	for i, t := range j.Lab.tasks {
		// The tests of a macro leave it no room for a fault, so one that passed is right.
		// A storm may pass by luck once the ticks have moved, so that accuses nobody.
		known := slices.ContainsFunc(t.uses, failed)
		mayAccuse := j.Lab.kind == booted{} && !j.Scores[i].byChance
		if !failed(i) || !known && !mayAccuse || !differs(j.answer, j.handout, j.Lab.parts(i)) {
			continue
		}
		better, err := j.secondOpinion(i, solution, t.uses...)
		if err != nil {
			return err
		} else if better == nil {
			continue
		} else if known {
			j.Scores[i] = *better
			continue
		}
		for _, other := range t.uses {
			if better, err = j.secondOpinion(i, solution, other); err != nil {
				return err
			} else if better != nil {
				culprit := &j.Scores[other]
				culprit.Passed, culprit.Hint = culprit.Passed-1, j.Lab.tasks[other].hint
				culprit.Problem = fmt.Sprintf("a test of %q fails with your answer to this task, and passes with the solution's:\n%s", t.text, j.Scores[i].Problem)
				j.Scores[i] = *better
				break
			}
		}
	}
	return nil
}

// secondOpinion grades task i with the solution to other tasks. It returns the score if that is higher.
func (j *job) secondOpinion(i int, solution tree, others ...int) (*Score, error) {
	parts := j.Lab.parts(others...)
	if !differs(solution.only(j.Lab.editable()), j.answer.over(j.handout), parts) {
		return nil, nil
	}
	again := *j
	again.Result = &Result{Lab: j.Lab, Scores: j.Lab.blankScores(j.handout)}
	again.answer, again.only = j.mended(solution, parts), []int{i}
	if err := j.Lab.kind.grade(&again); err != nil || again.Scores[i].Passed <= j.Scores[i].Passed {
		return nil, err
	}
	return &again.Scores[i], nil
}

// mended returns the answer with some parts as the solution has them. It takes a
// whole file where it can, as the student may have changed what the parts rely on.
func (j *job) mended(solution tree, parts []string) tree {
	files := maps.Clone(j.answer)
	for _, file := range j.Lab.editable() {
		text, handedIn := files[file]
		if j.Lab.kind == (seam{}) && !slices.Contains(j.CPUs, cpuOf(file)) {
			continue // it must not come to count as begun
		}
		whole := j.Lab.kind == booted{}
		for _, part := range j.Lab.allParts() {
			from, to, ok := bodyOf(file, solution[file], part)
			if !ok {
				continue
			} else if !slices.Contains(parts, part) {
				whole = false
			} else if start, end, ok := bodyOf(file, text, part); ok {
				text = text[:start] + solution[file][from:to] + text[end:]
			}
		}
		if whole {
			files[file] = solution[file]
		} else if handedIn {
			files[file] = keepImports(text)
		}
	}
	return files
}
