package plain

import (
	"strings"
	"unicode"
)

// IsControl reports whether a terminal or a log may act on r, and not show it: a control
// character, a separator of lines, or a mark that changes the direction of text.
func IsControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// The runners of GitHub and Azure take these for the start of a command, anywhere in a line.
var markers = strings.NewReplacer("##[", "## [", "##vso[", "## vso[")

// Line returns s as one line that a terminal or a CI runner only shows. Each run of
// control characters becomes a space, and a space breaks each runner's marker.
func Line(s string) string {
	if s = strings.ToValidUTF8(s, "\uFFFD"); strings.ContainsFunc(s, IsControl) {
		s = strings.Join(strings.FieldsFunc(s, IsControl), " ")
	}
	if strings.Contains(s, "##") {
		s = markers.Replace(s)
	}
	return s
}
