package scan

import (
	"bytes"
	"cmp"
	"go/scanner"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
)

// A goFile is what matters here of a Go source file.
type goFile struct {
	clause   spot // of the package clause
	isMain   bool
	mentions []mention
}

func (f goFile) size() int { return sizeOf(f.mentions) }

// goReader reads tokens, not a syntax tree, so that a mistake in one
// declaration hides nothing in the others.
type goReader struct {
	goFile
	src     []byte
	where   locator
	start   int // where the scanner begins
	file    *token.File
	scanner scanner.Scanner
	fault   *fault // the scanner's first complaint
	excess  *fault // a limit that the file has passed
	cgoEnd  int    // where the last import "C" stands

	offset int // the current token
	tok    token.Token
	lit    string
}

// newTokenFile returns a file to which a scanner adds no lines, since its last
// one is there already. Their table could be many times the size of the text.
func newTokenFile(src []byte) *token.File {
	f := token.NewFileSet().AddFile("", -1, len(src))
	f.AddLine(len(src) - 1)
	f.AddLineColumnInfo(len(src)-1, "", 1, 1)
	return f
}

// builds narrows the builds that compile the file, if it needs cgo.
func (f goFile) builds(c *gobuild.Constraint) *gobuild.Constraint {
	if slices.ContainsFunc(f.mentions, func(m mention) bool { return m.means == Import && m.text == "C" }) {
		return c.AndTag("cgo")
	}
	return c
}

// head reads the package clause and the imports, and returns where they end.
func (r *goReader) head(src []byte) (body int, _ *fault) {
	*r = goReader{src: src, where: locator{src: src}, start: proseSize(src)}
	r.file = newTokenFile(src[r.start:])
	r.scanner.Init(r.file, src[r.start:], func(pos token.Position, msg string) {
		if r.fault == nil {
			r.fault = r.faultAt(r.start+pos.Offset, msg)
		}
	}, scanner.ScanComments)

	if r.next(); r.tok != token.PACKAGE {
		return 0, r.expected("a package clause")
	}
	r.clause = r.where.spot(r.offset)
	if r.next(); r.tok != token.IDENT {
		return 0, r.expected("a package name")
	}
	r.isMain = r.lit == "main"
	if r.next(); r.tok != token.SEMICOLON {
		return 0, r.expected("the end of the package clause")
	}
	for r.tok == token.SEMICOLON {
		if body = r.offset; r.fault != nil {
			return 0, r.fault
		}
		if r.next(); r.tok == token.IMPORT {
			if f := r.importDecl(); f != nil {
				return 0, f
			}
		}
	}
	return body, nil
}

func parseGo(_ string, src []byte) (goFile, *fault) {
	var r goReader
	body, f := r.head(src)
	if f != nil {
		return goFile{}, f
	}

	// Most files have nothing more to give, and a search for bytes shows that
	// far sooner than tokens do. An import down here is illegal, but it counts.
	lateImport := lastIndex(src[body:], "\ni", "mport")
	if lateImport >= 0 && r.fault != nil {
		return goFile{}, r.fault // an open comment, say, has swallowed it
	}
	end := body + 1 + max(lateImport, lastIndex(src[body:], ":lin", "kname"))
	if lateImport < 0 {
		r.skim(end)
	}
	for lateImport >= 0 && r.tok != token.EOF && r.offset <= end {
		if r.tok == token.IMPORT {
			r.importDecl() // a mistake here is one "further down"
		} else {
			r.next()
		}
	}
	if r.excess != nil {
		return goFile{}, r.excess
	}
	return r.goFile, nil
}

// proseSize returns the size of the line comments that open src, such as a licence
// and a package's documentation. The scanner would decode and copy each.
func proseSize(src []byte) (size int) {
	for line := range bytes.Lines(src) {
		if line[0] != '\n' && !bytes.HasPrefix(line, []byte("//")) || bytes.HasPrefix(line, []byte(linkname)) {
			break
		}
		size += len(line)
	}
	return size
}

// lastIndex is bytes.LastIndex of head+tail, by way of Index. That has the vector
// instructions, and is the faster the rarer tail's first byte is.
func lastIndex(s []byte, head, tail string) int {
	last := -1
	for at := 0; ; at += len(tail) {
		i := bytes.Index(s[at:], []byte(tail))
		if i < 0 {
			return last
		}
		if at += i; bytes.HasSuffix(s[:at], []byte(head)) {
			last = at - len(head)
		}
	}
}

// next moves to the next token, and notes the directives on the way.
func (r *goReader) next() {
	for {
		if r.excess != nil {
			r.tok = token.EOF
			return
		}
		var pos token.Pos
		pos, r.tok, r.lit = r.scanner.Scan()
		r.offset = r.start + r.file.Offset(pos)
		if r.tok != token.COMMENT {
			return
		}
		if strings.HasPrefix(r.lit, linkname) {
			r.directive(r.lit, r.offset)
		}
	}
}

