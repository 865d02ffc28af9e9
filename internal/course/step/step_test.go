package step

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/machine"
	"github.com/featherweight/featherweight/internal/course/macro"
	"github.com/featherweight/featherweight/internal/test/kittest"
)

func needQemu(t *testing.T, cpu *machine.CPU) {
	t.Helper()
	if testing.Short() {
		t.Skip("needs qemu-user, and Go's runtime built for " + cpu.Name)
	}
	kittest.NeedTool(t, cpu.Qemu)
}

func onEveryCPU(t *testing.T, test func(t *testing.T, cpu *machine.CPU)) {
	for _, cpu := range machine.CPUs {
		t.Run(cpu.Name, func(t *testing.T) {
			needQemu(t, cpu)
			t.Parallel()
			test(t, cpu)
		})
	}
}

var traces sync.Map // from "scenario cpu" to *Trace, as several tests read each

func scenario(t *testing.T, cpu *machine.CPU, name string) *Trace {
	t.Helper()
	if trace, ok := traces.Load(name + " " + cpu.Name); ok {
		return trace.(*Trace)
	}
	file, err := Load(name)
	require.NoError(t, err)
	trace, err := Run(t.Context(), cpu, file, "", func(string) {})
	require.NoError(t, err)
	require.Empty(t, trace.Stopped)
	traces.Store(name+" "+cpu.Name, trace)
	return trace
}

func runSource(ctx context.Context, cpu *machine.CPU, source, routine string) (*Trace, error) {
	return Run(ctx, cpu, macro.File{Name: "mine.s", Data: []byte(source), Embedded: true}, routine, func(string) {})
}

// runBody steps a routine whose body begins on line 2.
func runBody(t *testing.T, cpu *machine.CPU, body string) *Trace {
	t.Helper()
	trace, err := runSource(t.Context(), cpu, "GLOBL ·son(SB), NOPTR, $64; ROUTINE(·mine)\n"+body+"\nEND_ROUTINE", "")
	require.NoError(t, err)
	return trace
}

// turns lists the threads in the order in which they ran.
func turns(trace *Trace) (threads []string) {
	for _, s := range trace.Steps {
		threads = append(threads, s.Thread)
	}
	return slices.Compact(threads)
}

// changes lists "thread: value" for each change of the word or the register with this name or role.
func changes(trace *Trace, name string) (all []string) {
	for _, s := range trace.Steps {
		for _, c := range slices.Concat(s.Registers, s.Words) {
			if c.Changed && (c.Name == name || c.Role == name) {
				all = append(all, s.Thread+": "+c.Value)
			}
		}
	}
	return all
}

// cells returns all that s shows. Only those of stacks have a Kind.
func cells(s Step) (all []Slot) {
	for _, c := range slices.Concat(s.Registers, s.Words) {
		all = append(all, Slot{Cell: c})
	}
	for _, stack := range s.Stacks {
		all = slices.Concat(all, stack.Slots, stack.Popped)
	}
	return all
}

// suspended returns main's stack as it is when it last waits.
func suspended(t *testing.T, trace *Trace) []Slot {
	for _, s := range slices.Backward(trace.Steps) {
		if s.Stacks[0].State == Suspended {
			return s.Stacks[0].Slots
		}
	}
	require.Fail(t, "main is never suspended")
	return nil
}

func TestSplitIsLeftTwiceOnDifferentStacks(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace := scenario(t, cpu, "split")
		assert.Equal(t, []string{"spawnee: 1", "main: 2"}, changes(trace, "exits"))
		assert.Equal(t, Unborn, trace.Steps[0].Stacks[1].State)
		assert.Equal(t, Ended, trace.Steps[len(trace.Steps)-1].Stacks[1].State)
	})
}

func TestSpawnAnswersWithAHandleAndWithZero(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace := scenario(t, cpu, "spawn")
		assert.Equal(t, []string{"son: handle of main", "main: 0"}, changes(trace, "KEEP0"))
		assert.Equal(t, "[spawn's answer = 0] [resumption address = <both>]", slotsText(suspended(t, trace)))
	})
}

