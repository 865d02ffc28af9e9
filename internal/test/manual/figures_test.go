package manual

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A figure in the README is a link to the table that is its home. The link's
// title names cells that pick the row, and then the column:
//
//	[6.4](docs/performance.md#a-switch "Shift, or Grant; iter.Pull; times faster")
var figure = regexp.MustCompile(`\[([\d.,]+)\]\(([^#)]+)#(\S+) "([^"]+)"\)`)

func TestTheReadmesFiguresAreThoseOfTheirHomes(t *testing.T) {
	figures := figure.FindAllStringSubmatch(read(t, "README.md"), -1)
	require.NotEmpty(t, figures)
	for _, f := range figures {
		keys := strings.Split(f[4], "; ")
		assert.Equal(t, []string{f[1]}, lookUp(section(t, f[2], f[3]), keys[:len(keys)-1], keys[len(keys)-1]), f[0])
	}
	for line := range strings.Lines(section(t, "README.md", "speed")) {
		assert.NotRegexp(t, `\| *[\d.,]+ *\||\d+\.\d|\d (ns|times)`, figure.ReplaceAllString(line, "figure"), "a figure with no home")
	}
}

// lookUp returns what stands under column in the rows that have, for each key,
// a cell that is that key. A key that ends in "..." is the start of its cell. An empty
// cell repeats the one above it.
func lookUp(text string, keys []string, column string) (found []string) {
	var head, above []string
	for line := range strings.Lines(text) {
		if !strings.HasPrefix(line, "|") {
			head = nil
			continue
		}
		row := strings.Split(strings.ReplaceAll(line, "`", ""), "|")
		for i := range row {
			if row[i] = strings.TrimSpace(row[i]); row[i] == "" && head != nil && i < len(above) {
				row[i] = above[i]
			}
		}
		if above = row; head == nil {
			head = row
		}
		lacks := func(key string) bool {
			start, open := strings.CutSuffix(key, "...")
			return !slices.ContainsFunc(row, func(cell string) bool { return cell == key || open && strings.HasPrefix(cell, start) })
		}
		if i := slices.Index(head, column); i >= 0 && !slices.ContainsFunc(keys, lacks) {
			found = append(found, row[i])
		}
	}
	return found
}

func read(t *testing.T, page string) string {
	data, err := os.ReadFile(filepath.Join(root, page))
	require.NoError(t, err)
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

var (
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\d _-]`)
)

// section returns what stands between the heading with the given anchor and the next.
func section(t *testing.T, page, anchor string) string {
	text := read(t, page)
	bodies := heading.Split(text, -1)[1:]
	for i, title := range heading.FindAllStringSubmatch(text, -1) {
		if strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-") == anchor {
			return bodies[i]
		}
	}
	t.Errorf("%s has no heading #%s", page, anchor)
	return ""
}
