package lab

// The reading of lab.yaml. docs/labs.md has its keys.

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/featherweight/featherweight/internal/course/header"
)

const (
	manifestFile    = "lab.yaml"
	manifestVersion = 1

	maxEntries = 100 // in a list
	maxWeight  = 1_000_000
)

// A mention is a word of the manifest, with its line.
type mention struct {
	text string
	line int
}

func texts(mentions []mention) (all []string) {
	for _, m := range mentions {
		all = append(all, m.text)
	}
	return all
}

// mistake returns an error at a line of the manifest.
func (l *Lab) mistake(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", l.manifest, max(line, 1), fmt.Sprintf(format, args...))
}

// A reader fills in a lab from its manifest. It keeps the first mistake.
type reader struct {
	*Lab
	err error
}

func (r *reader) fail(line int, format string, args ...any) {
	r.err = cmp.Or(r.err, r.mistake(line, format, args...))
}

var (
	yamlError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)
	labName   = regexp.MustCompile(`^[A-Za-z0-9]([\w-]{0,38}[A-Za-z0-9])?$`)
	fileName  = regexp.MustCompile(`^\w[\w.+-]*(/\w[\w.+-]*)*$`)
)

// parse fills in l from the text of its manifest.
func (l *Lab) parse(text string) error {
	var document, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	err := decoder.Decode(&document)
	if err == io.EOF {
		return l.mistake(1, "the manifest is empty: 'feather lab new DIR' writes one to start from")
	} else if err == nil {
		err = decoder.Decode(&second)
	}
	if err != nil && err != io.EOF {
		m := yamlError.FindStringSubmatch(err.Error())
		line, _ := strconv.Atoi(m[1])
		return l.mistake(line, "this is not YAML: %s. Indent with spaces, and put quotes around a text that holds a colon", m[2])
	} else if err == nil && !isNull(second.Content[0]) {
		return l.mistake(second.Line, "a second document begins here, and a manifest is one")
	}
	r := reader{Lab: l}
	r.lab(document.Content[0])
	return r.err
}

func isNull(n *yaml.Node) bool { return n == nil || n.Tag == "!!null" }

func resolved(n *yaml.Node) *yaml.Node {
	if n != nil && n.Alias != nil {
		return n.Alias
	}
	return n
}

// keys returns the values of a mapping. A key whose name ends in ! is required.
func (r *reader) keys(n *yaml.Node, what string, known ...string) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	choices := strings.ReplaceAll(strings.Join(known, ", "), "!", "")
	if n.Kind != yaml.MappingNode {
		r.fail(n.Line, "%s must be lines of the form \"key: value\", with the keys %s", what, choices)
		return values
	}
	for pair := range slices.Chunk(n.Content, 2) {
		key := pair[0]
		if !slices.Contains(strings.Split(choices, ", "), key.Value) {
			r.fail(key.Line, "unknown key %q: %s may have %s", key.Value, what, choices)
		} else if values[key.Value] != nil {
			r.fail(key.Line, "the key %q is given twice", key.Value)
		}
		values[key.Value] = resolved(pair[1])
	}
	maps.DeleteFunc(values, func(_ string, n *yaml.Node) bool {
		return isNull(n) || len(n.Content) == 0 && strings.TrimSpace(n.Value) == ""
	})
	for _, key := range known {
		if key, required := strings.CutSuffix(key, "!"); required && values[key] == nil {
			r.fail(n.Line, "%s needs a value for the key %q", what, key)
		}
	}
	return values
}

// word returns a single value, which is empty if n is nil.
func (r *reader) word(n *yaml.Node) mention {
	if n == nil {
		return mention{}
	}
	if n.Kind != yaml.ScalarNode || isNull(n) || strings.TrimSpace(n.Value) == "" {
		r.fail(n.Line, "one value belongs here. Put quotes around a text that holds a colon, or begins with a bracket")
	}
	return mention{strings.TrimSpace(n.Value), n.Line}
}

// oneLine returns a value with each run of white space as one space.
func (r *reader) oneLine(n *yaml.Node) mention {
	m := r.word(n)
	return mention{strings.Join(strings.Fields(m.text), " "), m.line}
}

// list reads each entry of a list. A single entry may stand for a list.
func list[T any](r *reader, n *yaml.Node, read func(*yaml.Node) T) (all []T) {
	switch {
	case n == nil || r.err != nil:
	case n.Kind != yaml.SequenceNode:
		all = []T{read(n)}
	case len(n.Content) > maxEntries:
		r.fail(n.Line, "this list has more than the limit of %d entries", maxEntries)
	default:
		for _, entry := range n.Content {
			all = append(all, read(resolved(entry)))
		}
	}
	return all
}

