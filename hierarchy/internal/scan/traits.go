package scan

import (
	"bytes"
	"go/build/constraint"
	"path"
	"strings"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
)

// nameTraits returns what a file's name shows. A header is taken for assembly until it is read.
func nameTraits(name string) rule.Traits {
	switch ext := path.Ext(name); {
	case strings.HasSuffix(name, "_test.go"):
		return rule.InTest
	case ext == ".go" || languageOf(name) == cSource && ext != ".S" && ext != ".sx":
		return 0
	}
	return rule.Assembly
}

// readHeader returns what the comments at the top of a file show, and which builds compile the file.
func readHeader(name string, src []byte) (traits rule.Traits, builds *gobuild.Constraint) {
	var goBuild, plusBuild struct{ seen, ignores bool }

	// The go command takes a //go:build line, or else the "+build" lines above a blank line that only such comments precede.
	var chosen constraint.Expr
	var plus, pending []constraint.Expr
	inBlock, leading := false, true
	for line := range bytes.Lines(trimBOM(src)) {
		line = bytes.TrimSpace(line)
		if bytes.HasPrefix(line, []byte("// Code generated ")) && bytes.HasSuffix(line, []byte(" DO NOT EDIT.")) {
			traits |= rule.Generated
		}
		alone := !inBlock && bytes.HasPrefix(line, []byte("//"))
		if leading = leading && (alone || len(line) == 0); leading && len(line) == 0 {
			plus, pending = append(plus, pending...), nil
		}
		if line, inBlock = skipBlockComments(line, inBlock); len(line) > 0 && !bytes.HasPrefix(line, []byte("//")) {
			break
		}
		if len(line) > maxNameSize || !bytes.Contains(line, []byte("build")) {
			continue
		}
		if expr, err := constraint.Parse(string(line)); err == nil {
			kind := &plusBuild
			if constraint.IsGoBuild(string(line)) {
				if kind = &goBuild; alone {
					chosen = expr
				}
			} else if len(plus)+len(pending) < maxPlusBuildLines {
				pending = append(pending, expr)
			}
			kind.seen, kind.ignores = true, kind.ignores || gobuild.NeedsIgnore(expr)
		}
	}
	if goBuild.ignores || !goBuild.seen && plusBuild.ignores {
		traits |= rule.Ignored
	}
	if builds = gobuild.OfName(name); languageOf(name) == cSource {
		builds = builds.AndTag("cgo")
	}
	if chosen != nil {
		return traits, builds.And(chosen)
	}
	for _, expr := range plus {
		builds = builds.And(expr)
	}
	return traits, builds
}

// maxPlusBuildLines bounds the depth of a constraint. To pass over more can only make a file count.
const maxPlusBuildLines = 100

// skipBlockComments returns a line without the /* */ comments that it begins with,
// and whether the last stays open.
func skipBlockComments(line []byte, open bool) ([]byte, bool) {
	for {
		var found bool
		if !open {
			if line, open = bytes.CutPrefix(line, []byte("/*")); !open {
				return line, false
			}
		}
		if _, line, found = bytes.Cut(line, []byte("*/")); !found {
			return nil, true
		}
		line, open = bytes.TrimSpace(line), false
	}
}
