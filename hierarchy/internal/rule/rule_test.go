package rule

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/featherweight/featherweight/hierarchy/internal/fixture"
)

var block = fixture.Document

// meaning spells out what a document allows and forbids.
func meaning(t *testing.T, document string) (lines []string) {
	t.Helper()
	s, faults := Parse([]byte(document))
	require.Empty(t, faults, "%q", document)
	for _, user := range s.Layers {
		for _, used := range s.Layers {
			if user != used && s.Judge(user, used) == nil {
				lines = append(lines, fmt.Sprint(used.Name, " < ", user.Name))
			}
		}
	}
	for _, b := range s.Bans {
		lines = append(lines, fmt.Sprint(b.Targets, " !< ", b.Users))
	}
	return lines
}

func TestRulesReadTheSameHoweverTheyAreSaved(t *testing.T) {
	const rules = "é/b < c, d/...\nos !< c"
	clean := block(rules)
	documents := []string{
		"\uFEFF" + clean,
		strings.ReplaceAll(clean, "\n", "\r\n"),
		strings.ReplaceAll(clean, "\n", "\r"),
		strings.ReplaceAll(clean, "\n", " \t\n\n"),
		strings.ReplaceAll(clean, " ", "\t"),
		strings.ReplaceAll(clean, " ", "\u00A0\u200B"),
		strings.ReplaceAll(clean, " ", ""),
		strings.ReplaceAll(clean, "/", `\`),
		strings.ReplaceAll(clean, "```", "~~~~"),
		strings.TrimSpace(clean),
		"caf\xe9 in Latin-1\n" + clean,
		"1. item\n\n   " + strings.ReplaceAll(clean, "\n", "\n   "),
		"> " + strings.ReplaceAll(clean, "\n", "\n> "),
		"``` Hierarchy title=\"layers\"\n" + rules + "\n```",
		"````md\n" + block("x < y") + "````\n<!--\n" + block("x < y") + "-->\n" + clean,
		block("./é//b/ <# why\n\n\t\"c\",\n  .\\d\\...\\\nos !<\nc # why"),
	}
	for _, enc := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		document, err := enc.NewEncoder().String(clean)
		require.NoError(t, err)
		documents = append(documents, document)
	}
	for _, document := range documents {
		assert.Equal(t, []string{"é/b < c", "é/b < d/...", "[os] !< [c]"}, meaning(t, document), "%q", document)
	}
}

func TestKeywordsAreGoodFolderNames(t *testing.T) {
	assert.Equal(t, []string{"option < exempt", "exempt < strict"}, meaning(t, block("option < exempt\nexempt < strict\noption strict")))
}

