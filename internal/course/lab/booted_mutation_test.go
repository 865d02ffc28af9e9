//go:build linux && (amd64 || arm64 || ppc64le)

package lab

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/boot"
)

// A guard is a way to keep other threads out: the statement that begins it, and a moment's gap in it.
type guard struct{ begin, end, gap string }

const deferred = "(at the return)"

var guards = []guard{
	{"DisableInterrupts()", "EnableInterrupts()", "EnableInterrupts(); DisableInterrupts()"},
	{"on := board.Mask()", "board.Restore(on)", "board.Restore(on); board.Mask()"},
	{"board.Mask()", "board.Restore(running.wasOn)", "board.Restore(true); board.Mask()"},
	{"b.mutex.Lock()", "b.mutex.Unlock()", "b.mutex.Unlock(); b.mutex.Lock()"},
	{"defer board.Restore(board.Mask())", deferred, "board.Restore(true); board.Mask()"},
	{"defer thread.Leave(thread.Enter())", deferred, "thread.Leave(true); thread.Enter()"},
}

// slips are what a student might write in place of a piece of Go.
var slips = [][2]string{
	{"++", "--"}, {"--", "++"}, {" < ", " <= "}, {" == 0", " == 1"}, {"(quantum)", "(leastQuantum)"}, {"(leastQuantum)", "(quantum)"},
	{"Broadcast", "Signal"}, {"for b.", "if b."}, {"Restore(on)", "Restore(on || true)"}, {"(running.wasOn)", "(true)"}, {"= on", "= on || true"},
	{"= running", "= nil"}, {"b.raised.Wait(&b.mutex)", "b.mutex.Unlock(); kernel.Yield(); b.mutex.Lock()"},
	{" <= ", " < "}, {" > ", " >= "}, {"max(", "min("}, {"min(", "max("}, {".effective", ".own"}, {"return true", "return false"}, {"return false", "return true"},
	{"for readers.", "if readers."}, {"(false)", "(true)"}, {"%len(buffer)", "%(len(buffer)-1)"}, {"(w, nil)", "(w, &thread.Limit{})"},
}

// goMutantsOf derives them from the body of a Go function. What the handout has already, in given, is left alone.
func goMutantsOf(t *testing.T, name, body, given string, isFlat bool) (all []mutant) {
	const before = "package p; func _() {"
	file, err := parser.ParseFile(token.NewFileSet(), "", before+body+"}", parser.SkipObjectResolution)
	require.NoError(t, err)
	offset := func(p token.Pos) int { return int(p-file.FileStart) - len(before) }
	text := func(n ast.Node) string { return body[offset(n.Pos()):offset(n.End())] }
	brief := func(n ast.Node) string {
		first, _, _ := strings.Cut(text(n), "\n")
		first, _, _ = strings.Cut(first, " //")
		return strings.TrimSuffix(first, " {")
	}
	isGiven := func(n ast.Node) bool { return strings.Contains(given, text(n)) }
	counts := map[string]int{}
	add := func(change, mutated string) {
		if counts[change]++; counts[change] > 1 {
			change += fmt.Sprintf(" (%d)", counts[change])
		}
		// Go refuses a variable that is not used, or not declared. That is not to be what costs the marks.
		if strings.Contains(body, "on := ") {
			mutated = "\non := true; _ = on" + strings.ReplaceAll(mutated, "on := ", "on = ")
		}
		all = append(all, mutant{name, change, mutated})
	}
	replace := func(change string, first, last ast.Node, with string) {
		add(change, body[:offset(first.Pos())]+with+body[offset(last.End()):])
	}

	var own *guard
	if i := slices.IndexFunc(guards, func(g guard) bool { return strings.HasPrefix(strings.TrimSpace(body), g.begin) }); i >= 0 {
		own = &guards[i]
		if strings.Contains(body, own.end) && own.begin != "board.Mask()" && !strings.Contains(body, "wasOn") {
			add("no guard", strings.NewReplacer(own.begin, "", "defer "+own.end, "", own.end, "").Replace(body))
			if !strings.Contains(own.begin, "mutex") && isFlat {
				add("hold off preemption, and not the tick", strings.NewReplacer(own.begin, "was := preempting; preempting = false", own.end, "preempting = was").Replace(body))
			}
		}
	}
	condition := func(e ast.Expr) {
		if e == nil || isGiven(e) {
			return
		}
		replace("negate "+text(e), e, e, "!("+text(e)+")")
		for or, ok := e.(*ast.BinaryExpr); ok && (or.Op == token.LOR || or.Op == token.LAND); or, ok = or.X.(*ast.BinaryExpr) {
			replace("drop "+or.Op.String()+" "+text(or.Y), or, or, text(or.X))
			if left, ok := or.X.(*ast.BinaryExpr); !ok || left.Op != token.LOR && left.Op != token.LAND {
				replace("drop "+text(or.X)+" "+or.Op.String(), or, or, text(or.Y))
			}
		}
	}
	for node := range ast.Preorder(file) {
		var list []ast.Stmt
		switch node := node.(type) {
		case *ast.BlockStmt:
			list = node.List
		case *ast.CaseClause:
			list = node.Body
		case *ast.ForStmt:
			condition(node.Cond)
		case *ast.IfStmt:
			condition(node.Cond)
		case *ast.SwitchStmt:
			for _, clause := range node.Body.List {
				if tests := clause.(*ast.CaseClause).List; node.Tag == nil && tests != nil {
					condition(tests[0])
				}
			}
		}
		for i, s := range list {
			if !isGiven(s) {
				replace("drop "+brief(s), s, s, "")
			}
			if _, isClause := s.(*ast.CaseClause); isClause {
				continue
			}
			if i > 0 && !(isGiven(s) && isGiven(list[i-1])) {
				replace(fmt.Sprintf("swap %s and %s", brief(list[i-1]), brief(s)), list[i-1], s, text(s)+"\n"+text(list[i-1]))
			}
			// A gap at either end of what is guarded is none.
			atEnd := own == nil || text(s) == own.begin || strings.HasSuffix(text(s), own.end) || strings.HasPrefix(text(s), "return") ||
				i > 0 && (text(list[i-1]) == own.begin || text(list[i-1]) == "defer "+own.end)
			if !atEnd && !strings.HasPrefix(text(s), "misuse") {
				replace("a gap before "+brief(s), s, s, own.gap+"\n"+text(s))
			}
		}
	}
	for _, slip := range slips {
		for _, at := range regexp.MustCompile(regexp.QuoteMeta(slip[0])).FindAllStringIndex(body, -1) {
			start := strings.LastIndex(body[:at[0]], "\n") + 1
			line, _, _ := strings.Cut(body[start:], "\n")
			if !strings.Contains(given, line) || slip[0] == "for b." {
				add(strings.TrimSpace(slip[0])+" becomes "+strings.TrimSpace(slip[1]), body[:at[0]]+slip[1]+body[at[1]:])
			}
		}
	}
	return all
}