// path returns the name of a file within the lab's folder.
func (r *reader) path(n *yaml.Node) mention {
	m := r.word(n)
	if n == nil {
		return m
	}
	clean := path.Clean(strings.ReplaceAll(m.text, `\`, "/"))
	if !fs.ValidPath(clean) || !fileName.MatchString(clean) {
		r.fail(m.line, "%q must be a path within the lab's folder, of letters, digits and _ . + - alone", m.text)
	}
	return mention{clean, m.line}
}

func (r *reader) number(n *yaml.Node, what string, least, most int) int {
	number, err := strconv.Atoi(r.word(n).text)
	if err != nil || number < least || number > most {
		r.fail(n.Line, "%s must be a whole number from %d to %d", what, least, most)
	}
	return number
}

func (r *reader) lab(n *yaml.Node) {
	// The version comes first, as a later one may have other keys.
	for i := 0; n.Kind == yaml.MappingNode && i < len(n.Content); i += 2 {
		if v := resolved(n.Content[i+1]); n.Content[i].Value == "version" && strings.TrimSpace(v.Value) != strconv.Itoa(manifestVersion) {
			r.fail(v.Line, "the version is %q, and this feather reads version %d: a later one needs a newer feather", v.Value, manifestVersion)
		}
	}
	v := r.keys(n, "a manifest", "version!", "name!", "title!", "kind!", "level", "intro", "edit!", "given", "hidden", "input", "borrow", "time_limit", "tasks!")
	if r.err != nil {
		return
	}
	r.Name, r.Title, r.intro = r.word(v["name"]).text, r.oneLine(v["title"]).text, r.word(v["intro"]).text
	if !labName.MatchString(r.Name) {
		r.fail(v["name"].Line, "the name must be up to 40 letters and digits, with - or _ between them")
	}
	if n := v["time_limit"]; n != nil {
		if r.timeLimit, _ = time.ParseDuration(strings.ReplaceAll(r.word(n).text, " ", "")); r.timeLimit <= 0 {
			r.fail(n.Line, "time_limit must be a time with its unit, such as 90s or 2m")
		}
	}
	r.edits = list(r, v["edit"], r.edit)
	r.given, r.hidden, r.borrow = list(r, v["given"], r.path), list(r, v["hidden"], r.path), list(r, v["borrow"], r.path)
	r.checkFiles()
	r.chooseKind(r.word(v["kind"]), v["level"])
	if r.input = r.path(v["input"]); v["input"] != nil && (r.kind != booted{} || !slices.Contains(texts(r.given), r.input.text)) {
		r.fail(r.input.line, "input is for a lab of the kind kernel, and must name one of its given files")
	}
	r.link(list(r, v["tasks"], r.task))
}

func (r *reader) edit(n *yaml.Node) edit {
	if n.Kind != yaml.MappingNode {
		return edit{mention: r.path(n)}
	}
	v := r.keys(n, "a file to edit", "file!", "starter", "lines")
	e := edit{mention: r.path(v["file"]), starter: r.path(v["starter"])}
	if lines := r.word(v["lines"]); lines.text != "" {
		var err error
		if e.lines, err = regexp.Compile(lines.text); err != nil {
			r.fail(lines.line, "lines must be a regular expression: %v", err)
		} else if e.starter.text != "" || path.Ext(e.text) != ".go" {
			r.fail(lines.line, "lines is for a Go file that has no starter")
		}
	}
	return e
}

// checkFiles holds that each file has one role, so that no solution is also given.
func (r *reader) checkFiles() {
	var named []mention
	for i, e := range r.edits {
		if named = append(named, e.mention); e.starter.text != "" {
			named = append(named, e.starter)
		}
		if slices.ContainsFunc(r.edits[:i], func(other edit) bool { return strings.EqualFold(path.Base(other.text), path.Base(e.text)) }) {
			r.fail(e.line, "two files to edit are called %s, and an upload may leave them side by side", path.Base(e.text))
		}
	}
	lines := map[string]int{}
	for _, file := range slices.Concat(named, r.given, r.hidden) {
		name := strings.ToLower(file.text) // as some systems see it
		if slices.Contains([]string{"go.mod", "readme.md", handoutFile, manifestFile}, name) {
			r.fail(file.line, "do not list %s: feather writes a handout's go.mod and README.md, from %s and %s", file.text, manifestFile, handoutFile)
		} else if first, ok := lines[name]; ok {
			r.fail(file.line, "%s is named at line %d too, and a file has one role", file.text, first)
		}
		lines[name] = file.line
	}
}

func (r *reader) chooseKind(name mention, given *yaml.Node) {
	name.text = strings.ToLower(name.text)
	for i, e := range r.edits {
		switch ext := path.Ext(e.text); {
		case name.text == "macros" && (i > 0 || ext != ".h" || path.Dir(e.text) != "."):
			r.fail(e.line, "a lab of macros has one file to edit, which is a header beside %s", manifestFile)
		case name.text == "seam" && cpuOf(e.text) == "":
			r.fail(e.line, "a lab on the seam edits only headers such as %s", seamFile("amd64"))
		case name.text == "kernel" && ext != ".go" && e.starter.text == "" && r.origin != ofAHandout:
			r.fail(e.line, "%s needs a starter, as only a Go file has functions to take out", e.text)
		}
	}
	if given != nil && name.text != "macros" {
		r.fail(given.Line, "only a lab of macros has a level")
	}
	switch name.text {
	case "kernel":
		r.kind = booted{}
	case "seam":
		r.kind = seam{}
	case "macros":
		if given == nil {
			r.kind = level{header.Top}
		} else if given.Value == "arch" {
			r.kind = level{header.Arch}
		} else {
			r.kind = level{r.number(given, "level, unless it is arch,", 0, header.Top)}
		}
	default:
		r.fail(name.line, "unknown kind %q: choose from kernel, macros, seam", name.text)
	}
}

// task adds one to the lab, and returns the names of those that it uses.
func (r *reader) task(n *yaml.Node) []mention {
	v := r.keys(n, "a task", "name!", "goal!", "hint", "write", "uses", "tests", "suites", "weight")
	t := task{
		mention: r.oneLine(v["name"]), goal: r.oneLine(v["goal"]).text, hint: r.oneLine(v["hint"]).text,
		write: list(r, v["write"], r.word), tests: list(r, v["tests"], r.word), suites: list(r, v["suites"], r.path),
	}
	if r.taskCalled(t.text) >= 0 {
		r.fail(t.line, "two tasks are called %q", t.text)
	}
	if v["weight"] != nil {
		t.weight = r.number(v["weight"], "a weight", 1, maxWeight)
	}
	written := r.allParts()
	for _, part := range t.write {
		if slices.Contains(written, part.text) {
			r.fail(part.line, "%s is to be written once: another task that needs it names this one under uses", part.text)
		}
		written = append(written, part.text)
	}
	r.tasks = append(r.tasks, t)
	return list(r, v["uses"], r.oneLine)
}

func (l *Lab) taskCalled(name string) int {
	return slices.IndexFunc(l.tasks, func(t task) bool { return t.text == name })
}

// link gives each task those that it uses, directly or not. Two may use each other.
func (r *reader) link(uses [][]mention) {
	for i := 0; i < len(uses) && r.err == nil; i++ {
		reached := []int{i}
		for n := 0; n < len(reached); n++ {
			for _, used := range uses[reached[n]] {
				if other := r.taskCalled(used.text); other < 0 {
					r.fail(used.line, "no task is called %q", used.text)
				} else if !slices.Contains(reached, other) {
					reached = append(reached, other)
				}
			}
		}
		r.tasks[i].uses = slices.Sorted(slices.Values(reached[1:]))
	}
}

// record returns the manifest that goes into a handout. It says what a student
// is told anyway, and nothing of the solution or of the hidden files.
func (l *Lab) record() (string, error) {
	type task struct {
		Name, Goal                 string
		Hint                       string   `yaml:",omitempty"`
		Write, Uses, Tests, Suites []string `yaml:",omitempty,flow"`
		Weight                     int      `yaml:",omitempty"`
	}
	m := struct {
		Version           int
		Name, Title, Kind string
		Level, Input      string        `yaml:",omitempty"`
		TimeLimit         time.Duration `yaml:"time_limit,omitempty"`
		Edit, Given       []string      `yaml:",flow"`
		Tasks             []task
	}{manifestVersion, l.Name, l.Title, l.kind.name(), "", l.input.text, l.timeLimit, l.editable(), texts(l.given), nil}
	if k, ok := l.kind.(level); ok {
		if m.Level = strconv.Itoa(k.below); k.below == header.Arch {
			m.Level = "arch"
		}
	}
	visible, err := l.solution()
	if err != nil {
		return "", err
	}
	tests := l.kind.tests(l, visible)
	for _, t := range l.tasks {
		var uses []string
		for _, i := range t.uses {
			uses = append(uses, l.tasks[i].text)
		}
		starts := slices.DeleteFunc(texts(t.tests), func(start string) bool {
			return !slices.ContainsFunc(tests, func(test string) bool { return begins(test, start) })
		})
		suites := slices.DeleteFunc(texts(t.suites), func(file string) bool { return visible[file] == "" })
		m.Tasks = append(m.Tasks, task{t.text, t.goal, t.hint, texts(t.write), uses, starts, suites, t.weight})
	}
	text, err := yaml.Marshal(m)
	return string(text), err
}
