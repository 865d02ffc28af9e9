package gobuild

import (
	"go/build/constraint"
	"path"
	"strings"
)

// A Constraint says which builds compile a file. Nil stands for all of them.
type Constraint struct {
	expr    constraint.Expr
	Foreign bool // the file is of the standard library or of a dependency
}

// And returns c narrowed by expr, which may be nil.
func (c *Constraint) And(expr constraint.Expr) *Constraint {
	switch {
	case expr == nil:
		return c
	case c == nil:
		return &Constraint{expr: expr}
	}
	return &Constraint{expr: &constraint.AndExpr{X: c.expr, Y: expr}}
}

// AndTag returns c narrowed to the builds with that tag.
func (c *Constraint) AndTag(tag string) *Constraint { return c.And(&constraint.TagExpr{Tag: tag}) }

// String spells c as a //go:build line would.
func (c *Constraint) String() string {
	if c == nil {
		return ""
	}
	return c.expr.String()
}

// Tags calls visit for each tag in c.
func (c *Constraint) Tags(visit func(tag string)) {
	if c != nil {
		c.expr.Eval(func(tag string) bool { visit(tag); return true }) // Eval takes no short cut
	}
}

// OfName returns the constraint in a file's name, such as x_linux_arm64_test.go.
func OfName(file string) (c *Constraint) {
	stem, _, _ := strings.Cut(path.Base(file), ".")
	stem = strings.TrimSuffix(stem, "_test")
	cut := func() string {
		i := strings.LastIndexByte(stem, '_')
		if i < 0 {
			return ""
		}
		last := stem[i+1:]
		stem = stem[:i]
		return last
	}
	switch last := cut(); {
	case systems[last]:
		return c.AndTag(last)
	case cpus[last]:
		if system := cut(); systems[system] {
			c = c.AndTag(system)
		}
		return c.AndTag(last)
	}
	return nil
}

// NeedsIgnore reports whether expr holds only with the tag "ignore".
func NeedsIgnore(expr constraint.Expr) bool {
	holds, _ := outcomes(expr, func(tag string) (set, unset bool) { return tag != "ignore", true })
	return !holds
}

// outcomes says whether expr can hold, and whether it can fail. It takes each
// mention of a tag on its own, so it errs towards a file that counts.
func outcomes(expr constraint.Expr, has func(tag string) (set, unset bool)) (holds, fails bool) {
	switch e := expr.(type) {
	case *constraint.NotExpr:
		holds, fails = outcomes(e.X, has)
		return fails, holds
	case *constraint.AndExpr:
		if holds, fails = outcomes(e.X, has); !holds {
			return false, true
		}
		holds, yFails := outcomes(e.Y, has)
		return holds, fails || yFails
	case *constraint.OrExpr:
		if holds, fails = outcomes(e.X, has); !fails {
			return true, false
		}
		yHolds, fails := outcomes(e.Y, has)
		return holds || yHolds, fails
	}
	return has(expr.String())
}
