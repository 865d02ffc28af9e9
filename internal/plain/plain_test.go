package plain

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestSourceReadsAlikeHoweverItWasSaved(t *testing.T) {
	const clean = "#define F \\\n\tCALL ·f(SB)\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, simplifiedchinese.GBK,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, typed := range []string{clean, strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "\n", "\r"), strings.TrimSpace(clean)} {
			saved, err := e.NewEncoder().Bytes([]byte(typed))
			require.NoError(t, err)
			text, err := Source(saved)
			require.NoError(t, err)
			assert.Equal(t, clean, text, "%v: %q", e, typed)
		}
	}
}

func TestOnlySourceMendsStrayBytesAndSpaces(t *testing.T) {
	saved := []byte("caf\xe9\u00a0x")
	text, err := Text(saved)
	require.NoError(t, err)
	assert.Equal(t, saved, text)
	source, err := Source(saved)
	require.NoError(t, err)
	assert.Equal(t, "café x\n", source)
}

func TestABinaryFileIsRefused(t *testing.T) {
	_, err := Source([]byte("\x7fELF\x00\x00"))
	assert.ErrorContains(t, err, "not a text file")
}

func TestLineLeavesNothingForATerminalOrARunnerToActOn(t *testing.T) {
	for text, want := range map[string]string{
		"plain, é ##1 [x]":         "plain, é ##1 [x]",
		"a\r\n\x1b[2Jb\x7f\u0085c": "a [2Jb c",
		"a\u202eb\u2028c\x9b":      "a b c\uFFFD",
		"###[error] ##vso[task]":   "### [error] ## vso[task]",
	} {
		assert.Equal(t, want, Line(text))
	}
}