// entryMutantsOf derives them from the interrupt's entry, as from a macro. It also keeps half of the registers.
func entryMutantsOf(name, body string) (all []mutant) {
	for _, m := range mutantsOf("#define ENTRY "+strings.ReplaceAll(strings.TrimSpace(body), "\n", ";")+"\n", "ENTRY", nil) {
		all = append(all, mutant{name, m.change, "\n" + m.body + "\n"})
	}
	for _, set := range []string{"VOLATILE", "NONVOLATILE"} {
		all = append(all, mutant{name, "keep only the set " + set, strings.NewReplacer("STORE_FULL", "PUSH_"+set, "CLEAR_FULL", "POP_"+set).Replace(body)})
	}
	return all
}

func TestGoMutantsDropSwapNegateAndOpenGaps(t *testing.T) {
	var changes []string
	for _, m := range goMutantsOf(t, "f", "\nDisableInterrupts()\nif a || b {\nn++\n}\nEnableInterrupts()\n", "", true) {
		changes = append(changes, m.change)
	}
	assert.ElementsMatch(t, []string{
		"no guard", "hold off preemption, and not the tick", "drop DisableInterrupts()", "drop if a || b", "drop n++", "drop EnableInterrupts()",
		"swap DisableInterrupts() and if a || b", "swap if a || b and EnableInterrupts()",
		"negate a || b", "drop || b", "drop a ||", "a gap before n++", "++ becomes --",
	}, changes)
}

// kernelFate grades files as the grader would, until a test fails. That one is tried first the next time.
func kernelFate(t *testing.T, b bench, l *Lab, files tree, cpus []string, tests []trial) string {
	for _, cpu := range cpus {
		image, complaint, err := b.buildImage(cpu, files)
		require.NoError(t, err)
		if complaint != "" {
			return unbuilt
		}
		image.input = l.inputIn(files)
		for i, test := range tests {
			problem, err := b.try(image, cpu, test)
			require.NoError(t, err)
			if problem != "" {
				copy(tests[1:i+1], tests[:i])
				tests[0] = test
				return failing
			}
		}
	}
	return survived
}

var interruptEntry = regexp.MustCompile(`(?ms)^INTERRUPT(\n.*)^END_INTERRUPT`)

func tryKernelMutants(t *testing.T, l *Lab, file string) {
	t.Parallel()
	files := solvedBut(t, l, nil)
	handout, err := l.handout()
	require.NoError(t, err)
	bodyIn := func(files tree, part string) (before, body, after string) {
		text := files[file]
		from, to, _ := bodyOf(file, text, part)
		if at := interruptEntry.FindStringSubmatchIndex(text); at != nil {
			from, to = at[2], at[3]
		}
		return text[:from], text[from:to], text[to:]
	}
	var mutants []mutant
	if path.Ext(file) == ".s" {
		_, body, _ := bodyIn(files, "")
		mutants = entryMutantsOf("INTERRUPT", body)
	} else {
		parsed, err := parseGo(file, files[file])
		require.NoError(t, err)
		for _, part := range declared(parsed) {
			_, body, _ := bodyIn(files, part)
			if _, given, _ := bodyIn(handout, part); given != body {
				mutants = append(mutants, goMutantsOf(t, part, body, given, handout["kernel/preempt.go"] != "")...)
			}
		}
	}
	var tests []trial
	for i := range l.tasks {
		tests = append(tests, l.trials(i, files)...)
	}
	cpus := slices.Insert(slices.DeleteFunc(boot.CPUs(), func(cpu string) bool { return cpu == runtime.GOARCH }), 0, runtime.GOARCH)
	b, proven := newBench(t), false
	judge(t, path.Base(file), mutants, func(m mutant) string {
		if !proven { // Or else every mutant would fail.
			require.Equal(t, survived, kernelFate(t, b, l, files, cpus[:1], slices.DeleteFunc(slices.Clone(tests), trial.isStorm)), "the solution itself")
			proven = true
		}
		before, _, after := bodyIn(files, m.macro)
		mutated := maps.Clone(files)
		mutated[file] = keepImports(before + m.body + after)
		return kernelFate(t, b, l, mutated, cpus, tests)
	})
}
