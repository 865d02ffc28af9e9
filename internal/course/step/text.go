package step

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/featherweight/featherweight/internal/course/machine"
	"github.com/featherweight/featherweight/internal/course/macro"
)

// WriteText writes every step for a terminal.
func (t *Trace) WriteText(w io.Writer, syntax machine.Syntax) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s. A stack reads from its oldest slot to its newest.\n", printable(t.Title()))
	width := 0
	for _, s := range t.Steps[0].Stacks {
		width = max(width, len(s.Thread))
	}
	var shown macro.Position
	for i, step := range t.Steps[1:] {
		in := step.Instruction
		if at := in.From.Position; at != shown {
			shown = at
			heading := fmt.Sprintf("%s:%d", filepath.Base(at.File), at.Line)
			if line := t.line(in.From); line > 0 {
				heading += "  " + strings.TrimSpace(t.Source[line-1])
			}
			fmt.Fprintf(out, "\n%s\n", printable(heading))
		}
		head := fmt.Sprintf("%4d  %-*s  %-36s  %s", i+1, width, step.Thread, in.Text(syntax), in.ChainText())
		fmt.Fprintf(out, "\n%s\n", strings.TrimRight(head, " "))
		for _, cells := range [][]Cell{step.Registers, step.Words} {
			for _, c := range cells {
				switch {
				case c.Changed && c.Role != "":
					fmt.Fprintf(out, "        %s (%s) = %s\n", c.Name, c.Role, c.Value)
				case c.Changed:
					fmt.Fprintf(out, "        %s = %s\n", c.Name, c.Value)
				}
			}
		}
		if step.Badge != nil {
			fmt.Fprintf(out, "        %s\n", printable(landingText(step.Badge)))
		}
		for _, s := range step.Stacks {
			fmt.Fprintf(out, "      | %-*s  %-11s  %s\n", width, s.Thread, s.State, slotsText(s.Slots))
		}
	}
	if t.Stopped == "" {
		fmt.Fprintf(out, "\n%s\n", t.Outcome())
	}
	return out.Flush()
}

// line returns the line of Source that s comes from, or 0 if that is in another file.
func (t *Trace) line(s *macro.Statement) int {
	if s.File != t.File {
		return 0
	}
	return s.Line
}

func landingText(b *machine.Badge) string {
	return fmt.Sprintf("lands at <%s>: %s", b.From.Label(), strings.Join(b.Chain, " › "))
}

// printable keeps a file's control characters from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// slotsText puts each slot in brackets, but saved registers in one pair together.
func slotsText(slots []Slot) string {
	if len(slots) == 0 {
		return "empty"
	}
	var parts []string
	for len(slots) > 0 {
		n := 0
		for n < len(slots) && slots[n].Kind == Saved {
			n++
		}
		switch first := slots[0]; first.Kind {
		case Saved:
			parts = append(parts, "[saved "+savedText(slots[:n])+"]")
		case Unwritten:
			parts = append(parts, "["+first.Value+" "+first.Name+"]")
		default:
			parts = append(parts, "["+first.Name+" = "+first.Value+"]")
		}
		slots = slots[max(n, 1):]
	}
	return strings.Join(parts, " ")
}

// savedText gives the values of the registers that the routine uses. It only
// names the others, as in "r29..r18".
func savedText(slots []Slot) string {
	var parts []string
	for len(slots) > 0 {
		n := 1
		for n < len(slots) && slots[0].Idle && slots[n].Idle && countsDown(slots[n-1].Name, slots[n].Name) {
			n++
		}
		switch first := slots[0]; {
		case !first.Idle:
			parts = append(parts, first.Name+" = "+first.Value)
		case n == 1:
			parts = append(parts, first.Name)
		default:
			parts = append(parts, first.Name+".."+slots[n-1].Name)
		}
		slots = slots[n:]
	}
	return strings.Join(parts, ", ")
}

// countsDown reports whether b is the register numbered one below a.
func countsDown(a, b string) bool {
	bank := strings.TrimRightFunc(a, unicode.IsDigit)
	number, err := strconv.Atoi(a[len(bank):])
	return err == nil && b == bank+strconv.Itoa(number-1)
}
