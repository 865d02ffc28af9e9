package scan

import (
	"bytes"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// A language is a kind of file that the preprocessor reads.
type language int

const (
	notNative language = iota
	assembly           // for Go's assembler
	header             // for that or for C
	cSource            // for cgo's compilers
)

func languageOf(name string) language {
	switch path.Ext(name) {
	case ".s":
		return assembly
	case ".h", ".hh", ".hpp", ".hxx":
		return header
	case ".c", ".cc", ".cpp", ".cxx", ".m", ".S", ".sx":
		return cSource
	}
	return notNative
}

// An asmFile is what matters here of an assembly file, a header or a C file.
// Both sides of every #ifdef count, as every build tag does.
type asmFile struct {
	mentions []mention       // includes and symbols
	defines  map[string]bool // macros
	words    []asmWord       // the other identifiers, each once
	isC      bool            // it has what Go's assembler would refuse
}

func (f asmFile) size() int { return sizeOf(f.mentions) + len(f.defines) + len(f.words) }

// An asmWord is an identifier that may turn out to be a macro.
type asmWord struct {
	text string
	at   spot
	// invoked means that it opens a statement and cannot be an instruction:
	// a parenthesis follows at once, or it has an underscore.
	invoked bool
	tested  bool // only #ifdef or #ifndef names it, as they do the guard around an #include
}

// In Go's assembly these two stand for the dot and the slash of a symbol.
const (
	middleDot     = "\u00B7"
	divisionSlash = "\u2215"
)

var symbolSpelling = strings.NewReplacer(middleDot, ".", divisionSlash, "/")

type asmReader struct {
	asmFile
	src    []byte
	at     int
	where  locator
	seen   map[string]int  // an identifier's index in words, or a symbol's in mentions
	last   []byte          // the identifier before the present one
	dotted bool            // the present one is a symbol
	params map[string]bool // of the macro that is being defined
	fault  *fault
}

// An asmScratch is what a reader would otherwise grow from nothing for each file.
type asmScratch struct {
	seen  map[string]int
	words []asmWord
}

var asmScratches = sync.Pool{New: func() any { return &asmScratch{seen: map[string]int{}} }}

func parseAsm(name string, src []byte) (asmFile, *fault) {
	r := asmReader{src: src, at: len(src) - len(trimBOM(src)), where: locator{src: src}}
	scratch := asmScratches.Get().(*asmScratch)
	r.seen, r.words = scratch.seen, scratch.words[:0]
	r.defines, r.isC = map[string]bool{}, languageOf(name) == cSource
	if i := bytes.IndexByte(src, 0); i >= 0 {
		r.fail(i, "it holds a NUL byte: save it as UTF-8")
	}
	opensLine, opensStatement := true, true
	for r.skipBlanks(); r.at < len(src) && r.fault == nil; r.skipBlanks() {
		start, c := r.at, src[r.at]
		if id := r.identifier(); len(id) > 0 {
			r.note(id, start, opensStatement, false)
			r.last = id
			opensLine, opensStatement = false, false
			continue
		}
		r.at++
		wasOpen := opensLine
		opensLine, opensStatement = c == '\n', c == '\n' || c == ';' || c == ':'
		switch {
		case c == '\n':
			r.params = nil
		case c == '#' && wasOpen:
			opensStatement = r.directive()
		case c == '"' || c == '\'':
			r.skipQuoted(c)
		case c == '{':
			r.isC = true
		case '0' <= c && c <= '9':
			for r.at < len(src) && isWordByte[src[r.at]] { // as in 0xFF
				r.at++
			}
		}
	}
	if r.fault != nil {
		return asmFile{}, r.fault
	}
	if ordinary := 1 << 11; len(r.seen) < ordinary { // a large map is slow to clear
		scratch.words, r.words = r.words, slices.Clone(r.words)
		clear(scratch.seen)
		asmScratches.Put(scratch)
	}
	return r.asmFile, nil
}

func (r *asmReader) fail(offset int, msg string) {
	if r.fault == nil {
		r.fault = &fault{r.where.spot(offset), "cannot read the file's uses: " + msg}
	}
}

func (r *asmReader) follows(s string) bool { return bytes.HasPrefix(r.src[r.at:], []byte(s)) }

// skipBlanks passes spaces, comments, and line ends that a backslash escapes.
func (r *asmReader) skipBlanks() {
	escaped := false // Go's assembler allows a comment between the backslash and the line's end
	for r.at < len(r.src) {
		switch c := r.src[r.at]; {
		case c == ' ' || c == '\t' || c == '\r':
			r.at++
		case c == '\\' || c == '\n' && escaped:
			escaped = c == '\\'
			r.at++
		case c == '/' && r.follows("//"):
			if i := bytes.IndexByte(r.src[r.at:], '\n'); i >= 0 {
				r.at += i
			} else {
				r.at = len(r.src)
			}
		case c == '/' && r.follows("/*"):
			i := bytes.Index(r.src[r.at+2:], []byte("*/"))
			if i < 0 {
				r.fail(r.at, "comment not terminated")
				r.at = len(r.src)
				return
			}
			r.at += i + len("/**/")
		default:
			return
		}
	}
}

// skipQuoted passes the rest of a literal, which ends with its line at the latest.
func (r *asmReader) skipQuoted(quote byte) {
	for r.at < len(r.src) && r.src[r.at] != '\n' {
		c := r.src[r.at]
		if r.at++; c == quote {
			return
		}
		if c == '\\' && r.at < len(r.src) {
			r.at++
		}
	}
}

var isWordByte = func() (is [256]bool) {
	for c := range rune(utf8.RuneSelf) {
		is[c] = c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c)
	}
	return is
}()

