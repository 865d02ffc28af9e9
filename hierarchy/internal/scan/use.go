package scan

import (
	"bytes"
	"fmt"
	"go/token"
	"net/url"
	"strings"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
)

// A Means is a way in which one package can use another.
type Means uint8

// The means.
const (
	Import Means = iota
	Linkname
	Include
	Macro
	Symbol
)

func (m Means) String() string {
	return [...]string{"import", "linkname", "include", "macro", "symbol"}[m]
}

// trait returns the trait by which all uses of this means can be exempt, or 0.
func (m Means) trait() rule.Traits {
	return [...]rule.Traits{Linkname: rule.Linkname, Include: rule.Include, Symbol: 0}[m]
}

// A Use is the first place at which a file names something of another package.
type Use struct {
	File   string
	Target *Target
	Name   string              // the symbol, header or macro; empty for an import
	Builds *gobuild.Constraint // those that compile its file
	Means  Means
	Traits rule.Traits
	Exempt bool // from every rule: only [Tree.Follow] finds such a use

	inMain  bool   // its file is of package main
	defines bool   // assembly gives the symbol its contents
	local   string // a linkname's own name for the symbol
	at      spot
}

// Pos says where the use stands.
func (u Use) Pos() token.Position { return u.at.in(u.File) }

// Exported reports whether a package's importers get the file with this use.
// They get no test, no ignored file and no program.
func (u Use) Exported() bool { return u.Traits&(rule.InTest|rule.Ignored) == 0 && !u.inMain }

// A Target is a package that is used, in the project or outside it.
type Target struct {
	ImportPath string
	Dir        string   // empty outside the project
	Package    *Package // nil if Dir holds none, for one before code is generated
}

// String names a package of the project by its folder, and any other by its import path.
func (t *Target) String() string {
	if t.Package != nil {
		return t.Dir
	}
	return t.ImportPath
}

// A spot is a line and a column in bytes, both from 1.
type spot struct{ line, column int32 }

func (s spot) in(file string) token.Position {
	return token.Position{Filename: file, Line: int(s.line), Column: int(s.column)}
}

// A locator turns offsets into spots. It is fast when they come in order.
type locator struct {
	src                    []byte
	offset, lines, lineTop int
}

func (l *locator) spot(offset int) spot {
	if offset < l.offset {
		*l = locator{src: l.src}
	}
	passed := l.src[l.offset:offset]
	if i := bytes.LastIndexByte(passed, '\n'); i >= 0 {
		l.lines += bytes.Count(passed, []byte("\n"))
		l.lineTop = l.offset + i + 1
	}
	l.offset = offset
	return spot{int32(l.lines + 1), int32(offset - l.lineTop + 1)}
}

// A mention is a use as it is written, before it is traced to a package.
type mention struct {
	text    string
	local   string // see Use
	at      spot
	means   Means
	defines bool // see Use
}

// Limits on one source file, so that what is kept of it is small beside its text.
const (
	maxMentions = 1 << 16
	maxWords    = 1 << 20 // different identifiers, in assembly
	maxNameSize = 4096
)

// MaxTreeSize bounds the mentions and words of all files together, as each is
// kept. It is 1<<22, or less under a limit on memory.
func MaxTreeSize() int { return room() / 64 }

// PastLimit words the refusal of a project that has more of something than limit, which is a share of [MaxTreeSize].
func PastLimit(what string, limit int) string {
	msg := fmt.Sprintf("the project has more %s than the limit of %d: ", what, limit)
	if room() < MaxFileSize {
		msg += "raise ulimit -v, or "
	}
	return msg + "give its parts rule files of their own"
}

// sizeOf counts mentions towards [MaxTreeSize]. A long name takes the room of several.
func sizeOf(mentions []mention) (size int) {
	for _, m := range mentions {
		size += 1 + (len(m.text)+len(m.local))/128
	}
	return size
}

// tooMuch says why a file that has count mentions cannot have one more, or returns "".
func tooMuch(count int, text string) string {
	switch {
	case count >= maxMentions:
		return fmt.Sprintf("it has more imports, linknames, includes and symbols than the limit of %d", maxMentions)
	case len(text) > maxNameSize:
		return fmt.Sprintf("a name is longer than the limit of %d bytes", maxNameSize)
	}
	return ""
}

// symbolPackage returns the import path in a linker symbol such as
// gopkg.in/yaml%2ev3.(*Node).Decode, or "" if it has none.
func symbolPackage(symbol string) string {
	symbol = strings.TrimLeft(strings.TrimPrefix(symbol, "type:"), "*")
	if i := strings.IndexAny(symbol, "([:"); i >= 0 {
		symbol = symbol[:i]
	}
	last := strings.LastIndexByte(symbol, '/') + 1
	dot := strings.IndexByte(symbol[last:], '.')
	if dot < 0 {
		return ""
	}
	escaped := symbol[:last+dot]
	if importPath, err := url.PathUnescape(escaped); err == nil {
		return importPath
	}
	return escaped
}
