package contract

import (
	"debug/dwarf"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"fmt"
	"go/build"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A program is the debugging information of a built program.
type program struct {
	*dwarf.Data
	entries map[string]*dwarf.Entry
}

func buildProgram(t *testing.T, goos, cpu string) program {
	binary := filepath.Join(t.TempDir(), "program")
	build := exec.Command("go", "build", "-tags", Tag, "-o", binary, "./testdata/program")
	build.Env = append(os.Environ(), "GOOS="+goos, "GOARCH="+cpu, "CGO_ENABLED=0")
	output, err := build.CombinedOutput()
	require.NoError(t, err, "%s", output)

	var file interface {
		io.Closer
		DWARF() (*dwarf.Data, error)
	}
	switch goos {
	case "darwin":
		file, err = macho.Open(binary)
	case "windows":
		file, err = pe.Open(binary)
	default:
		file, err = elf.Open(binary)
	}
	require.NoError(t, err)
	defer file.Close()
	data, err := file.DWARF()
	require.NoError(t, err)
	p := program{data, make(map[string]*dwarf.Entry)}
	for reader := data.Reader(); ; {
		entry, err := reader.Next()
		require.NoError(t, err)
		if entry == nil {
			return p
		}
		if name, ok := entry.Val(dwarf.AttrName).(string); ok && p.entries[name] == nil {
			p.entries[name] = entry
		}
	}
}

// actual returns c as it would have to read to be true of p.
func (p program) actual(t *testing.T, c clause) clause {
	name, _, _ := strings.Cut(strings.Fields(c.subject)[0], "(")
	path := strings.Split(name, ".")
	entry := p.entries[path[0]+"."+path[1]]
	require.NotNil(t, entry, "the runtime has no %s", name)
	switch c.kind {
	case "const":
		c.value = fmt.Sprint(entry.Val(dwarf.AttrConstValue))
	case "field":
		offset, size := p.field(t, entry, path[2:])
		c.value, c.subject = fmt.Sprint(offset), fmt.Sprint(name, " ", size)
	case "func":
		c.subject = name + "(" + strings.Join(p.parameters(t, entry), ", ") + ")"
	}
	return c
}

func (p program) field(t *testing.T, entry *dwarf.Entry, path []string) (offset, size int64) {
	typ, err := p.Type(entry.Offset)
	require.NoError(t, err)
next:
	for _, name := range path {
		for named, ok := typ.(*dwarf.TypedefType); ok; named, ok = typ.(*dwarf.TypedefType) {
			typ = named.Type
		}
		for _, field := range typ.(*dwarf.StructType).Field {
			if field.Name == name {
				offset, typ = offset+field.ByteOffset, field.Type
				continue next
			}
		}
		t.Fatalf("%v has no field %s", typ, name)
	}
	return offset, typ.Size()
}

func (p program) parameters(t *testing.T, function *dwarf.Entry) (types []string) {
	at := func(offset dwarf.Offset) (*dwarf.Reader, *dwarf.Entry) {
		reader := p.Reader()
		reader.Seek(offset)
		entry, err := reader.Next()
		require.NoError(t, err)
		return reader, entry
	}
	for reader, _ := at(function.Offset); function.Children; reader.SkipChildren() {
		child, err := reader.Next()
		require.NoError(t, err)
		if child.Tag == 0 {
			break
		}
		if isResult, _ := child.Val(dwarf.AttrVarParam).(bool); child.Tag == dwarf.TagFormalParameter && !isResult {
			_, typ := at(child.Val(dwarf.AttrType).(dwarf.Offset))
			types = append(types, typ.Val(dwarf.AttrName).(string))
		}
	}
	return types
}

func needGo(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("wasm cannot run the go command")
	}
}

func TestTheContractMatchesTheToolchainsRuntime(t *testing.T) {
	needGo(t)
	if !slices.Contains(build.Default.ReleaseTags, "go1.26") {
		t.Skip("older releases take the portable route, and have no contract")
	}
	for _, platform := range slices.Concat(byDefault, byChoice) {
		t.Run(platform, func(t *testing.T) {
			goos, cpu, _ := strings.Cut(platform, "/")
			if testing.Short() && (goos != runtime.GOOS || cpu != runtime.GOARCH) {
				t.Skip("building for another platform takes long")
			}
			p, clauses := buildProgram(t, goos, cpu), readHeader(goos, cpu)
			require.True(t, slices.ContainsFunc(clauses, func(c clause) bool { return c.macro == "M_CURRENT_G" }))
			for _, c := range clauses {
				assert.Equal(t, p.actual(t, c), c)
			}
			for _, c := range wanted { // Go code learns the offset as it starts
				assert.Equal(t, p.actual(t, c).subject, c.subject)
			}
		})
	}
}

func TestEachLineOfTheHeaderNamesItsSource(t *testing.T) {
	named := regexp.MustCompile(`^#define (RUNTIME_H|\w+ +\S+ +// (field|const|var|func) runtime\..*)$`)
	for _, line := range regexp.MustCompile(`(?m)^#define[^\r\n]*`).FindAllString(header, -1) {
		assert.Regexp(t, named, line)
	}
}
