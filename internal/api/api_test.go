package api

import (
	"cmp"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var record = flag.Bool("record", false, "add the new facts to api.txt")

const (
	root   = "../.."
	module = "github.com/featherweight/featherweight/"
)

func TestWhatWasReleasedStillHolds(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the whole module")
	}
	text, err := os.ReadFile("api.txt")
	require.NoError(t, err)
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	facts := slices.Concat(goFacts(t, recorded), macroFacts(t), commandFacts(t))

	if *record {
		recorded = slices.Compact(slices.Sorted(slices.Values(append(recorded, facts...))))
		require.NoError(t, os.WriteFile("api.txt", []byte(strings.Join(recorded, "\n")+"\n"), 0o666))
	}
	for _, fact := range recorded {
		assert.True(t, slices.Contains(facts, fact), "an incompatible change has broken: %s", fact)
	}
	for _, fact := range facts {
		assert.True(t, slices.Contains(recorded, fact), "new, and to be kept for good once recorded with -record: %s", fact)
	}
}

func goFacts(t *testing.T, recorded []string) (facts []string) {
	list := exec.Command("go", "list", "-deps", "-export", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", "./...")
	list.Dir, list.Stderr = root, os.Stderr
	output, err := list.Output()
	require.NoError(t, err)
	exports := map[string]string{}
	var public []string
	for line := range strings.Lines(string(output)) {
		fields := strings.SplitN(strings.TrimRight(line, "\r\n"), " ", 3)
		path, name := fields[0], fields[1]
		exports[path] = fields[2]
		if strings.HasPrefix(path+"/", module) && name != "main" && !strings.Contains(path+"/", "/internal/") {
			public = append(public, path)
		}
	}
	// Only the toolchain's own importer is sure to read what its compiler wrote.
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range public {
		pkg, err := compiled.Import(path)
		require.NoError(t, err)
		facts = append(facts, packageFacts(pkg, recorded)...)
	}
	return facts
}

// packageFacts describes what pkg exports. A released type may move to another
// package and leave an alias behind. Here it is then still described under its old name.
func packageFacts(pkg *types.Package, recorded []string) (facts []string) {
	var aliases []string
	oldNames := map[string]string{}
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		head := strings.TrimPrefix(pkg.Path(), module) + "." + name + " "
		described := describe(object)
		if _, alias := object.Type().(*types.Alias); alias && slices.ContainsFunc(recorded, func(fact string) bool { return strings.HasPrefix(fact, head+"type") }) {
			if named, ok := types.Unalias(object.Type()).(*types.Named); ok {
				aliases, described = append(aliases, head+described[0]), describeType(named)
				oldNames[spell(named)] = pkg.Name() + "." + name
			}
		}
		for _, fact := range described {
			facts = append(facts, head+fact)
		}
	}
	for i, fact := range facts {
		facts[i] = qualifiedName.ReplaceAllStringFunc(fact, func(name string) string { return cmp.Or(oldNames[name], name) })
	}
	return append(facts, aliases...)
}

var qualifiedName = regexp.MustCompile(`\w+\.\w+`)

func describe(object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{"const " + spell(object.Type()) + " = " + object.Val().ExactString()}
	case *types.Var:
		return []string{"var " + spell(object.Type())}
	case *types.TypeName:
		if named, ok := object.Type().(*types.Named); ok {
			return describeType(named)
		}
		return []string{"= " + spell(object.Type())}
	}
	return []string{spell(object.Type())}
}

// describeType gives a struct's fields and a type's methods one by one, as more
// may be added. An interface is one fact, as a new method breaks its implementers.
func describeType(named *types.Named) (facts []string) {
	head := "type" + typeParameters(named.TypeParams()) + " "
	if fields, ok := named.Underlying().(*types.Struct); ok {
		facts = append(facts, head+"struct")
		if types.Comparable(fields) {
			facts = append(facts, "is comparable")
		}
		for field := range fields.Fields() {
			if field.Exported() {
				facts = append(facts, "field "+field.Name()+" "+spell(field.Type()))
			}
		}
	} else {
		facts = append(facts, head+spell(named.Underlying()))
	}
	for kind, receiver := range map[string]types.Type{"value": named, "pointer": types.NewPointer(named)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() {
				facts = append(facts, kind+" method "+method.Obj().Name()+" "+spell(method.Type()))
			}
		}
	}
	return facts
}

