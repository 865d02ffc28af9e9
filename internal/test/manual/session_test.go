package manual

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

// A command is a line after "$ " in a block tagged console, and what the page says that it prints.
type command struct {
	line, output string
	varies       bool // its block is tagged "console varies": any number may stand for another
}

var (
	exitNote = regexp.MustCompile(`# exits with (\d+)$`)
	number   = regexp.MustCompile(`\d+`)
)

// pattern matches the command's output. In it "..." stands for any text in a
// line, and on a line of its own for any lines.
func (c command) pattern() string {
	var pattern string
	for line := range strings.Lines(c.output) {
		if strings.TrimSpace(line) == "..." {
			pattern += `(?s:.*\n)?`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`)
		}
	}
	if c.varies {
		pattern = strings.ReplaceAll(number.ReplaceAllString(pattern, `\d+`), " ", " +")
	}
	return "^" + pattern + "$"
}

// asides are lines that depend on what the machine has cached.
var asides = regexp.MustCompile(`(?m)^go: (downloading|finding) .*\n`)

// replay does what a page tells its reader to do, in one shell that starts in
// the clone and has an empty home. It saves each block that is tagged file=NAME,
// and runs each command. A command must succeed, unless it says "# exits with N".
func replay(t *testing.T, page string, tools ...string) {
	if testing.Short() {
		t.Skip("installs feather, and builds other modules")
	}
	for _, tool := range tools {
		kittest.NeedTool(t, tool)
	}
	home, results := t.TempDir(), t.TempDir()
	script := `export GOCACHE="$(go env GOCACHE)" GOPATH="$(go env GOPATH)" GOMODCACHE="$(go env GOMODCACHE)" GOENV="$(go env GOENV)"` + "\n" +
		fmt.Sprintf("cd \"$KIT\"; unset KIT; export HOME='%s' GOBIN='%[1]s/bin' PATH='%[1]s/bin':\"$PATH\"; set +e\n", home)
	var commands []command
	for info, content := range blocks(t, page) {
		language, options, _ := strings.Cut(info, " ")
		if name, ok := strings.CutPrefix(options, "file="); ok {
			script += fmt.Sprintf("mkdir -p \"$(dirname %s)\"; cat >%[1]s <<'END OF FILE'\n%sEND OF FILE\n", name, content)
			continue
		}
		if language != "console" {
			// The README's other commands are run by .ci/run and .ci/install.
			assert.False(t, language == "go" || language == "sh" && page != "README.md", "nothing runs this block:\n%s", content)
			continue
		}
		require.True(t, strings.HasPrefix(content, "$ "), content)
		for line := range strings.Lines(content) {
			if line, ok := strings.CutPrefix(line, "$ "); ok {
				script += fmt.Sprintf("{ %s} >'%s/%d' 2>&1 </dev/null; echo $? >'%[2]s/%[3]d.status'\n", line, results, len(commands))
				commands = append(commands, command{line: strings.TrimSpace(line), varies: options == "varies"})
				continue
			}
			commands[len(commands)-1].output += line
		}
	}
	require.NotEmpty(t, commands)
	output, err := shell(t, home, script)
	require.NoError(t, err, output)

	for i, c := range commands {
		read := func(suffix string) string {
			data, err := os.ReadFile(filepath.Join(results, strconv.Itoa(i)+suffix))
			require.NoError(t, err, c.line)
			return string(data)
		}
		status, printed := "0", asides.ReplaceAllString(read(""), "")
		if note := exitNote.FindStringSubmatch(c.line); note != nil {
			status = note[1]
		}
		require.Equal(t, status, strings.TrimSpace(read(".status")), "$ %s\n%s", c.line, printed)
		if printed = strings.ReplaceAll(printed, home, "/home/you"); !regexp.MustCompile(c.pattern()).MatchString(printed) {
			t.Errorf("$ %s\nprinted:\n%s\nbut %s shows:\n%s", c.line, printed, page, c.output)
		}
	}
}

// systemQemu is the emulator that feather boot takes by default.
func systemQemu(t *testing.T) string {
	cpu, err := exec.Command("go", "env", "GOHOSTARCH").Output()
	require.NoError(t, err)
	return "qemu-system-" + strings.NewReplacer("amd64", "x86_64", "arm64", "aarch64", "ppc64le", "ppc64").Replace(strings.TrimSpace(string(cpu)))
}

func TestTheReadmesExamplesPrintWhatItShows(t *testing.T) {
	replay(t, "README.md", systemQemu(t), "qemu-system-aarch64")
}

func TestTheFirstPageForACourse(t *testing.T) { replay(t, "docs/start-course.md", systemQemu(t)) }

func TestTheFirstPageForGoPrograms(t *testing.T) {
	replay(t, "docs/start-go.md", "qemu-system-aarch64")
}

func TestTheFirstPageForALayering(t *testing.T) { replay(t, "docs/start-lint.md") }

func TestAShownOutputMatchesOnlyWhatItSays(t *testing.T) {
	for _, c := range []struct {
		command
		printed string
		matches bool
	}{
		{command{output: "a\n"}, "a\nb\n", false},
		{command{}, "a\n", false},
		{command{output: "a ... z\n"}, "a b c z\n", true},
		{command{output: "a ... z\n"}, "a b\nc z\n", false},
		{command{output: "a\n...\nz\n"}, "a\nb\nc\nz\n", true},
		{command{output: "lost 12\n"}, "lost 345\n", false},
		{command{output: "lost 12\n", varies: true}, "lost 345\n", true},
		{command{output: "lost 12\n", varies: true}, "lost none\n", false},
	} {
		assert.Equal(t, c.matches, regexp.MustCompile(c.pattern()).MatchString(c.printed), "%+v", c)
	}
}
