package boot

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// An image holds no path of this computer, as the length of one would move its data,
// and a seed would then not replay elsewhere. It names a file by its package, as
// -trimpath does. sources leads from such a package's name back to its folder.
type sources map[string]string

func sourcesOf(packages []listed) sources {
	s := sources{}
	for _, p := range packages {
		if p.Dir == "" { // a graft's, whose source is gone
			continue
		}
		name := p.ImportPath
		if m := p.Module; m.Version != "" {
			name = m.Path + "@" + m.Version + strings.TrimPrefix(name, m.Path)
		}
		s[name] = filepath.ToSlash(p.Dir)
	}
	return s
}

var place = regexp.MustCompile(`(?m) at (\S+)(/[^/\n]+?:\d+)\b`)

// locate returns a report with the paths that its files have on this computer.
func (s sources) locate(report string) string {
	return place.ReplaceAllStringFunc(report, func(text string) string {
		match := place.FindStringSubmatch(text)
		if folder, ok := s[match[1]]; ok {
			return " at " + folder + match[2]
		}
		return text
	})
}

// gdbScript returns the commands with which gdb finds the files.
func (s sources) gdbScript() []byte {
	var script []byte
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace
	// The first rule that fits is taken, so a package goes before the one above it.
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(s))) {
		if !strings.ContainsAny(s[name], "\r\n") { // which would begin another command
			script = fmt.Appendf(script, "set substitute-path \"%s\" \"%s\"\n", escape(name), escape(s[name]))
		}
	}
	return script
}
