package rule

import (
	"fmt"
	"go/token"
	"path"
	"strconv"
	"strings"
	"unicode"
)

// A Name stands for a folder or an import path, or for a whole tree of them.
type Name struct {
	Path   string // clean, with slashes
	Tree   bool   // written with "/..."
	Import bool   // written with "import:", and so never a folder
	Local  bool   // written with "./", and so never a group
	Wild   bool   // a segment is "*"
	Pos    token.Position

	filled bool    // a segment has taken the place of its "*"
	group  *Name   // as a rule wrote it, if the name is one of a group's
	except *[]Name // nil without "except"; a pointer, so that names can be compared
}

const importPrefix = "import:"

// NewName reads a name in any of its spellings.
func NewName(text string, pos token.Position) (Name, error) {
	n := Name{Pos: pos}
	p, isImport := strings.CutPrefix(strings.ReplaceAll(text, `\`, "/"), importPrefix)
	if p == "" {
		return n, fmt.Errorf("empty name %q", text)
	}
	if path.IsAbs(p) || len(p) > 2 && p[1:3] == ":/" {
		return n, fmt.Errorf("%s is absolute: name a folder relative to this file", Quote(text))
	}
	n.Path, n.Import = path.Clean(p), isImport
	n.Local, n.Wild = strings.HasPrefix(p, "./"), strings.Contains("/"+n.Path+"/", "/*/")
	if path.Base(n.Path) == "..." {
		n.Path, n.Tree = path.Dir(n.Path), true
	}
	if strings.Contains(n.Path, "...") {
		return n, fmt.Errorf(`in %s, "..." must be the whole last segment of the name`, Quote(text))
	}
	return n, nil
}

// String spells the name as a rule would.
func (n Name) String() string { return Quote(n.Unquoted()) }

// Unquoted is String without the quotes that an odd name needs.
func (n Name) Unquoted() string {
	s := n.Path
	if n.Tree {
		s += "/..."
	}
	if n.Import {
		s = importPrefix + s
	}
	return s
}

// Written returns the name that stands in the rule: n, or the group that brought n in.
func (n Name) Written() Name {
	if n.group != nil {
		return *n.group
	}
	return n
}

// bare reports whether the name is written as nothing but its path.
func (n Name) bare() bool { return !n.Tree && !n.Import && !n.Local }

// IsStd reports whether the name, on the right of "uses", is the standard library.
func (n Name) IsStd() bool { return n.Path == "std" && n.bare() }

// Match reports whether the name covers p. It compares whole segments.
func (n Name) Match(p string) bool {
	_, ok := n.Bind(p)
	return ok
}

// spans is Match for a name with no "*", and leaves its exceptions aside.
func (n Name) spans(p string) bool {
	if p == n.Path {
		return true
	}
	if !n.Tree || p == "" {
		return false
	}
	if n.Path == "." {
		return p != ".." && !strings.HasPrefix(p, "../")
	}
	rest, ok := strings.CutPrefix(p, n.Path)
	return ok && rest[0] == '/'
}

// Covers reports whether n matches all that other does.
func (n Name) Covers(other Name) bool {
	return !n.Import && n.Match(other.Path) && (n.Tree || !other.Tree)
}

// Quote puts s in Go's quotes, unless it would read as one word without them.
func Quote(s string) string {
	odd := func(r rune) bool {
		return endsWord(r) || !unicode.IsPrint(r) || r == unicode.ReplacementChar || r == '`'
	}
	if s == "" || strings.ContainsFunc(s, odd) {
		return strconv.Quote(s)
	}
	return s
}
