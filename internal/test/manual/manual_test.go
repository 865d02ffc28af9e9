package manual

import (
	"cmp"
	"iter"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

const root = "../../.."

// walk calls visit for each node of a Markdown page.
func walk(t *testing.T, page string, visit func(node ast.Node, source []byte)) {
	source, err := os.ReadFile(page)
	require.NoError(t, err)
	document := goldmark.DefaultParser().Parse(text.NewReader(source))
	require.NoError(t, ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			visit(node, source)
		}
		return ast.WalkContinue, nil
	}))
}

// blocks yields the info string and the content of each fenced block of a page that has one.
func blocks(t *testing.T, page string) iter.Seq2[string, string] {
	return func(yield func(info, content string) bool) {
		more := true
		walk(t, filepath.Join(root, page), func(node ast.Node, source []byte) {
			if block, ok := node.(*ast.FencedCodeBlock); ok && block.Info != nil && more {
				var content []byte
				for _, line := range block.Lines().Sliced(0, block.Lines().Len()) {
					content = append(content, line.Value(source)...)
				}
				more = yield(string(block.Info.Segment.Value(source)), string(content))
			}
		})
	}
}

// follow saves the blocks of a page that are tagged file=NAME in an empty folder,
// and runs the scripts among them, in order. What they print must end with the block named output.
func follow(t *testing.T, page string) (dir string) {
	if testing.Short() {
		t.Skip("builds another module")
	}
	dir = t.TempDir()
	var script, want string
	for info, content := range blocks(t, page) {
		switch language, name, tagged := strings.Cut(info, " file="); {
		case !tagged:
			assert.NotEqual(t, "go", language, "nothing runs this block:\n%s", content)
		case language == "sh":
			script += content
		case name == "output":
			want = content
		default:
			require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
		}
	}
	require.NotEmpty(t, want)
	output, err := shell(t, dir, script)
	require.NoError(t, err, output)
	assert.Regexp(t, regexp.QuoteMeta(want)+"$", output)
	return dir
}

func shell(t *testing.T, dir, script string) (string, error) {
	kit, err := filepath.Abs(root)
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "KIT="+kit)
	output, err := cmd.CombinedOutput()
	return string(output), err
}

func TestTheKernelsProgramsBoot(t *testing.T) {
	if !testing.Short() {
		kittest.NeedTool(t, "qemu-system-x86_64")
	}
	for _, page := range []string{"docs/kernel.md", "docs/extend.md"} {
		t.Run(page, func(t *testing.T) { follow(t, page) })
	}
}

func TestTheComposedPackageRunsAndItsLayeringIsPinned(t *testing.T) {
	dir := follow(t, "docs/compose.md")
	const stray = "package main\n\nimport _ \"github.com/featherweight/featherweight/threads/sched\"\n"
	require.NoError(t, os.WriteFile(filepath.Join(dir, "demo", "stray.go"), []byte(stray), 0o666))
	output, err := shell(t, dir, "go test .")
	assert.Error(t, err)
	assert.Contains(t, output, "stray.go:3")
}

func TestEveryLinkLeadsToAFileAndAHeading(t *testing.T) {
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	require.NoError(t, err)
	top, err := filepath.Glob(filepath.Join(root, "*.md"))
	require.NoError(t, err)
	for _, page := range append(pages, top...) {
		walk(t, page, func(node ast.Node, _ []byte) {
			var target []byte
			switch node := node.(type) {
			case *ast.Link:
				target = node.Destination
			case *ast.Image:
				target = node.Destination
			}
			path, anchor, _ := strings.Cut(string(target), "#")
			if len(target) == 0 || strings.Contains(path, "://") {
				return
			}
			path = filepath.Join(filepath.Dir(page), cmp.Or(path, filepath.Base(page)))
			if _, err := os.Stat(path); assert.NoError(t, err, page) && anchor != "" && filepath.Ext(path) == ".md" {
				name, err := filepath.Rel(root, path)
				require.NoError(t, err)
				assert.NotEmpty(t, section(t, name, anchor), "a link in %s", page)
			}
		})
	}
}

func TestTheReadmeLinksToEveryPage(t *testing.T) {
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	require.NoError(t, err)
	readme := read(t, "README.md")
	for _, page := range pages {
		assert.True(t, strings.Contains(readme, "(docs/"+filepath.Base(page)+")"), page)
	}
}