func TestShiftLeavesOnlyAResumptionAddress(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace := scenario(t, cpu, "shift")
		assert.Equal(t, []string{"main", "son", "main", "son", "main"}, turns(trace))
		assert.Equal(t, "[resumption address = <mainBack>]", slotsText(suspended(t, trace)))
		assert.Equal(t, []string{"main: handle of main"}, changes(trace, "toMain"))
		assert.Equal(t, []string{"main: 222"}, changes(trace, "seen"))
	})
}

func TestYieldKeepsAVolatileRegisterAndGrantDoesNot(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		for name, volatile := range map[string]string{"yield": "222", "grant": "444"} {
			trace := scenario(t, cpu, name)
			assert.Equal(t, []string{"main: 111"}, changes(trace, "seen"), name)
			assert.Equal(t, []string{"main: " + volatile}, changes(trace, "seen+8"), name)
			saved := map[string]string{}
			for _, slot := range suspended(t, trace) {
				saved[slot.Role] = slot.Value
			}
			assert.Equal(t, "111", saved["KEEP1"], name)
			assert.Equal(t, name == "yield", saved["ARG3"] == "222", name)
		}
	})
}

func TestBegetPassesRegistersOnAndCallsTheHookAgain(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace := scenario(t, cpu, "beget")
		assert.Equal(t, []string{"son: 101", "son: 102"}, changes(trace, "count"))
		son := trace.Steps[len(trace.Steps)-1].Stacks[1]
		assert.Equal(t, "return address", son.Slots[0].Name)
	})
}

func TestThreeThreadsTakeTurnsInTheOrderOfTheQueue(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace := scenario(t, cpu, "roundrobin")
		round := []string{"main: 1", "second: 2", "third: 3"}
		assert.Equal(t, slices.Concat(round, round), changes(trace, "turn"))
		last := trace.Steps[len(trace.Steps)-1]
		for _, c := range last.Words {
			want := map[string]string{"ready": "handle of second", "ready+8": "handle of third", "turn": "3"}
			assert.Equal(t, want[c.Name], c.Value)
		}
	})
}

func TestAUsedHandleStaysUsedWhenItsThreadWaitsAtTheSameDepth(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		// A thread resumes itself three times, through handles that are all the same number.
		trace := runBody(t, cpu, `
	CHECK(KEEP0, a); MOVE(KEEP0, (ARG0)); MOVE(KEEP0, KEEP1); MOVE(KEEP0, KEEP2); MOVE(KEEP0, 8(ARG0)); LATCH(KEEP0); BADGE(a)
	CHECK(KEEP0, b); MOVE(KEEP1, KEEP3); MOVE((ARG0), ARG1); MOVE(KEEP1, 16(ARG0))
	LATCH(KEEP0); BADGE(b)
	CHECK(KEEP0, c); MOVE(KEEP0, 8(ARG0)); MOVE(8(ARG0), KEEP2)
	LATCH(KEEP0); BADGE(c)`)
		handles := map[int][]string{} // at the end of each line
		for _, s := range trace.Steps[1:] {
			if s.Instruction.Within("PUSH_ADDRESS") { // a detour goes back to the line of its CHECK
				continue
			}
			line := s.Instruction.From.Line
			handles[line] = nil
			for _, c := range cells(s) {
				if c.Handle != 0 && c.Role != "SCRATCH" {
					handles[line] = append(handles[line], cmp.Or(c.Role, c.Name))
				}
			}
		}
		assert.Empty(t, handles[3])
		assert.ElementsMatch(t, []string{"KEEP0"}, handles[4], "a copy of a used handle is used")
		assert.ElementsMatch(t, []string{"KEEP0", "arg+8", "KEEP2"}, handles[6], "a store of the same number renews one")
	})
}

