package hierarchy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"go/scanner"
	"go/token"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/featherweight/featherweight/hierarchy/internal/rule"
	"github.com/featherweight/featherweight/hierarchy/internal/scan"
	"github.com/featherweight/featherweight/internal/plain"
)

const (
	baselineVersion = "1"
	maxBaselineSize = 64 << 20
	maxEntrySize    = 64 << 10

	// How many are reported.
	maxStale          = 1000
	maxBaselineFaults = 100

	baselineHeader = `# Known violations of HIERARCHY.md. They pass, and any other fails.
# Delete a line once its violation is fixed.
version ` + baselineVersion + "\n"
)

// The classes of rule that an entry can excuse. Upward, sideways and skipping
// uses share one, as an edit of the order can turn one into another.
const (
	orderClass = "order"
	banClass   = "forbidden"
)

// An entry is one line of a baseline. It has no line number, so that it
// survives edits of its file.
type entry struct {
	class  string
	file   string
	target string
	means  string // a scan.Means, or "via" for a chain
	name   string // the symbol, header, macro or first link; empty for an import
}

func (e entry) dir() string { return path.Dir(e.file) }

func (e entry) isChain() bool { return e.means == "via" }

func (e entry) String() string {
	s := e.class + " " + rule.Quote(e.file) + " " + rule.Quote(e.target) + " " + e.means
	if e.name != "" {
		s += " " + rule.Quote(e.name)
	}
	return s
}

// orderEntry would excuse a use that breaks the order.
func orderEntry(u *scan.Use) entry {
	return entry{orderClass, u.File, u.Target.Dir, u.Means.String(), u.Name}
}

// banEntry would excuse a use that is itself forbidden.
func banEntry(u *scan.Use) entry {
	return entry{banClass, u.File, u.Target.String(), u.Means.String(), u.Name}
}

// chainEntry would excuse a use that leads to target. The rest of the chain may
// change with no change to this file, so the entry leaves it out.
func chainEntry(u *scan.Use, target string) entry {
	return entry{banClass, u.File, target, "via", u.Target.String()}
}

// appendKey appends a form of e that takes less room than e.
func (e entry) appendKey(key []byte) []byte {
	for _, field := range [...]string{e.class, e.file, e.target, e.means, e.name} {
		key = append(binary.AppendUvarint(key, uint64(len(field))), field...)
	}
	return key
}

// spellBaseline returns the contents of a baseline with the given entries.
func spellBaseline(entries []entry) []byte {
	lines := make([]string, len(entries))
	for i, e := range entries {
		lines[i] = e.String() + "\n"
	}
	slices.Sort(lines)
	return []byte(baselineHeader + strings.Join(slices.Compact(lines), ""))
}

// A baseline may have millions of entries. So it keeps only their keys, and
// reads its text again to find the stale ones. The zero value is empty.
type baseline struct {
	text      string
	saved     []byte // the file, if it differs from text
	listed    map[string]struct{}
	hasChains bool
}

func parseBaseline(data []byte) (baseline, scanner.ErrorList) {
	text, err := plain.Text(data)
	if err != nil {
		return baseline{}, scanner.ErrorList{{Pos: top(BaselineFile), Msg: err.Error()}}
	}
	b := baseline{text: string(text), listed: map[string]struct{}{}}
	if !bytes.Equal(data, text) {
		b.saved = data
	}
	var key []byte
	faults := b.each(func(e entry, _ token.Position) {
		key = e.appendKey(key[:0])
		b.listed[string(key)], b.hasChains = struct{}{}, b.hasChains || e.isChain()
	})
	return b, faults
}

// baselineOf returns a baseline that has entries, and no text.
func baselineOf(entries []entry) baseline {
	b := baseline{listed: make(map[string]struct{}, len(entries))}
	for _, e := range entries {
		b.listed[string(e.appendKey(nil))], b.hasChains = struct{}{}, b.hasChains || e.isChain()
	}
	return b
}

func (b *baseline) has(e entry) bool {
	if len(b.listed) == 0 {
		return false
	}
	_, ok := b.listed[string(e.appendKey(make([]byte, 0, 256)))]
	return ok
}

