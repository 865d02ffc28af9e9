package lab

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/internal/course/source"
)

// trials is the kit's folder of the tests that boot.
const trials = "internal/test/trials/"

// flat is the kit's folder of the kernel that the labs hand out, in one package.
// Stored answers use its private names, so it does not follow the kit's own kernel.
const flat = "_labs/flat/"

// booted is the kind of lab in which steps of the kernel are written. Its folder
// is a small copy of the kit, with the tests as the main package at its root.
type booted struct {
	tests   string // the file of them
	later   string // a step of the kernel that the lab leaves out, if any
	answers []gap
	help    string // the README's account of what is given
}

// A gap is a file that a student edits.
type gap struct {
	file  string
	parts []string // the functions that are taken out or spoilt, as Name or Type.Name
	spoil func(part, body string) string
}

// emptied takes out all of a function's body.
func emptied(part, _ string) string { return fmt.Sprintf("\n\tpanic(%q)\n", notWritten+": "+part) }

const notWritten = "not written yet"

// without takes out the lines that match a pattern.
func without(pattern string) func(part, body string) string {
	line := regexp.MustCompile(`(?m)^.*(` + pattern + `).*\n`)
	return func(_, body string) string { return line.ReplaceAllString(body, "") }
}

// unlocked leaves the bank a busy wait, and no lock.
func unlocked(part, body string) string {
	return without(`\b(mutex|raised)\b`)(part, strings.ReplaceAll(body, "b.raised.Wait(&b.mutex)", "kernel.Yield()"))
}

// unhandled leaves the interrupt's entry a call that says so. Nothing returns from it.
func unhandled(string, string) string { return "\n\tCALL_GO(·entryUnwritten) // replace this line\n" }

func (k booted) landmarks() (files []string) {
	for _, g := range k.answers {
		files = append(files, g.file, path.Base(g.file))
	}
	return slices.Compact(files)
}

func (k booted) points(t task, handout tree) int { return len(k.trialsOf(t, handout)) }

func (k booted) cut(c *cutter) {
	board, err := source.Board(c.kit)
	kernel, err2 := source.Files(c.kit, flat+"*.go", flat+"*.s")
	c.err = errors.Join(c.err, err, err2)
	for _, file := range board {
		c.tree[file] = c.readWhole(file)
	}
	for _, file := range kernel {
		c.tree["kernel/"+path.Base(file)] = c.readWhole(file)
	}
	delete(c.tree, k.later)
	c.copy(".", trials+"trial.go", trials+k.tests)
	for _, g := range k.answers {
		if path.Dir(g.file) == "." {
			c.copy(".", trials+g.file)
		}
	}
	// The kernel imports itself and the board by the kit's name, so the lab's is a comment.
	c.tree["go.mod"] = strings.Replace(c.tree["go.mod"], "module ", "module "+source.Module+"\n\n// ", 1)
	c.tree["level6/level6.go"] = "// Package level6 is only its header here, as are the levels below.\npackage level6\n"
}

func (k booted) withhold(_ *Lab, files tree) error {
	for _, g := range k.answers {
		if path.Ext(g.file) == ".s" {
			files["kernel/unwritten.go"] = fmt.Sprintf("package kernel\n\nfunc entryUnwritten() { panic(%q) }\n", notWritten+": "+g.file)
		}
		text := files[g.file]
		for _, part := range g.parts {
			from, to, err := bodyOf(g.file, text, part)
			if err != nil {
				return err
			}
			spoilt := g.spoil(part, text[from:to])
			if spoilt == text[from:to] {
				return fmt.Errorf("%s: nothing is left to write in %s", g.file, part)
			}
			text = text[:from] + spoilt + text[to:]
		}
		files[g.file] = keepImports(files[g.file], text)
	}
	return nil
}

var interruptEntry = regexp.MustCompile(`(?ms)^INTERRUPT(\n.*)^END_INTERRUPT`)

// bodyOf finds what lies within the braces of a function or a struct, or within INTERRUPT and its end.
func bodyOf(file, text, part string) (from, to int, err error) {
	if path.Ext(file) == ".s" {
		if at := interruptEntry.FindStringSubmatchIndex(text); at != nil {
			return at[2], at[3], nil
		}
		return 0, 0, fmt.Errorf("%s has no %s", file, part)
	}
	parsed, err := parser.ParseFile(token.NewFileSet(), file, text, parser.SkipObjectResolution)
	if err != nil {
		return 0, 0, err
	}
	for node := range ast.Preorder(parsed) {
		var name string
		var open, end token.Pos
		switch node := node.(type) {
		case *ast.FuncDecl:
			if name = node.Name.Name; node.Recv != nil {
				receiver := node.Recv.List[0].Type
				name = strings.TrimPrefix(text[receiver.Pos()-parsed.FileStart:receiver.End()-parsed.FileStart], "*") + "." + name
			}
			if node.Body != nil {
				open, end = node.Body.Lbrace, node.Body.Rbrace
			}
		case *ast.TypeSpec:
			if fields, ok := node.Type.(*ast.StructType); ok {
				name, open, end = node.Name.Name, fields.Fields.Opening, fields.Fields.Closing
			}
		}
		if name == part {
			return int(open-parsed.FileStart) + 1, int(end - parsed.FileStart), nil
		}
	}
	return 0, 0, fmt.Errorf("%s has no %s", file, part)
}

