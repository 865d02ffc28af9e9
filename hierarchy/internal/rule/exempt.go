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
	Include                      // it is an #include line, or a macro that is only tested, as the guard around one is
)

var traitNames = map[string]Traits{
	"tests": InTest, "generated": Generated, "ignored": Ignored, "assembly": Assembly, "linknames": Linkname, "includes": Include,
}

// An Exemption says which uses do not count. Nil exempts none.
type Exemption []exempted

// An exempted is one list after "exempt".
type exempted struct{ files, except fileSet }

type fileSet struct {
	traits   Traits
	patterns []Name
}

// Unshipped exempts the files that go into no program: tests, and those that need the tag "ignore".
var Unshipped = Exemption{{files: fileSet{traits: InTest | Ignored}}}

// exemption parses the list after "exempt".
func (p *parser) exemption(words []word) Exemption {
	lists, joints, ok := p.lists(words)
	if !ok || !p.folders(slices.Concat(lists[0].names, lists[0].except)) {
		return nil
	}
	if len(joints) > 0 {
		p.fail(joints[0].pos, "syntax error: unexpected %q in a list of file patterns", joints[0].text)
		return nil
	}
	e := exempted{p.fileSet(lists[0].names), p.fileSet(lists[0].except)}
	if e.except.traits&^InTest != 0 { // an exempt file is not opened, so its name must tell
		p.fail(lists[0].except[0].Pos, `only "tests" and file patterns can be exceptions to "exempt"`)
	}
	return Exemption{e}
}

func (p *parser) fileSet(names []Name) (s fileSet) {
	for _, n := range names {
		if trait := traitNames[n.Path]; trait != 0 && n.bare() {
			s.traits |= trait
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
		s.patterns, p.set.FilePatterns = append(s.patterns, n), append(p.set.FilePatterns, n)
	}
	return s
}

// Covers reports whether a use with those traits does not count in file, which
// is named relative to the document.
func (e Exemption) Covers(file string, traits Traits) bool {
	return slices.ContainsFunc(e, func(x exempted) bool { return x.files.has(file, traits) && !x.except.has(file, traits) })
}

func (s fileSet) has(file string, traits Traits) bool {
	return s.traits&traits != 0 || slices.ContainsFunc(s.patterns, func(n Name) bool { return n.MatchFile(file) })
}

// MatchFile reports whether the name, as a pattern after "exempt", matches file.
func (n Name) MatchFile(file string) bool {
	if n.Tree {
		return n.holds(path.Dir(file))
	}
	return strings.Contains(n.Path, "/") && glob(n.Path, file) || glob(n.Path, path.Base(file))
}

// CoversTree reports whether nothing counts in dir or below it.
func (e Exemption) CoversTree(dir string) bool {
	return slices.ContainsFunc(e, func(x exempted) bool {
		return slices.ContainsFunc(x.files.patterns, func(n Name) bool { return n.Tree && n.holds(dir) }) &&
			x.except.traits == 0 && !slices.ContainsFunc(x.except.patterns, func(n Name) bool {
			return n.overlaps(Name{Path: dir, Tree: true}) || strings.ContainsAny(n.Path, "*?[") || !n.Tree && !strings.Contains(n.Path, "/")
		})
	})
}

// CoversShipped reports whether e may cover an import that goes into a program.
func (e Exemption) CoversShipped() bool {
	return slices.ContainsFunc(e, func(x exempted) bool { return x.files.traits&Generated != 0 || x.files.patterns != nil })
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