// stale returns the first violations for the entries that isStale picks, and how many more there are.
func (b *baseline) stale(isStale func(entry) bool) (list []Violation, more int) {
	b.each(func(e entry, pos token.Position) {
		switch {
		case !isStale(e):
		case len(list) == maxStale:
			more++
		default:
			list = append(list, Violation{
				Pos: pos, Kind: Stale, From: e.dir(), To: e.target,
				Message: fmt.Sprintf("stale baseline entry %q matches no violation: delete the line", e),
			})
		}
	})
	if more > 0 {
		list[maxStale-1].Message += fmt.Sprintf(`. %d more follow, and "feather lint --prune-baseline" drops them all`, more)
	}
	return list, more
}

// spell returns the entries that pick picks, sorted.
func (b *baseline) spell(pick func(entry) bool) (lines []string) {
	b.each(func(e entry, _ token.Position) {
		if pick(e) {
			lines = append(lines, e.String())
		}
	})
	slices.Sort(lines)
	return slices.Compact(lines)
}

// without returns the file with the lines of some entries left out. Its comments, line ends and encoding stay.
func (b *baseline) without(drop func(entry) bool) ([]byte, error) {
	dropped := map[int]bool{}
	b.each(func(e entry, pos token.Position) {
		if drop(e) {
			dropped[pos.Line] = true
		}
	})
	if b.saved == nil {
		return plain.DropLines([]byte(b.text), dropped)
	}
	return plain.DropLines(b.saved, dropped)
}

// each calls visit for each entry, and returns the faults in the text.
func (b *baseline) each(visit func(entry, token.Position)) (faults scanner.ErrorList) {
	pos := token.Position{Filename: BaselineFile, Column: 1}
	versioned := false
	var fields []string
	for line := range strings.Lines(b.text) {
		pos.Line++
		var ok bool
		switch fields, ok = appendFields(fields[:0], line); {
		case len(line) > maxEntrySize && len(fields) > 0:
			faults.Add(pos, fmt.Sprintf("line is longer than the limit of %d KiB", maxEntrySize>>10))
		case ok && len(fields) == 0:
		case versioned:
			if e, valid := newEntry(fields); ok && valid {
				visit(e, pos)
			} else {
				faults.Add(pos, `syntax error: expected "order" or "forbidden", a file, a package, and how it is used`)
			}
		case len(fields) != 2 || fields[0] != "version":
			faults.Add(pos, `syntax error: a baseline begins with "version `+baselineVersion+`"`)
			return faults
		case fields[1] != baselineVersion:
			faults.Add(pos, fmt.Sprintf("baseline has format version %q, and this release reads version %s: upgrade it", fields[1], baselineVersion))
			return faults
		default:
			versioned = true
		}
		if len(faults) == maxBaselineFaults {
			break
		}
	}
	return faults
}

func newEntry(fields []string) (e entry, ok bool) {
	if len(fields) < 4 || fields[0] != orderClass && fields[0] != banClass {
		return e, false
	}
	clean := func(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }
	e = entry{class: fields[0], file: clean(fields[1]), target: fields[2], means: fields[3]}
	if e.class == orderClass {
		e.target = clean(e.target)
	}
	switch e.means {
	case "import":
		return e, len(fields) == 4
	case "linkname", "include", "macro", "symbol", "via":
		e.name = fields[len(fields)-1]
		return e, len(fields) == 5
	}
	return e, false
}

// appendFields splits a line at its blanks, up to a comment. A field may be a Go string.
func appendFields(fields []string, line string) (_ []string, ok bool) {
	const tooMany = 6
	for len(fields) < tooMany {
		if line = strings.TrimLeftFunc(line, rule.IsBlank); line == "" || line[0] == '#' {
			break
		}
		size := strings.IndexFunc(line, rule.IsBlank)
		if size < 0 {
			size = len(line)
		}
		field := line[:size]
		if line[0] == '"' {
			quoted, err := strconv.QuotedPrefix(line)
			if err != nil {
				return fields, false
			}
			field, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
			size = len(quoted)
		}
		fields, line = append(fields, field), line[size:]
	}
	return fields, true
}
