package hierarchy_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// readingOrder lists the package's files. Each uses only those in the lines above it, so no kind of rule knows another.
const readingOrder = `
	violation.go library.go
	baseline.go
	project.go
	chain.go
	checker.go
	slip.go star.go
	audit.go
	order.go ban.go only.go uses.go blind.go why.go
	check.go
	hierarchy.go accept.go sketch.go
	graph.go propose.go`

func TestEachFileUsesOnlyThoseBeforeIt(t *testing.T) {
	rank := map[string]int{}
	for i, line := range strings.Split(readingOrder, "\n") {
		for name := range strings.FieldsSeq(line) {
			rank[name] = i
		}
	}
	names, err := filepath.Glob("*.go")
	require.NoError(t, err)
	fset := token.NewFileSet()
	var parsed []*ast.File
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		require.Contains(t, rank, name)
		f, err := parser.ParseFile(fset, name, nil, 0)
		require.NoError(t, err)
		parsed = append(parsed, f)
	}
	// With no importer, the names of other packages are errors, and this package's own still resolve.
	info := types.Info{Uses: map[*ast.Ident]types.Object{}}
	_, _ = (&types.Config{Error: func(error) {}}).Check("hierarchy", fset, parsed, &info)
	require.Greater(t, len(info.Uses), 1000)
	for id, object := range info.Uses {
		user, used := fset.Position(id.Pos()), fset.Position(object.Pos())
		if used.IsValid() && used.Filename != user.Filename {
			assert.Less(t, rank[used.Filename], rank[user.Filename], "%s uses %s of %s", user, id.Name, used.Filename)
		}
	}
}
