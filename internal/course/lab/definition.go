package lab

import (
	"regexp"
	"strings"
)

// unwritten is the body of a macro that is left to write.
const (
	unwritten = "UNWRITTEN"
	blankBody = " \\\n\t" + unwritten + "\n"
)

// definition matches a macro: the comment above it, its name with any
// parameters, and its body.
func definition(name string) *regexp.Regexp {
	return regexp.MustCompile(`(?m)((?:^//.*\n)*)(^[ \t]*#[ \t]*define[ \t]+` + regexp.QuoteMeta(name) + `\b(?:\([^)\n]*\))?)` +
		`((?:.*\\[ \t]*(?://.*)?\n)*.*\n)`)
}

var definedName = regexp.MustCompile(`(?m)^#define (\w+)`)

// definedIn returns the names that one of the kit's headers defines.
func definedIn(text string) (names []string) {
	for _, m := range definedName.FindAllStringSubmatch(text, -1) {
		names = append(names, m[1])
	}
	return names
}

// lineOf returns the line at which a header defines a macro, or else 0.
func lineOf(text, name string) int {
	at := definition(name).FindStringSubmatchIndex(text)
	if at == nil {
		return 0
	}
	return strings.Count(text[:at[4]], "\n") + 1
}

// blank takes the bodies of the named macros out of a header.
func blank(text string, names ...string) string {
	for _, name := range names {
		text = definition(name).ReplaceAllString(text, "${1}${2}"+blankBody)
	}
	return text
}

// stillBlank returns those of the named macros that a header has yet to write.
func stillBlank(text string, names []string) []string {
	var left []string
	for _, name := range names {
		if m := definition(name).FindStringSubmatch(text); m != nil && strings.Contains(m[3], unwritten) {
			left = append(left, name)
		}
	}
	return left
}

// A statement is an indented line that is neither a directive nor a comment.
var statement = regexp.MustCompile(`^[ \t]+[^\s#/]`)

// cutShort finds the line at which a macro ends for want of a backslash, or
// else returns 0. In rest, the statements that this strands are gone.
func cutShort(text, name string) (line int, rest string) {
	last := lineOf(text, name) - 1
	if last < 0 {
		return 0, text
	}
	lines := strings.Split(text, "\n")
	for ; last < len(lines)-1; last++ {
		if code, _, _ := strings.Cut(lines[last], "//"); !strings.HasSuffix(strings.TrimSpace(code), `\`) {
			break
		}
	}
	for i := last + 1; i < len(lines) && statement.MatchString(lines[i]); i++ {
		line, lines[i] = last+1, ""
	}
	return line, strings.Join(lines, "\n")
}

// lostHeading returns the handout's first line of a macro that the answer has
// dropped, renamed or parted from its parameters, or else "".
func lostHeading(handout, answer string, names []string) string {
	for _, name := range names {
		want, got := definition(name).FindStringSubmatch(handout), definition(name).FindStringSubmatch(answer)
		if want != nil && (got == nil || strings.HasSuffix(got[2], ")") != strings.HasSuffix(want[2], ")")) {
			return want[2]
		}
	}
	return ""
}
