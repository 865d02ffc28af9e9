package board

import (
	"bytes"
	"cmp"
	"debug/dwarf"
	"debug/elf"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"go/version"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/arch/internal/contract/unhosted"
)

// A toolchain says what the go command makes of testdata/program, for one CPU.
type toolchain struct {
	*testing.T
	cpu      string
	listed   map[string][]string // each package's export data, folder and files
	packages map[string]*types.Package
	linked   map[string]bool
	inlined  map[string]bool
}

var sizes = types.SizesFor("gc", "amd64") // which are those of every board

func (t *toolchain) goCommand(verb string, args ...string) string {
	cmd := exec.Command("go", slices.Concat([]string{verb, "-tags=featherweight_board"}, args, []string{"./testdata/program"})...)
	cmd.Env = append(os.Environ(), "GOOS=linux", "GOARCH="+t.cpu, "CGO_ENABLED=0")
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	require.NoError(t, err, "%s", &complaint)
	return string(output)
}

func newToolchain(test *testing.T, cpu string) *toolchain {
	t := &toolchain{test, cpu, map[string][]string{}, map[string]*types.Package{}, map[string]bool{}, map[string]bool{}}
	for line := range strings.Lines(t.goCommand("list", "-deps", "-export", `-f={{.ImportPath}}|{{.Export}}|{{.Dir}}|{{join .GoFiles "|"}}`)) {
		fields := strings.Split(strings.TrimSpace(line), "|")
		t.listed[fields[0]] = fields[1:]
	}

	binary := filepath.Join(t.TempDir(), "program")
	t.goCommand("build", "-ldflags=-compressdwarf=false", "-o", binary)
	file, err := elf.Open(binary)
	require.NoError(t, err)
	defer file.Close()
	symbols, err := file.Symbols()
	require.NoError(t, err)
	for _, s := range symbols {
		t.linked[strings.TrimSuffix(s.Name, ".abi0")] = true
	}
	data, err := file.DWARF()
	require.NoError(t, err)
	for reader := data.Reader(); ; {
		entry, err := reader.Next()
		require.NoError(t, err)
		if entry == nil {
			return t
		}
		if entry.Val(dwarf.AttrInline) != nil {
			t.inlined[entry.Val(dwarf.AttrName).(string)] = true
		}
	}
}

var symbolName = regexp.MustCompile(`^([\w/]+)\.(?:\(\*(\w+)\)\.)?(\w+)$`)

// declared returns what a symbol's package declares under its name. Debugging
// information would not do, as it has no parameters for a function in assembly.
func (t *toolchain) declared(symbol string) types.Object {
	match := symbolName.FindStringSubmatch(symbol)
	path, receiver, name := match[1], match[2], match[3]
	if t.packages[path] == nil {
		positions := token.NewFileSet()
		var files []*ast.File
		for _, name := range t.listed[path][2:] {
			file, err := parser.ParseFile(positions, filepath.Join(t.listed[path][1], name), nil, parser.SkipObjectResolution)
			require.NoError(t, err)
			files = append(files, file)
		}
		exported := func(path string) (io.ReadCloser, error) { return os.Open(t.listed[path][0]) }
		config := types.Config{Importer: importer.ForCompiler(positions, "gc", exported), IgnoreFuncBodies: true, Sizes: sizes}
		checked, err := config.Check(path, positions, files, nil)
		require.NoError(t, err)
		t.packages[path] = checked
	}
	object := t.packages[path].Scope().Lookup(cmp.Or(receiver, name))
	if receiver != "" && object != nil {
		object, _, _ = types.LookupFieldOrMethod(object.Type(), true, object.Pkg(), name)
	}
	require.NotNil(t, object, "nothing declares %s", symbol)
	return object
}

// sameFields checks that each named field of ours lies where the runtime's does.
func (t *toolchain) sameFields(ours reflect.Type, theirs types.Type) {
	fields := slices.Collect(theirs.Underlying().(*types.Struct).Fields())
	for i := range ours.NumField() {
		our := ours.Field(i)
		if our.Name == "_" {
			continue
		}
		i := slices.IndexFunc(fields, func(f *types.Var) bool { return strings.EqualFold(f.Name(), our.Name) })
		require.GreaterOrEqual(t, i, 0, "%v has no field %s", theirs, our.Name)
		assert.EqualValues(t, sizes.Offsetsof(fields)[i], our.Offset, "the offset of %v.%s", ours, our.Name)
		if size := sizes.Sizeof(fields[i].Type()); our.Name != "Cheaprand" || size != 8 { // see its comment
			assert.EqualValues(t, size, our.Type.Size(), "the size of %v.%s", ours, our.Name)
		}
		if our.Type.Kind() == reflect.Struct {
			t.sameFields(our.Type, fields[i].Type())
		}
	}
}

// A shape is the sizes of a function's parameters and results. No link passes a float.
type shape struct{ in, out []int64 }

func ourShape(f any) (s shape) {
	typ := reflect.TypeOf(f)
	for i := range typ.NumIn() {
		s.in = append(s.in, int64(typ.In(i).Size()))
	}
	for i := range typ.NumOut() {
		s.out = append(s.out, int64(typ.Out(i).Size()))
	}
	return s
}