// spell writes a type without the names of parameters and results, which are free to change.
func spell(typ types.Type) string {
	switch typ := types.Unalias(typ).(type) {
	case *types.Signature:
		text := "func" + typeParameters(typ.TypeParams()) + spellTuple(typ.Params())
		if typ.Variadic() {
			text += " variadic"
		}
		if typ.Results().Len() > 0 {
			text += " " + spellTuple(typ.Results())
		}
		return text
	case *types.Interface:
		if typ.IsMethodSet() {
			var methods []string
			for method := range typ.Methods() {
				methods = append(methods, method.Name()+" "+spell(method.Type()))
			}
			return "interface{" + strings.Join(methods, "; ") + "}"
		}
	}
	return types.TypeString(types.Unalias(typ), (*types.Package).Name)
}

func spellTuple(tuple *types.Tuple) string {
	var spelled []string
	for variable := range tuple.Variables() {
		spelled = append(spelled, spell(variable.Type()))
	}
	return "(" + strings.Join(spelled, ", ") + ")"
}

func typeParameters(list *types.TypeParamList) (text string) {
	for parameter := range list.TypeParams() {
		text += "[" + parameter.Obj().Name() + " " + spell(parameter.Constraint()) + "]"
	}
	return text
}

var definition = regexp.MustCompile(`(?m)^#define (\w+)(\([^)]*\))?`)

// macroFacts lists the macros that bare threads can use on every CPU. Those of
// the board that begin with BOARD_ are its own.
func macroFacts(t *testing.T) (facts []string) {
	define := func(pattern string) (macros []string, files int) {
		headers, err := filepath.Glob(filepath.Join(root, pattern))
		require.NoError(t, err)
		require.NotEmpty(t, headers)
		for _, header := range headers {
			text, err := os.ReadFile(header)
			require.NoError(t, err)
			for _, match := range definition.FindAllStringSubmatch(string(text), -1) {
				operands := len(strings.Fields(match[2]))
				macros = append(macros, fmt.Sprintf("macro %s with %d operands", match[1], operands))
			}
		}
		return macros, len(headers)
	}
	levels, _ := define("level?/level?.h")
	common, _ := define("arch/arch.h")
	perCPU, cpus := define("arch/*/cpu.h")
	seen := make(map[string]int)
	for _, macro := range perCPU {
		if seen[macro]++; seen[macro] == cpus {
			facts = append(facts, macro)
		}
	}
	board, _ := define("arch/board/board*.h")
	board = slices.DeleteFunc(board, func(macro string) bool { return strings.HasPrefix(macro, "macro BOARD_") })
	return slices.Concat(facts, levels, common, board)
}

// commandFacts asks feather for its commands and flags, as a shell's completion does.
func commandFacts(t *testing.T) []string {
	feather := filepath.Join(t.TempDir(), "feather.exe")
	output, err := exec.Command("go", "build", "-o", feather, module+"cmd/feather").CombinedOutput()
	require.NoError(t, err, "%s", output)

	// A word that completion offers is a subcommand, or else an argument.
	isCommand := func(words []string) bool {
		help, _ := exec.Command(feather, append([]string{"help"}, words...)...).Output()
		return regexp.MustCompile(`Usage:\s+feather ` + regexp.QuoteMeta(strings.Join(words, " ")) + `\s`).Match(help)
	}
	var explore func(command ...string) []string
	explore = func(command ...string) (facts []string) {
		for _, prefix := range []string{"-", ""} {
			output, err := exec.Command(feather, slices.Concat([]string{"__completeNoDesc"}, command, []string{prefix})...).Output()
			require.NoError(t, err)
			for _, word := range strings.Fields(string(output)) {
				if word[0] == ':' || word == "help" || word == "completion" {
					continue
				}
				facts = append(facts, strings.Join(slices.Concat([]string{"command feather"}, command, []string{word}), " "))
				if longer := append(slices.Clone(command), word); prefix == "" && isCommand(longer) {
					facts = append(facts, explore(longer...)...)
				}
			}
		}
		return facts
	}
	return explore()
}