// Whatever reads as a handle in these scenarios leads to a thread that has not run since it was made.
func TestNoHandleComesBackByItself(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		for _, name := range []string{"shift", "yield", "beget", "roundrobin"} {
			type place struct {
				name    string
				address uint64
			}
			used, checked := map[place]bool{}, 0
			before := map[place]Slot{}
			for i, s := range scenario(t, cpu, name).Steps {
				for _, c := range cells(s) {
					at := place{c.Name, c.Address}
					if used[at] = !c.Changed && (used[at] || before[at].Handle != 0 && c.Handle == 0); used[at] {
						require.Zero(t, c.Handle, "%s, step %d: %s", name, i, c.Name)
						checked++
					}
					before[at] = c
				}
			}
			assert.NotZero(t, checked, name)
		}
	})
}

func TestWhatAStepReadsIsMarked(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		read := func(trace *Trace, macro string) (names []string) {
			for _, s := range trace.Steps[1:] {
				for _, c := range cells(s) {
					if c.Read && s.Instruction.Within(macro) {
						names = append(names, c.Name)
					}
				}
			}
			return names
		}
		trace := scenario(t, cpu, "yield")
		var saved []string
		for _, slot := range suspended(t, trace) {
			if slot.Kind == Saved {
				saved = append(saved, slot.Name)
			}
		}
		assert.ElementsMatch(t, slices.Concat(saved, saved), read(trace, "CLEAR_FULL"), "each thread loads each register once")
		assert.Empty(t, read(trace, "STORE_FULL"))
		assert.Equal(t, slices.Repeat([]string{resumption.name}, len(turns(trace))-2), read(trace, "LATCH"))
		assert.Equal(t, []string{"toSon", "toMain"}, slices.DeleteFunc(read(trace, "MOVE"), func(name string) bool { return !strings.HasPrefix(name, "to") }))
	})
}

func TestAResumedThreadLandsAtItsBadge(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace := scenario(t, cpu, "shift")
		var landings []string
		for i, s := range trace.Steps {
			if s.Badge != nil {
				landings = append(landings, s.Thread+" "+landingText(s.Badge))
				assert.Same(t, s.Badge, trace.Steps[i+1].Instruction.Badge, "the next instruction is the one after the badge")
			}
		}
		assert.Equal(t, []string{
			"main lands at <both>: spawn › split › badge",
			"son lands at <sonBack>: shift › badge",
			"main lands at <mainBack>: shift › badge",
		}, landings)
		assert.Contains(t, text(t, trace), "        lands at <sonBack>: shift › badge\n")
	})
}

func TestTheCostTablesStackBytesAreWhatARunTakes(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		primitives, err := cpu.Primitives(t.Context())
		require.NoError(t, err)
		for _, name := range []string{"split", "spawn", "shift", "yield", "grant"} {
			size := 0
			for _, slot := range suspended(t, scenario(t, cpu, name)) {
				size += slot.Size
			}
			i := slices.IndexFunc(primitives, func(p machine.Primitive) bool { return p.Name == name })
			assert.Equal(t, primitives[i].Cost().Stack, size, name)
		}
	})
}

// The names come from decoding the stores, and the values from the emulator.
func TestASavedSlotHoldsTheRegisterThatItIsNamedAfter(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace := scenario(t, cpu, "yield")
		compared := 0
		for _, s := range trace.Steps {
			for _, slot := range slices.Concat(s.Stacks[0].Slots, s.Stacks[1].Slots) {
				i := slices.IndexFunc(s.Registers, func(c Cell) bool { return c.Name == slot.Name })
				if slot.Changed && i >= 0 {
					assert.Equal(t, s.Registers[i].Raw, slot.Raw, slot.Name)
					compared++
				}
			}
		}
		assert.GreaterOrEqual(t, compared, 8)
		names := map[string]bool{}
		for _, slot := range suspended(t, trace) {
			assert.False(t, names[slot.Name], "%s twice", slot.Name)
			names[slot.Name] = true
			if slot.Kind != Saved && slot.Kind != Resumption {
				assert.Equal(t, "8 bytes", slot.Value, "only a word of padding may lack a name")
			}
		}
	})
}