func TestBadRulesAreRefusedWithTheirPlaceAndCause(t *testing.T) {
	var tooMany strings.Builder
	for i := range MaxLayers + 1 {
		fmt.Fprintln(&tooMany, i)
	}
	nested, wide := "", "W = a"
	for i := range 1000 {
		nested, wide = nested+fmt.Sprintf("G%d = G%d\n", i, i+1), wide+fmt.Sprint(", ", i)
	}
	wide += "\n"
	builds := ""
	for i := range maxVariants + 1 {
		builds += fmt.Sprintf("a < b on js/wasm+t%d\n", i)
	}
	stairs := ""
	for i := range 40 {
		stairs += strings.Repeat("  ", i) + "- a\n"
	}
	for document, want := range map[string]string{
		stairs:                                         "33:1: quotes or lists nest deeper than the limit of 32",
		"# Title\n":                                    "1:1: no rules: the file has no fenced block",
		"\n" + block("# nothing"):                      "2:1: no rules: the hierarchy block is empty",
		block("a") + "```heirarchy\nb":                 `4:1: block is tagged "heirarchy"`,
		"```hierarchy strict\na":                       `1:1: unexpected "strict" after the tag`,
		block("a < < b"):                               `2:5: syntax error: a name must stand before "<"`,
		block("a\n< b"):                                `3:1: syntax error: a name must stand before "<"`,
		block("a <"):                                   `2:3: syntax error: the block ends after "<"`,
		block("a b < c"):                               `2:3: syntax error: expected "<", "!<" or "," before b`,
		block("a > b"):                                 `2:3: syntax error: unexpected ">"`,
		block("a <= b"):                                `2:4: syntax error: unexpected "="`,
		block("a < b !< c"):                            `2:7: syntax error: "!<" takes a line of its own`,
		block(`"a < b`):                                "2:1: syntax error: a quoted name",
		block("/a"):                                    "2:1: syntax error: /a is absolute",
		block(`C:\a`):                                  `2:1: syntax error: C:\a is absolute`,
		block("a/.../b"):                               `2:1: syntax error: in a/.../b, "..." must be`,
		block("a < import:b"):                          `2:5: syntax error: "import:" may stand only`,
		block("caf\xe9"):                               `2:1: "caf\xe9" is not UTF-8`,
		block("option strcit"):                         "2:8: unknown option strcit",
		block("option strict, x"):                      `2:14: syntax error: unexpected ","`,
		block("exempt a/[x"):                           "2:8: syntax error: malformed file pattern",
		block("exempt **/x.go"):                        `2:8: syntax error: "**"`,
		block("exempt test"):                           `2:8: test exempts no source file: write "tests"`,
		block("exempt *.s, api/gen"):                   `2:13: api/gen exempts no source file`,
		block("exempt a < b"):                          `2:10: syntax error: unexpected "<"`,
		block("a < a"):                                 "2:3: the rules form a cycle: a < a",
		block("a < b < top\nb < c\nc < a"):             "4:3: the rules form a cycle: a < b < c < a",
		block("a only b < c"):                          `2:3: syntax error: "only" takes a line of its own`,
		block("a uses"):                                `2:3: syntax error: the block ends after "uses"`,
		block("import:a uses std"):                     `2:1: syntax error: "import:" may stand only`,
		block("a < b because it is"):                   "2:15: syntax error: a rule ends in one reason",
		block("a < b because “so”"):                    "2:15: syntax error: a rule ends in one reason, in straight double quotes",
		block(`a < b because "so" exempt tests`):       "2:15: syntax error: a rule ends in one reason",
		block("a < b exempt test"):                     "2:14: test exempts no source file",
		block("a exempt tests"):                        `2:1: "exempt" frees the layers of its rule`,
		block("G = a exempt tests"):                    "2:14: a group checks nothing",
		block("G = a\nG = b"):                          "3:1: G is already defined in line 2",
		block("G = H\nH = G\nG < a"):                   "2:1: G is defined by itself",
		block("std = a"):                               `2:1: syntax error: "=" defines one name`,
		block("a/b = c"):                               `2:1: syntax error: "=" defines one name`,
		block(nested + "G0"):                           "258:1: groups nest deeper than the limit of 256",
		block(wide + strings.Repeat("W !< a\n", 1100)): `1050:1: with each group and "*" written out`,
		block("a < b anywhere"):                        `2:7: "anywhere" is for "!<" alone`,
		block("a only b directly"):                     `2:10: "directly" is for "!<" alone`,
		block("a !< b directly anywhere"):              `2:17: a ban holds "directly" or "anywhere", and not both`,
		block("a anywhere !< b"):                       `2:12: syntax error: unexpected "!<": "anywhere" follows the last list`,
		block("a !< b on"):                             `2:8: syntax error: the block ends after "on"`,
		block("a !< b on linux"):                       `2:11: "linux" is no build`,
		block("a !< b on linux/amd64,lean"):            `2:23: "lean" is no build`,
		block("a !< b on linux/amd64 +lean"):           `2:23: syntax error: unexpected "+lean" after "on"`,
		block("a !< b on linux/amd64+"):                `2:11: "" is no build tag`,
		block("a !< b on macos/arm64"):                 `2:11: unknown system "macos"`,
		block("a !< b on js/amd64"):                    `2:11: unknown CPU "amd64" for js, which runs on: wasm`,
		block("a !< b on js/wasm on js/wasm"):          `2:19: syntax error: a rule has "on" only once`,
		block("G = a on js/wasm"):                      `2:10: a group checks nothing: put "on"`,
		block("exempt tests on js/wasm"):               `2:17: syntax error: unexpected "on"`,
		block("exempt a/... except generated"):         `2:21: only "tests" and file patterns can be exceptions`,
		block("a/... except a/x, os !< b"):             `2:19: os is no part of what stands before "except"`,
		block("a/... except a/x, b/... except b/x"):    `2:25: syntax error: a list has one "except"`,
		block("a/x except a/... !< b"):                 `2:12: "except" leaves nothing`,
		block("G = a/... except a/x\n./... except G"):  `3:14: G has an "except" itself`,
		block("s/... except s/*/api !< s/*/web"):       `2:14: the "*" of s/*/api cannot be the rule's own`,
		block("a/... except a/x < b\na/... < c"):       `3:1: a/... is one layer, and line 2 gives it other exceptions`,
		block("a < b\nb < a on js/wasm"):               "3:3: the rules form a cycle",
		block(builds):                                  "18:10: the order names more builds than the limit of 16",
		"abc\x00":                                      "1:1: not a text file",
		strings.Repeat("> - ", 17):                     "1:1: quotes or lists nest deeper than the limit of 32",
		strings.Repeat("a", 1<<20+1):                   "1:1: file is larger than the limit of 1 MiB",
		block(tooMany.String()):                        "16386:1: more layers than the limit",
	} {
		_, faults := Parse([]byte(document))
		if assert.Len(t, faults, 1, want) {
			assert.Contains(t, faults[0].Error(), "HIERARCHY.md:"+want)
		}
	}
}