const linkname = "//go:linkname"

func (r *goReader) directive(comment string, offset int) {
	if !r.admit(comment, offset) {
		return
	}
	// With one argument, the directive only offers a symbol to others.
	if fields := strings.Fields(comment); len(fields) >= 3 {
		r.mention(mention{text: fields[2], local: fields[1], means: Linkname}, offset)
	}
}

// skim notes the directives from the present token up to end. It tells only
// comments and literals from the rest, which is far quicker than making tokens.
func (r *goReader) skim(end int) {
	src := r.src
	past := func(from int, closer string) int {
		if i := bytes.Index(src[from:], []byte(closer)); i >= 0 {
			return from + i + len(closer)
		}
		return len(src)
	}
	for at := r.offset; at < end && r.excess == nil; {
		start := at
		switch at++; src[start] {
		case '`':
			at = past(at, "`")
		case '"', '\'':
			for escaped := false; at < len(src) && src[at] != '\n' && (escaped || src[at] != src[start]); at++ {
				escaped = !escaped && src[at] == '\\'
			}
			at++
		case '/':
			if rest := src[start:]; bytes.HasPrefix(rest, []byte("/*")) {
				at = past(at+1, "*/")
			} else if bytes.HasPrefix(rest, []byte("//")) {
				if at = past(at, "\n"); bytes.HasPrefix(rest, []byte(linkname)) {
					r.directive(string(src[start:at]), start)
				}
			}
		}
	}
}

// importDecl reads from the keyword to the token after the declaration.
func (r *goReader) importDecl() *fault {
	if r.next(); r.tok != token.LPAREN {
		if f := r.importSpec(); f != nil {
			return f
		}
	} else {
		for r.next(); r.tok != token.RPAREN; {
			if f := r.importSpec(); f != nil {
				return f
			}
			if r.tok == token.SEMICOLON {
				r.next()
			} else if r.tok != token.RPAREN {
				return r.expected(`a new line or ")"`)
			}
		}
		r.next()
	}
	if r.tok != token.SEMICOLON {
		return r.expected("the end of the import declaration")
	}
	return nil
}

func (r *goReader) importSpec() *fault {
	if r.tok == token.IDENT || r.tok == token.PERIOD {
		r.next()
	}
	if !r.admit(r.lit, r.offset) {
		return r.excess
	}
	importPath, err := strconv.Unquote(r.lit)
	if r.tok != token.STRING || err != nil {
		return r.expected("an import path")
	}
	if importPath == "" || strings.ContainsFunc(importPath, illegalInImport) {
		return r.faultAt(r.offset, "invalid import path "+strconv.Quote(importPath))
	}
	if importPath == "C" {
		r.preamble()
	}
	r.mention(mention{text: importPath, means: Import}, r.offset)
	r.next()
	return nil
}

// illegalInImport is the restriction that the language lets a compiler make, and gc does.
func illegalInImport(r rune) bool {
	return !unicode.IsGraphic(r) || unicode.IsSpace(r) || strings.ContainsRune("!\"#$%&'()*,:;<=>?[\\]^`{|}\uFFFD", r)
}

var cgoInclude = regexp.MustCompile(`(?m)^[ \t]*(?://|/\*)?[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"`)

// preamble notes the headers that the comments before import "C" include.
func (r *goReader) preamble() {
	start := r.cgoEnd
	r.cgoEnd = r.offset
	for _, m := range cgoInclude.FindAllSubmatchIndex(r.src[start:r.offset], maxMentions+1) {
		r.mention(mention{text: string(r.src[start+m[2] : start+m[3]]), means: Include}, start+m[2]-1)
	}
}

func (r *goReader) mention(m mention, offset int) {
	if r.admit(m.text, offset) {
		m.at = r.where.spot(offset)
		if r.mentions == nil {
			r.mentions = make([]mention, 0, 6) // enough for most files
		}
		r.mentions = append(r.mentions, m)
	}
}

// admit reports whether the file is still within its limits with one more mention.
func (r *goReader) admit(text string, offset int) bool {
	if msg := tooMuch(len(r.mentions), text); msg != "" && r.excess == nil {
		r.excess = r.faultAt(offset, msg)
	}
	return r.excess == nil
}

// expected prefers the scanner's complaint, which is nearer to the cause.
func (r *goReader) expected(what string) *fault {
	return cmp.Or(r.excess, r.fault, r.faultAt(r.offset, "expected "+what))
}

func (r *goReader) faultAt(offset int, msg string) *fault {
	return &fault{r.where.spot(offset), "cannot read the imports: " + msg}
}