var importedName = regexp.MustCompile(`(?m)^(?:import |\t)"(?:[^"]*/)?(\w+)"$`)

// keepImports adds to a file that was cut from whole a use of each import that it has no other for.
func keepImports(whole, cut string) string {
	for _, m := range importedName.FindAllStringSubmatch(whole, -1) {
		call := regexp.MustCompile(`(?m)^[^/\n]*\b(` + m[1] + `\.\w+)`)
		if used := call.FindStringSubmatch(whole); used != nil && !call.MatchString(cut) {
			cut += "\nvar _ = " + used[1] + " // keeps the import, until you use it\n"
		}
	}
	return cut
}

// readAnswers returns the student's files. They may lie side by side, as an upload leaves them.
func (k booted) readAnswers(j *job) (tree, error) {
	files := tree{}
	for _, g := range k.answers {
		text, err := j.readAnswer(g.file)
		if errors.Is(err, fs.ErrNotExist) {
			text, err = j.readAnswer(path.Base(g.file))
		}
		if errors.Is(err, fs.ErrNotExist) {
			continue // it is graded as it was handed out
		} else if err != nil {
			return nil, err
		}
		files[g.file] = text
	}
	if len(files) == 0 {
		return nil, refusal{fmt.Errorf("cannot read your answer: there is no %s", k.answers[0].file)}
	}
	return files, nil
}

func (k booted) guide() string {
	var files []string
	for _, g := range k.answers {
		files = append(files, g.file)
	}
	return "Edit only these: " + strings.Join(files, ", ") + `.
You need Go and qemu-system. This folder is a copy of the kernel, the board that
it runs on and the levels' headers. Read kernel/doc.go and kernel/thread.go first.

` + k.help + `
## Grading

    feather lab check

A point is a test that passes, booted, on amd64, arm64 and ppc64le. Where a CPU
cannot be run, the answer is only built for it, and the report says so. It takes
your files from here, and the others from the kit, so a file that you add is left
out. If one of yours does not compile, no test passes. Do the tasks in order, as
the tests of one may need those before it.

The tests are in ` + k.tests + `, and their helpers in trial.go. Some aim a tick
at each instruction of your code in turn, so no race is too narrow for them. Those
named Storm run under many seeds. A failure gives the command that replays it
exactly, with the whole report, as in:

    feather boot --cpu amd64 --seed 2000

"feather boot" alone lists the tests. A test of misuse passes when the machine stops
with a report that names the call, for any reason that you give. println works anywhere,
though it moves the ticks, and many can make a test too slow to pass. To try a program
of your own, put it in a new folder here, and run "feather boot FOLDER".
`
}

const preemptHelp = `| given | what it does |
|---|---|
| board.Mask() | turns interrupts off, and returns whether they were on |
| board.Restore(on) | turns them on if on is true |
| running, ready, idle | the thread that has the CPU, the queue of those that want it, and the one that runs when none does |
| running.disabled, running.wasOn | two fields that are there for your masking |
| dispatch() | gives the CPU to the first ready thread, and returns when the caller has it again |
| setTimer(d) | asks for one tick in about d, in place of any that was asked for before |
| board.Preemptible() | is false while the thread is where it must not lose the CPU, as within a println |
| misuse("EnableInterrupts", why) | stops the machine, as a rule is broken |
| CALL_GO(·name) | calls a Go function from assembly. The dot is U+00B7: copy it, and save the file as UTF-8 |

In mask.go, write the two bodies. An EnableInterrupts with nothing to undo is misuse.

In preempt.s, INTERRUPT and END_INTERRUPT keep the flags and the like, and leave the
general-purpose registers to you: see level3/level3.h. Between the two, call tick.

In preempt.go, tick runs with interrupts off. It must:

- call onTick(), which may make sleepers ready, before it decides anything;
- ask for the next tick with setTimer(quantum), or there will be none;
- leave the running thread alone if preempting is false, if it is idle, or if no other is ready;
- also leave it alone if board.Preemptible() is false, and then try again after leastQuantum;
- otherwise count one of preemptions, put the thread last in ready, and give the CPU away.

thread.go works for threads that only yield. But four of its functions change the
kernel's data with interrupts on. Protect them, with board.Mask or with your own
DisableInterrupts. Each that returns must leave interrupts as its caller had them, on or off.
`

const locksHelp = `| given | what it does |
|---|---|
| DisableInterrupts(), EnableInterrupts() | keep ticks away from what lies between. They nest, and a thread may wait between them |
| running | the calling thread |
| wait(&x.waiters, x) | suspends the running thread in a queue. x is what a report says that it waits for |
| wake(t) | makes ready a thread that you have taken out of its queue |
| q.empty(), q.pop() | test a queue, and take out its first thread |
| misuse("Mutex.Lock", why) | stops the machine, as a rule of that method is broken |

In lock.go, write four bodies, which must do all that their comments say. A thread
that waits uses no CPU, and none overtakes it. Negative Permits are misuse of Acquire
and of Release. The fields, check, mustHold and all of Cond are given. Cond and the reports
of a deadlock read holder, so keep it true. Leave Permits as it was set, and count in
taken: a permit is free while taken is below Permits.

bank.go is a program for the kernel, so it has only the exported names, as in
kernel.Mutex. It is right for one thread. Make it do what its comments say for many.
You may add fields, but a Bank with only Record set must be ready to use.
`
