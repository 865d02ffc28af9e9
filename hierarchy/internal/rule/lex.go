package rule

import (
	"go/token"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/featherweight/featherweight/hierarchy/internal/doc"
)

// A word is a name, or an operator: "<", "!<", ",", "=" or a keyword.
type word struct {
	text     string
	operator bool
	quoted   bool
	pos      token.Position
}

func (w word) is(operator string) bool { return w.operator && w.text == operator }

// isAdverb reports whether w is a keyword that needs nothing after it.
func (w word) isAdverb() bool { return w.is(string(Anywhere)) || w.is(string(Directly)) }

// wantsMore reports whether a statement cannot end after words.
func wantsMore(words []word) bool {
	return len(words) > 0 && words[len(words)-1].operator && !words[len(words)-1].isAdverb()
}

// appendWord adds w to a statement. Two names never stand side by side, so a keyword
// is one only where the statement could end, and anywhere else it is a folder.
func appendWord(words []word, w word) []word {
	switch w.text {
	case "only", "uses", "except", "anywhere", "directly", "on", "exempt", "because":
		w.operator = !w.quoted && len(words) > 0 && !wantsMore(words)
	}
	return append(words, w)
}

// IsBlank is [unicode.IsSpace], with the invisible characters that come along with pasted text.
func IsBlank(r rune) bool {
	return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
}

func endsWord(r rune) bool { return IsBlank(r) || strings.ContainsRune(`<>!=,;#"`, r) }

// lex splits a line into words. It stops at the first fault, which it reports.
func (p *parser) lex(line doc.Line) (words []word, ok bool) {
	for rest := line.Text; ; {
		rest = strings.TrimLeftFunc(rest, IsBlank)
		if rest == "" || rest[0] == '#' {
			return words, true
		}
		w := word{pos: token.Position{Filename: File, Line: line.Number, Column: line.Column + len(line.Text) - len(rest)}}
		size := strings.IndexFunc(rest, endsWord)
		if size < 0 {
			size = len(rest)
		}
		switch {
		case size > 0:
			w.text = rest[:size]
			if !utf8.ValidString(w.text) {
				return nil, p.fail(w.pos, "%q is not UTF-8: save the file as UTF-8", w.text)
			}
		case rest[0] == '<' || rest[0] == ',' || rest[0] == '=' && len(words) == 1:
			w.text, w.operator, size = rest[:1], true, 1
		case strings.HasPrefix(rest, "!<"):
			w.text, w.operator, size = "!<", true, 2
		case rest[0] == '"':
			quoted, err := strconv.QuotedPrefix(rest)
			if err != nil {
				return nil, p.fail(w.pos, "syntax error: a quoted name or reason must be a Go string")
			}
			w.text, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
			w.quoted, size = true, len(quoted)
		default:
			return nil, p.fail(w.pos, `syntax error: unexpected %q: the operators are "<", "!<" and ","`, rest[:1])
		}
		words, rest = append(words, w), rest[size:]
	}
}