func TestStacksInTheArgumentAndFramesBuiltByHandAreFollowed(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace, err := runSource(t.Context(), cpu, `
GLOBL dad<>(SB), NOPTR, $8
TEXT body<>(SB), BARE_FLAGS, $0
	LATCH(dad<>(SB))
ROUTINE(·other)
END_ROUTINE
ROUTINE(·mine)
	TOP(ARG1, ARG0, $512)
	SUB_FROM($SLOT, ARG1)
	MOVE($body<>(SB), ARG2)
	MOVE(ARG2, (ARG1))
	SHIFT(dad<>(SB), ARG1, back)
END_ROUTINE`, "mine")
		require.NoError(t, err)
		assert.Empty(t, trace.Stopped)
		assert.Equal(t, []string{"main", "thread 2", "main"}, turns(trace))
		assert.Contains(t, text(t, trace), "thread 2  not started  [resumption address = <body>]")
	})
}

// numberRegisters gives each word of a stored set a number of its own, loads the set, and stores it again.
const numberRegisters = `
	STORE_NONVOLATILE
	LABEL(ARG0); MOVE($(NONVOLATILE_SIZE/WORD_SIZE), ARG2)
more:	MOVE(ARG2, (ARG0)); ADD_TO($WORD_SIZE, ARG0); SUB_FROM($1, ARG2); JUMP_UNLESS_ZERO(ARG2, more)
	CLEAR_NONVOLATILE
	STORE_NONVOLATILE`

// A stub that gave one register for another, or its halves in the wrong order, would fail this.
func TestRegistersOutsideTheCoreShowTheirOwnValues(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace := runBody(t, cpu, numberRegisters)
		last := trace.Steps[len(trace.Steps)-1]
		shown := map[string]string{}
		for _, c := range last.Registers {
			shown[c.Name] = c.Raw
		}
		compared := 0
		for _, slot := range last.Stacks[0].Slots {
			if slot.Kind == Saved && slot.Name != "cr" { // of which a set keeps only a part
				assert.Equal(t, slot.Raw, shown[slot.Name], slot.Name)
				compared++
			}
		}
		assert.GreaterOrEqual(t, compared, 5)
	})
}

func TestAFaultStopsWithTheStepsSoFar(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		trace := runBody(t, cpu, "MOVE($0, ARG0)\nLATCH(ARG0)")
		assert.Regexp(t, `\(mine.s:3, in latch\) faults with .*SIGSEGV.*stack pointer is 0x0`, trace.Stopped)
		assert.Equal(t, []string{"main: 0"}, changes(trace, "ARG0"))
	})
}

func TestARoutineThatGoesWrongStopsWithTheReason(t *testing.T) {
	cpu := machine.CPUs[1]
	needQemu(t, cpu)
	const onSon = "MOVE($·son(SB), ARG1); TOP(ARG0, ARG1, $64); SPLIT(ARG0, a)\n"
	for name, c := range map[string]struct {
		body, reason string
		steps        int
	}{
		"delete":      {"DELETE(ARG0)", "SIGILL). DELETE always traps", 0},
		"spin":        {"a: JUMP(a)", "never ends, as its registers and memory are again those of step 1", 2},
		"count":       {"a: ADD_TO($1, ARG0); JUMP(a)", "has not ended within the limit of 3000 steps", MaxSteps},
		"bad handle":  {"ADD_TO($64, ARG0); LATCH(ARG0)", "leads to 0x0, where the file has no instruction. The handle", 5},
		"overflow":    {onSon + "b: PUSH(ARG0); JUMP(b)", "overflows the stack: the 64 bytes of son are used up", 18},
		"underflow":   {"POP(ARG0)", "pops more than was pushed on main", 1},
		"wrong end":   {onSon, "END_ROUTINE at mine.s:4 is reached on another stack", 9},
		"many stacks": {strings.Repeat("ADD_TO($64, ARG0); WRITE_SP(ARG0)\n", MaxStacks), "past the limit of 8 stacks", 23},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			trace := runBody(t, cpu, c.body)
			assert.Contains(t, trace.Stopped, c.reason)
			assert.Len(t, trace.Steps, c.steps+1)
		})
	}
}