// identifier reads one if it is next.
func (r *asmReader) identifier() []byte {
	start := r.at
	if start == len(r.src) || r.src[start] < 'A' { // punctuation, or a number
		return nil
	}
	r.dotted = false
	inPath := false // after a slash, and before the dot
	for r.at < len(r.src) {
		if c := r.src[r.at]; c < utf8.RuneSelf {
			if !isWordByte[c] && (c != '-' || !inPath) {
				break
			}
			r.at++
			continue
		}
		c, size := utf8.DecodeRune(r.src[r.at:])
		if r.follows(middleDot) || r.follows(divisionSlash) {
			inPath = r.follows(divisionSlash)
			r.dotted = r.dotted || !inPath
		} else if !unicode.IsLetter(c) && !unicode.IsDigit(c) {
			break
		}
		r.at += size
	}
	if r.at-start > maxNameSize || len(r.seen)+len(r.defines)+len(r.params) > maxWords {
		r.fail(start, fmt.Sprintf("it has an identifier longer than the limit of %d bytes, or more than the limit of %d different ones", maxNameSize, maxWords))
		return nil
	}
	return r.src[start:r.at]
}

func (r *asmReader) mention(means Means, text string, offset int) {
	if msg := tooMuch(len(r.mentions), text); msg != "" {
		r.fail(offset, msg)
	}
	r.mentions = append(r.mentions, mention{text: text, at: r.where.spot(offset), means: means})
}

// note records an identifier that has just been read.
func (r *asmReader) note(id []byte, start int, opensStatement, tested bool) {
	if r.params[string(id)] {
		return
	}
	if r.dotted {
		r.noteSymbol(id, start)
		return
	}
	invoked := opensStatement && !r.follows(":") && (r.follows("(") || bytes.IndexByte(id, '_') >= 0)
	if i, ok := r.seen[string(id)]; ok {
		w := &r.words[i]
		if w.invoked = w.invoked || invoked; w.tested && !tested {
			w.at, w.tested = r.where.spot(start), false
		}
		return
	}
	text := string(id)
	r.isC = r.isC || text == "typedef" || text == "extern" || text == "void"
	r.seen[text] = len(r.words)
	r.words = append(r.words, asmWord{text, r.where.spot(start), invoked, tested})
}

func (r *asmReader) noteSymbol(id []byte, start int) {
	if bytes.HasPrefix(id, []byte(middleDot)) {
		return // of the file's own package
	}
	i, ok := r.seen[string(id)]
	if !ok {
		i, r.seen[string(id)] = len(r.mentions), len(r.mentions)
		r.mention(Symbol, symbolSpelling.Replace(string(id)), start)
	}
	switch string(r.last) {
	case "TEXT", "DATA", "GLOBL":
		r.mentions[i].defines = true
	}
}

// directive reads what follows a "#", and reports whether a statement may begin next.
func (r *asmReader) directive() bool {
	r.skipBlanks()
	keyword := string(r.identifier())
	r.skipBlanks()
	switch keyword {
	case "include":
		r.include()
	case "define":
		r.define()
		return true
	case "ifdef", "ifndef":
		start := r.at
		if id := r.identifier(); len(id) > 0 {
			r.note(id, start, false, true)
		}
	case "if", "elif", "pragma":
		r.isC = true
	}
	return false
}

func (r *asmReader) include() {
	start := r.at
	if !r.follows(`"`) {
		// C may include <file>, or what a macro names.
		if r.follows("<") || len(r.identifier()) > 0 {
			r.isC = true
		} else {
			r.fail(start, "expected a file name after #include")
		}
		return
	}
	r.at++
	r.skipQuoted('"')
	quoted := string(r.src[start:r.at])
	name, err := strconv.Unquote(quoted)
	if err != nil && len(quoted) > 2 && strings.HasSuffix(quoted, `"`) {
		name = quoted[1 : len(quoted)-1] // in C a backslash is no escape here
	}
	if name == "" {
		r.fail(start, "malformed file name after #include")
		return
	}
	r.mention(Include, strings.ReplaceAll(name, `\`, "/"), start)
}

func (r *asmReader) define() {
	name := r.identifier()
	if len(name) == 0 {
		r.fail(r.at, "expected a name after #define")
		return
	}
	r.defines[string(name)] = true
	if !r.follows("(") {
		return
	}
	r.params = map[string]bool{}
	for r.fault == nil && (r.follows("(") || r.follows(",")) {
		r.at++
		r.skipBlanks()
		r.params[string(r.identifier())] = true
		r.skipBlanks()
	}
	if r.follows(")") {
		r.at++
	}
}