func TestTheOrderIsTheTransitiveClosureOfItsLines(t *testing.T) {
	const n = 9
	random := rand.New(rand.NewPCG(1, 2))
	cyclic := 0
	for range 300 {
		var below [n][n]bool
		text := "0, 1, 2, 3, 4, 5, 6, 7, 8"
		for range 1 + random.IntN(4) {
			p := random.Perm(n)
			text += fmt.Sprintf("\n%d < %d, %d < %d", p[0], p[1], p[2], p[3])
			below[p[0]][p[1]], below[p[0]][p[2]], below[p[1]][p[3]], below[p[2]][p[3]] = true, true, true, true
		}
		cycle := false
		for k := range n {
			for i := range n * n {
				below[i/n][i%n] = below[i/n][i%n] || below[i/n][k] && below[k][i%n]
			}
			cycle = cycle || below[k][k]
		}
		s, faults := Parse([]byte(block(text)))
		if cycle {
			cyclic++
			require.ErrorContains(t, faults, "cycle", text)
			continue
		}
		require.Empty(t, faults, text)
		for i := range n * n {
			used, user := i/n, i%n
			require.Equal(t, used == user || below[used][user], s.Judge(s.Layers[user], s.Layers[used]) == nil, "%d uses %d in\n%s", user, used, text)
		}
	}
	assert.InDelta(t, 150, cyclic, 120, "both outcomes should be common")
}

func FuzzParse(f *testing.F) {
	f.Add(block("a < b, c/... <\n d # x\nnet/http, import:log !< \"a b\"\noption strict\nexempt tests, */x/..."))
	f.Add(block("G = s/*/a, H\nH = b\nG < s/*/c/... < d exempt tests, *.s\n because \"x\"\noption strict exempt linknames"))
	f.Add(block("os, s/*/a only s/*/c because \"x\"\nuses uses std, a.test/... exempt generated\nonly < */a/* < because"))
	f.Add(block("G = s/... except s/*/a\nG except s/y/c < b on linux/amd64+x, js/wasm\nb < G except s/y/c on plan9/arm\ns/*/... except s/*/a"))
	f.Add(block("crypto/... except crypto/sha256 !< ./... except b anywhere on js/wasm exempt s/... except tests\nlog !< on directly"))
	f.Add("> - ```hierarchy\r\n>   .\\a < b\r\n>   b < a")
	f.Add("\xff\xfe`\x00`\x00`\x00")
	f.Fuzz(func(t *testing.T, document string) {
		s, faults := Parse([]byte(document))
		require.NotEqual(t, s == nil, faults == nil, "either rules or faults")
		for _, fault := range faults {
			require.True(t, fault.Pos.IsValid())
		}
		if s == nil || s.Expand([]string{".", "b", "s/x/a", "s/x/c/d", "s/y/c", "t/*"}) != nil {
			return
		}
		s.Exempt.Covers("a/b.go", InTest)
		for _, order := range s.Variants {
			layers := order.Layers[:min(len(order.Layers), 20)]
			for _, a := range layers {
				require.True(t, order.Place(a.Path) != nil || a.Exceptions() != nil)
				require.False(t, a.Wild, "each star is filled in")
				for _, b := range layers {
					require.Equal(t, a == b, order.Judge(a, b) == nil && order.Judge(b, a) == nil, "only a layer itself may be used both ways")
				}
			}
		}
	})
}

func TestABlockThatMarkdownWouldPassOverIsAnError(t *testing.T) {
	const good = "```hierarchy\na < b\n```\n\n"
	for text, want := range map[string]string{
		"<details>\n```hierarchy\nos !< a\n```\n</details>": ":6:1: Markdown sees no hierarchy block here",
		"    ```hierarchy\n    os !< a\n    ```":            ":5:1: Markdown sees no",
		"```sh\nmake\n\n```hierarchy\nos !< a\n```":         ":8:1: Markdown sees no",
		"``hierarchy\nos !< a\n``":                          ":5:1: Markdown sees no",
		"Also: ```hierarchy\nos !< a\n```":                  ":5:1: Markdown sees no",
		"```hierarchy os !< a```":                           ":5:1: Markdown sees no",
		"```{.hierarchy}\nos !< a\n```":                     `:5:1: block is tagged "{.hierarchy}"`,
	} {
		_, faults := Parse([]byte(good + text))
		assert.ErrorContains(t, faults.Err(), want, text)
	}
	for _, aside := range []string{
		"<!--\n```hierarchy\nb < a\n```\n-->", "````\n```hierarchy\nb < a\n```\n````",
		"~~~md\n```hierarchy\nb < a\n```\n~~~", "The ```hierarchy``` block, or ``hierarchy``.",
	} {
		_, faults := Parse([]byte(good + aside))
		assert.Empty(t, faults, aside)
	}
}
