package sched_test

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A source type-checks this package and its internal ones. Any other is unknown to it,
// which is an error but hides no use of these.
type source struct {
	t         *testing.T
	positions *token.FileSet
	info      types.Info
}

func (s *source) Import(name string) (*types.Package, error) {
	if _, dir, ours := strings.Cut(name, "/threads/sched/"); ours {
		return s.check(dir), nil
	}
	return nil, errors.ErrUnsupported
}

func (s *source) check(dir string) *types.Package {
	var files []*ast.File
	for _, name := range codeIn(s.t, dir) {
		file, err := parser.ParseFile(s.positions, name, nil, parser.SkipObjectResolution)
		require.NoError(s.t, err)
		files = append(files, file)
	}
	checked, _ := (&types.Config{Importer: s, Error: func(error) {}}).Check(dir, s.positions, files, &s.info)
	return checked
}

// codeIn lists the Go files of a folder, but for its tests and its doc.go.
func codeIn(t *testing.T, dir string) (code []string) {
	names, err := filepath.Glob(dir + "/*.go")
	require.NoError(t, err)
	for _, name := range names {
		if !strings.HasSuffix(name, "_test.go") && filepath.Base(name) != "doc.go" {
			code = append(code, filepath.ToSlash(name))
		}
	}
	return code
}

func TestEachFileUsesOnlyThoseBeforeItInTheReadme(t *testing.T) {
	readme, err := os.ReadFile("README.md")
	require.NoError(t, err)
	var order []string
	for _, row := range regexp.MustCompile(`(?m)^\| \[\w+\.go\]\((.*?)\)`).FindAllSubmatch(readme, -1) {
		order = append(order, string(row[1]))
	}
	require.ElementsMatch(t, slices.Concat(codeIn(t, "."), codeIn(t, "internal/explore")), order)

	s := &source{t: t, positions: token.NewFileSet(), info: types.Info{Uses: map[*ast.Ident]types.Object{}}}
	s.check(".")
	usesOfExplore := 0
	for use, object := range s.info.Uses {
		from, to := s.positions.Position(use.Pos()), s.positions.Position(object.Pos()).Filename
		switch user := slices.Index(order, from.Filename); {
		case path.Dir(to) == path.Dir(from.Filename):
			assert.LessOrEqual(t, slices.Index(order, to), user, "%v uses %s, of the later file %s", from, use.Name, to)
		case path.Dir(to) == "internal/explore":
			usesOfExplore++
			assert.GreaterOrEqual(t, user, slices.Index(order, "explorer.go"), "%v goes around the seam, to %s", from, use.Name)
		}
	}
	assert.NotZero(t, usesOfExplore)
}