func TestADeepStackShowsItsNewestSlots(t *testing.T) {
	cpu := machine.CPUs[1]
	needQemu(t, cpu)
	trace := runBody(t, cpu, strings.Repeat("PUSH(ARG0)\n", MaxSlots+3))
	slots := trace.Steps[len(trace.Steps)-1].Stacks[0].Slots
	require.Len(t, slots, MaxSlots+1)
	assert.Equal(t, "[48 bytes not shown] [pushed x0 = &arg]", slotsText(slots[:2]))
}

func TestAFileThatCannotBeSteppedSaysWhy(t *testing.T) {
	const two = "ROUTINE(·a)\nEND_ROUTINE\nROUTINE(·b)\nEND_ROUTINE"
	for _, c := range [][3]string{
		{"", "", "mine.s has no routine for amd64: put the code between"},
		{two, "", "mine.s has several routines: name one of a, b"},
		{two, "c", `unknown routine "c": choose from a, b`},
		{"ROUTINE(a)\nEND_ROUTINE", "", "mine.s:1: Go cannot call this routine: write its name as ·a"},
		{"ROUTINE(·go)\nEND_ROUTINE", "", "mine.s:1: the name go is reserved"},
		{"ROUTINE(·a)\nTRAP", "", "mine.s:1: the routine a lacks its END_ROUTINE"},
		{fmt.Sprintf("GLOBL ·x(SB), NOPTR, $%d\n", MaxData+1) + two, "a", "more than 131072 bytes of data"},
	} {
		_, err := runSource(t.Context(), machine.CPUs[0], c[0], c[1])
		assert.ErrorContains(t, err, c[2])
	}
}

func TestTheLinkersComplaintsNameTheUsersLine(t *testing.T) {
	needQemu(t, machine.CPUs[0])
	for source, want := range map[string]string{
		"ROUTINE(·a)\nCALL_DEFAULT\nEND_ROUTINE":                         "mine.s:2: in CALL_DEFAULT › CALL_SYMBOL: defaultFunction is not defined",
		"GLOBL ·x(SB), $8\nROUTINE(·a)\nMOVE(ARG0, ·x(SB))\nEND_ROUTINE": "mine.s:1: x needs the flag NOPTR",
	} {
		_, err := runSource(t.Context(), machine.CPUs[0], source, "")
		assert.ErrorContains(t, err, want)
	}
}

func text(t *testing.T, trace *Trace) string {
	var out strings.Builder
	require.NoError(t, trace.WriteText(&out, machine.GNU))
	return out.String()
}

func TestTheTextShowsTheChainTheChangesAndEveryStack(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu *machine.CPU) {
		assert.Regexp(t, `shift.s:\d+  SHIFT\(·toMain\(SB\), ARG0, mainBack\)
(?s:.*)
 +\d+  main  \S.*  shift › latch
 +\w+ = son's top-\d+
 +\| main  suspended    \[resumption address = <mainBack>\]
 +\| son   running      \[resumption address = <sonBack>\]
`, text(t, scenario(t, cpu, "shift")))
	})
}

func TestTheTextNamesIdleRegistersInRanges(t *testing.T) {
	var slots []Slot
	for _, name := range []string{"f9", "f8", "r7", "r6", "r5", "r4", "r3", "bp"} {
		slots = append(slots, Slot{Cell: Cell{Name: name, Value: "1"}, Kind: Saved, Idle: name != "r4"})
	}
	assert.Equal(t, "[saved f9..f8, r7..r5, r4 = 1, r3, bp]", slotsText(slots))
}

func TestTheTextPassesNoControlCharacterToTheTerminal(t *testing.T) {
	in := &machine.Instruction{From: &macro.Statement{Position: macro.Position{File: "a.s", Line: 1}}}
	trace := &Trace{File: "a.s", Source: []string{"// \x1b[2Jred"}, CPU: machine.CPUs[0], Steps: []Step{{}, {Instruction: in}}}
	assert.Contains(t, text(t, trace), "a.s:1  //  [2Jred")
}
