package contract

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func needKnownRuntime(t *testing.T) {
	if reflect.TypeFor[Build]().NumField() > 0 {
		t.Skip(Check())
	}
}

// Without this test a failed check would pass unseen, on the portable route.
func TestTheStartUpCheckAcceptsThisRuntime(t *testing.T) {
	needKnownRuntime(t)
	assert.NoError(t, Check())
}

// patched returns the struct typ with a byte or a word added before its field at.
// It has the kit's fields only by name and size, which is all that the kit looks at.
func patched(typ reflect.Type, at int, added reflect.Type, m reflect.Type) reflect.Type {
	var fields []reflect.StructField
	for i := range typ.NumField() {
		f := typ.Field(i)
		if f.Name == "m" && m != nil {
			f.Type = reflect.PointerTo(m)
		}
		fields = append(fields, reflect.StructField{Name: f.Name, PkgPath: "runtime", Type: f.Type})
	}
	if added != nil {
		fields = slices.Insert(fields, at, reflect.StructField{Name: "vendors", PkgPath: "runtime", Type: added})
	}
	return reflect.StructOf(fields)
}

// Go code follows a field that moves, so only those of the assembly must stay.
func TestTheStartUpCheckNoticesAFieldAddedAnywhere(t *testing.T) {
	needKnownRuntime(t)
	g, goFields := runtimeG, wanted
	defer func() { runtimeG, wanted = g, goFields }()
	wanted = nil
	field, _ := g.FieldByName("m")
	m := field.Type.Elem()

	check := func(record string, before, after reflect.Type, at int) {
		moved := slices.ContainsFunc(clauses, func(c clause) bool {
			path, ok := strings.CutPrefix(strings.Fields(c.subject)[0], "runtime."+record+".")
			name, _, _ := strings.Cut(path, ".")
			was, _ := before.FieldByName(name)
			is, _ := after.FieldByName(name)
			return ok && was.Offset != is.Offset
		})
		assert.Equal(t, moved, checkLayout() != nil, "a field at %d in %s", at, record)
	}
	for _, added := range []reflect.Type{reflect.TypeFor[byte](), reflect.TypeFor[uint64]()} {
		for at := range g.NumField() + 1 {
			runtimeG = patched(g, at, added, nil)
			check("g", g, runtimeG, at)
		}
		for at := range m.NumField() + 1 {
			changed := patched(m, at, added, nil)
			runtimeG = patched(g, 0, nil, changed)
			check("m", m, changed, at)
		}
	}
}

// TestAPatchedToolchainIsRightOrPortable builds the runtime again for each position.
// With -short it is skipped, and else it tries those where the answer changes.
// PATCH=all tries every one, in about half an hour.
func TestAPatchedToolchainIsRightOrPortable(t *testing.T) {
	needKnownRuntime(t)
	if testing.Short() {
		t.Skip("builds the runtime several times")
	}
	root := patchableToolchain(t)
	file := filepath.Join(root, "src", "runtime", "runtime2.go")
	source, err := os.ReadFile(file)
	require.NoError(t, err)
	syntax, err := parser.ParseFile(token.NewFileSet(), file, source, 0)
	require.NoError(t, err)

	routes := map[string]string{"g.valgrindStackID": "portable", "m.lockedInt": "portable", "m.mWaitList": "direct"}
	for node := range ast.Preorder(syntax) {
		spec, ok := node.(*ast.TypeSpec)
		if !ok || spec.Name.Name != "g" && spec.Name.Name != "m" {
			continue
		}
		for i, field := range spec.Type.(*ast.StructType).Fields.List {
			name := spec.Name.Name + "." + strconv.Itoa(i)
			if len(field.Names) > 0 {
				name = spec.Name.Name + "." + field.Names[0].Name
			}
			// The compiler knows where a g's first three fields are.
			if routes[name] == "" && os.Getenv("PATCH") != "all" || spec.Name.Name == "g" && i < 3 {
				continue
			}
			t.Run(name, func(t *testing.T) {
				at := int(field.Pos() - syntax.FileStart)
				output := runPatched(t, root, file, fmt.Appendf(nil, "%svendors uint64\n%s", source[:at], source[at:]))
				assert.Regexp(t, "^(direct|portable): 300 lives\n$", output)
				assert.True(t, strings.HasPrefix(output, routes[name]), output)
			})
			delete(routes, name)
		}
	}
	assert.Empty(t, routes)
}

// patchableToolchain returns GOROOT, or a copy if the go command has downloaded
// it: nothing in the module cache takes an overlay.
func patchableToolchain(t *testing.T) (root string) {
	output, err := exec.Command("go", "env", "-json", "GOROOT", "GOMODCACHE").Output()
	require.NoError(t, err)
	var env struct{ GOROOT, GOMODCACHE string }
	require.NoError(t, json.Unmarshal(output, &env))
	if !strings.HasPrefix(env.GOROOT, env.GOMODCACHE+string(filepath.Separator)) {
		return env.GOROOT
	}
	root = t.TempDir()
	require.NoError(t, os.CopyFS(root, os.DirFS(env.GOROOT)))
	return root
}

func runPatched(t *testing.T, root, file string, source []byte) string {
	patch, overlay := filepath.Join(t.TempDir(), "patch.go"), filepath.Join(t.TempDir(), "overlay.json")
	replacements, err := json.Marshal(map[string]map[string]string{"Replace": {file: patch}})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(patch, source, 0o666))
	require.NoError(t, os.WriteFile(overlay, replacements, 0o666))
	run := exec.Command(filepath.Join(root, "bin", "go"), "run", "-overlay", overlay, "./testdata/lives")
	run.Env = append(os.Environ(), "GOROOT="+root, "GOTOOLCHAIN=local")
	output, err := run.CombinedOutput()
	require.NoError(t, err, "%s", output)
	return string(output)
}
