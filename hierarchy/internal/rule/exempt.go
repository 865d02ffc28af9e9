package rule

import (
	"path"
	"slices"
	"strings"
)

// Traits is a set of facts about a use, by which it can be exempt.
type Traits uint8

// The traits.
const (
	InTest    Traits = 1 << iota // its file's name ends in _test.go
	Generated                    // its file has the header "Code generated ... DO NOT EDIT."
	Ignored                      // its file needs the build tag "ignore"
	Assembly                     // its file is assembly, or a header for that
	Linkname                     // it is a go:linkname
	Include                      // it is an #include line, and not a macro that comes through one
)

var traitNames = map[string]Traits{
	"tests": InTest, "generated": Generated, "ignored": Ignored, "assembly": Assembly, "linknames": Linkname, "includes": Include,
}

// An Exemption says which uses do not count. The zero value exempts none.
type Exemption struct {
	traits   Traits
	patterns []Name
}

func (e *Exemption) add(other Exemption) {
	e.traits, e.patterns = e.traits|other.traits, append(e.patterns, other.patterns...)
}

func (e Exemption) isEmpty() bool { return e.traits == 0 && e.patterns == nil }

// exemption parses the list after "exempt".
func (p *parser) exemption(words []word) (e Exemption) {
	lists, joints, ok := p.lists(words)
	if !ok || !p.folders(lists[0]) {
		return e
	}
	if len(joints) > 0 {
		p.fail(joints[0].pos, "syntax error: unexpected %q in a list of file patterns", joints[0].text)
		return e
	}
	for _, n := range lists[0] {
		if trait := traitNames[n.Path]; trait != 0 && n.bare() {
			e.traits |= trait
			continue
		}
		if !n.Tree && !strings.ContainsAny(path.Base(n.Path), ".*?[") {
			p.fail(n.Pos, `%s exempts no source file: write "tests", "generated", "ignored", "assembly", "includes" or "linknames", `+
				"a pattern such as *.pb.go, or %s/... for a tree", n, n.Path)
		}
		for segment := range strings.SplitSeq(n.Path, "/") {
			if _, err := path.Match(segment, ""); err != nil {
				p.fail(n.Pos, "syntax error: malformed file pattern %s", n)
			} else if strings.Contains(segment, "**") {
				p.fail(n.Pos, `syntax error: "**" in %s: write *.go for files in any folder, or dir/... for a tree`, n)
			}
		}
		e.patterns = append(e.patterns, n)
	}
	return e
}

// Covers reports whether a use with those traits does not count in file, which
// is named relative to the document.
func (e Exemption) Covers(file string, traits Traits) bool {
	return e.traits&traits != 0 || slices.ContainsFunc(e.patterns, func(n Name) bool {
		if n.Tree {
			return n.holds(path.Dir(file))
		}
		return strings.Contains(n.Path, "/") && glob(n.Path, file) || glob(n.Path, path.Base(file))
	})
}

// CoversTree reports whether nothing counts in dir or below it.
func (e Exemption) CoversTree(dir string) bool {
	return slices.ContainsFunc(e.patterns, func(n Name) bool { return n.Tree && n.holds(dir) })
}

// holds reports whether the name, as a file pattern, matches dir or a folder above it.
func (n Name) holds(dir string) bool {
	for above := range ancestors(dir) {
		if glob(n.Path, above) {
			return true
		}
	}
	return false
}

func glob(pattern, name string) bool {
	ok, _ := path.Match(pattern, name) // exemption has checked the pattern
	return ok
}