func (t *toolchain) theirShape(name string) (s shape) {
	f := t.declared(name).Type().(*types.Signature)
	if f.Recv() != nil {
		s.in = append(s.in, sizes.Sizeof(f.Recv().Type()))
	}
	for in := range f.Params().Variables() {
		s.in = append(s.in, sizes.Sizeof(in.Type()))
	}
	for out := range f.Results().Variables() {
		s.out = append(s.out, sizes.Sizeof(out.Type()))
	}
	return s
}

// replaced returns the functions that a link names.
func (t *toolchain) replaced(l unhosted.Link) (names []string) {
	for name := range strings.FieldsSeq(l.Names) {
		if prefix, isPattern := strings.CutSuffix(name, "*"); isPattern {
			for symbol := range t.linked {
				if strings.HasPrefix(symbol, prefix) && symbolName.MatchString(symbol) {
					names = append(names, symbol)
				}
			}
		} else if assert.True(t, t.linked[name], "the program has no %s", name) {
			names = append(names, name)
		}
	}
	return names
}

// only returns the one of a link's names that this release has.
func (t *toolchain) only(l unhosted.Link) string {
	names := slices.DeleteFunc(strings.Fields(l.Names), func(name string) bool { return !t.linked[name] })
	require.Len(t, names, 1, l.Names)
	return names[0]
}

func TestTheBoardMatchesTheToolchainsRuntime(t *testing.T) {
	if testing.Short() || strconv.IntSize != 64 || runtime.GOARCH == "wasm" {
		t.Skip("builds a program for each CPU")
	}
	if release := runtime.Version(); version.IsValid(release) && version.Compare(release, "go1.26") < 0 {
		t.Skip("the board needs Go 1.26")
	}
	source, err := os.ReadFile("../internal/contract/unhosted/unhosted.go")
	require.NoError(t, err)
	constants := regexp.MustCompile(`= (\d+) +// (runtime\.\w+)`).FindAllStringSubmatch(string(source), -1)
	require.NotEmpty(t, constants)

	for _, cpu := range []string{"amd64", "arm64", "ppc64le"} {
		t.Run(cpu, func(test *testing.T) {
			t := newToolchain(test, cpu)
			// The board makes these, so they need room for the rest of the runtime's fields.
			for _, ours := range []reflect.Type{reflect.TypeFor[unhosted.G](), reflect.TypeFor[unhosted.P](), reflect.TypeFor[unhosted.Unwinder]()} {
				theirs := t.declared("runtime." + strings.ToLower(ours.Name())).Type()
				t.sameFields(ours, theirs)
				assert.GreaterOrEqual(t, int64(ours.Size()), sizes.Sizeof(theirs), "the size of %v", ours)
			}
			t.sameFields(reflect.TypeFor[unhosted.Pool](), t.declared("sync.Pool").Type())
			for _, c := range constants {
				assert.Equal(t, t.declared(c[2]).(*types.Const).Val().String(), c[1], c[2])
			}

			for _, l := range standIns {
				for _, name := range t.replaced(l) {
					assert.False(t, t.inlined[name], "%s is inlined, so a jump at its entry misses some calls", name)
					ours, theirs := ourShape(l.Local), t.theirShape(name)
					theirs.in = theirs.in[:min(len(theirs.in), len(ours.in))]
					assert.Equal(t, fmt.Sprint(theirs), fmt.Sprint(ours), name)
				}
			}
			for _, l := range refusals {
				t.replaced(l)
			}
			for _, l := range unhosted.Borrowed {
				assert.Equal(t, t.theirShape(t.only(l)), ourShape(l.Local), l.Names)
			}
			for _, l := range unhosted.Located {
				switch ours, theirs := reflect.TypeOf(l.Local).Elem(), t.declared(t.only(l)); {
				case ours.Kind() == reflect.UnsafePointer:
					assert.IsType(t, &types.Func{}, theirs, l.Names)
				case ours.Elem() == reflect.TypeFor[[1]string]():
					assert.Regexp(t, `^\[\d+\]string$`, theirs.Type(), l.Names)
				case ours.Elem().Kind() == reflect.Struct:
					t.sameFields(ours.Elem(), theirs.Type())
				default:
					assert.EqualValues(t, sizes.Sizeof(theirs.Type()), ours.Elem().Size(), l.Names)
				}
			}
		})
	}
}

func TestTheHeadersOffsetsAreThoseOfTheFields(t *testing.T) {
	if strconv.IntSize != 64 {
		t.Skip("every board has words of 64 bits")
	}
	header, err := os.ReadFile("board.h")
	require.NoError(t, err)
	offsets := regexp.MustCompile(`(?m)^#define (\w+) +(\d+) +// (\w+)\.([\w.]+)`).FindAllStringSubmatch(string(header), -1)
	require.NotEmpty(t, offsets)
	for _, o := range offsets {
		var offset uintptr
		in := map[string]reflect.Type{"Stack": reflect.TypeFor[Stack](), "M": reflect.TypeFor[unhosted.M]()}[o[3]]
		for name := range strings.SplitSeq(o[4], ".") {
			field, found := in.FieldByName(name)
			require.True(t, found, o[0])
			offset, in = offset+field.Offset, field.Type
		}
		assert.Equal(t, fmt.Sprint(offset), o[2], o[1])
	}
}
