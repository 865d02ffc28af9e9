package lab

import (
	"fmt"

	"github.com/featherweight/featherweight/internal/course/header"
)

// A level is the kind of lab in which one header is written for all CPUs.
type level struct {
	below int // the highest level that is given
}

func (level) name() string                      { return "macros" }
func (level) tests(_ *Lab, files tree) []string { return files.tests() }

// supply puts all in one folder, so that the build cache sees every header.
func (k level) supply(l *Lab, c *cutter) {
	c.copyTests(".")
	c.tree["featherweight.h"] = c.keep(header.Join(c.kit, k.below))
	c.tree["kit.h"] = fmt.Sprintf(`// What the routines include: the given levels, your answer, and the register probes.

#include "featherweight.h"

// A macro that is left to write stops the program with a store to address 0.
#define %s MOVE($0, SCRATCH); MOVE(SCRATCH, (SCRATCH))

#include %q

%s`, unwritten, l.edits[0].text, c.copyProbes("."))
}

func (level) grade(j *job) error {
	file := j.Lab.edits[0].text
	answers := map[string]answer{}
	for _, cpu := range header.CPUs {
		answers[cpu] = answer{file, j.answer[file]}
	}
	return gradeMacros(j, answers)
}
