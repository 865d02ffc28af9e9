// Package plain reads the files that people write by hand, however an editor
// saved them: with a byte-order mark, in UTF-16 or UTF-32, and with any line ends.
// It also keeps their words from being taken for commands when we print them.
package plain

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Encoding tells the encoding by its byte-order mark or, for UTF-16 without one,
// by the zero half of a first ASCII character. The mark is decoded like any
// other character, so decoding and encoding again gives back the same bytes.
func Encoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xFF\xFE"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xFE\xFF"), len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return encoding.Nop
}

// Text returns data as UTF-8 with no byte-order mark, and with "\n" for each
// line end. Bytes of a legacy code page pass through unchanged.
func Text(data []byte) ([]byte, error) {
	text, err := Encoding(data).NewDecoder().Bytes(data)
	if err != nil {
		return nil, err
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, errors.New("not a text file: it holds a NUL byte")
	}
	text = bytes.TrimLeft(text, "\uFEFF")
	if bytes.IndexByte(text, '\r') < 0 {
		return text, nil
	}
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(text, []byte("\r"), []byte("\n")), nil
}

// Source is [Text] as the assembler wants it: all in UTF-8, with a plain space
// for each no-break space, and with a newline at its end.
func Source(data []byte) (string, error) {
	data, err := Text(data)
	if err != nil {
		return "", err
	}
	// Outside comments, assembly needs one character beyond ASCII: the middle
	// dot. So bytes that are not UTF-8 need no more than a guess at their code page.
	const eastAsianDot = "\xa1\xa4"
	var text strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if bytes.HasPrefix(data, []byte(eastAsianDot)) {
			r, size = '·', len(eastAsianDot)
		} else if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		if r == '\u00a0' {
			r = ' '
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return strings.TrimSuffix(text.String(), "\n") + "\n", nil
}

// DropLines returns data without the lines of the given numbers, as [Text] would count them from 1.
// The rest keeps its encoding and its line ends.
func DropLines(data []byte, numbers map[int]bool) ([]byte, error) {
	enc := Encoding(data)
	text, err := enc.NewDecoder().Bytes(data)
	if err != nil {
		return nil, err
	}
	var kept []byte
	for number := 1; len(text) > 0; number++ {
		end := len(text)
		if i := bytes.IndexAny(text, "\r\n"); i >= 0 && bytes.HasPrefix(text[i:], []byte("\r\n")) {
			end = i + 2
		} else if i >= 0 {
			end = i + 1
		}
		if !numbers[number] {
			kept = append(kept, text[:end]...)
		}
		text = text[end:]
	}
	return enc.NewEncoder().Bytes(kept)
}
