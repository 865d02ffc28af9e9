package step

import (
	"embed"
	"fmt"
	"html/template"
	"io"

	"github.com/featherweight/featherweight/internal/course/machine"
)

//go:embed page
var pageFiles embed.FS

// pageData is a Trace as page.js reads it. From one step to the next nearly
// all cells and slots stay the same, so the steps hold indexes into tables.
type pageData struct {
	Source  []string   `json:"source"`
	Cells   []Cell     `json:"cells"`
	Slots   []Slot     `json:"slots"`
	Steps   []pageStep `json:"steps"`
	Outcome string     `json:"outcome"`
	Stopped bool       `json:"stopped"`
	SP      string     `json:"stackPointer"`
}

type pageStep struct {
	Text      string      `json:"text"`
	Chain     []string    `json:"chain,omitempty"`
	Line      int         `json:"line"`
	Landing   string      `json:"landing,omitempty"`
	BadgeLine int         `json:"badgeLine,omitempty"`
	Thread    string      `json:"thread"`
	Registers []int       `json:"registers"`
	Words     []int       `json:"words"`
	Stacks    []pageStack `json:"stacks"`
}

type pageStack struct {
	Thread string `json:"thread"`
	State  State  `json:"state"`
	Slots  []int  `json:"slots"`
	Popped []int  `json:"popped,omitempty"`
}

// A table holds each distinct item once.
type table[T comparable] struct {
	items []T
	index map[T]int
}

func (t *table[T]) add(items []T) []int {
	if t.index == nil {
		t.index = map[T]int{}
	}
	indexes := make([]int, len(items))
	for i, item := range items {
		n, ok := t.index[item]
		if !ok {
			n = len(t.items)
			t.index[item], t.items = n, append(t.items, item)
		}
		indexes[i] = n
	}
	return indexes
}

func (t *Trace) pageData(syntax machine.Syntax) pageData {
	data := pageData{Source: t.Source, Outcome: t.Outcome(), Stopped: t.Stopped != "", SP: t.CPU.SP}
	var cells table[Cell]
	var slots table[Slot]
	for _, s := range t.Steps {
		step := pageStep{Thread: s.Thread, Registers: cells.add(s.Registers), Words: cells.add(s.Words)}
		if in := s.Instruction; in != nil {
			step.Text, step.Chain, step.Line = in.Text(syntax), in.Chain, t.line(in.From)
		}
		if s.Badge != nil {
			step.Landing, step.BadgeLine = landingText(s.Badge), t.line(s.Badge.From)
		}
		for _, stack := range s.Stacks {
			step.Stacks = append(step.Stacks, pageStack{stack.Thread, stack.State, slots.add(stack.Slots), slots.add(stack.Popped)})
		}
		data.Steps = append(data.Steps, step)
	}
	data.Cells, data.Slots = cells.items, slots.items
	return data
}

// WriteHTML writes a page that steps through t, and loads nothing else.
func (t *Trace) WriteHTML(w io.Writer, syntax machine.Syntax) error {
	page, err := template.ParseFS(pageFiles, "page/page.html")
	if err != nil {
		return err
	}
	style, err := pageFiles.ReadFile("page/page.css")
	if err != nil {
		return err
	}
	script, err := pageFiles.ReadFile("page/page.js")
	if err != nil {
		return err
	}
	err = page.Execute(w, struct {
		Title  string
		Style  template.CSS
		Script template.JS
		Data   pageData
	}{t.Title(), template.CSS(style), template.JS(script), t.pageData(syntax)})
	if err != nil {
		return fmt.Errorf("writing the page: %w", err)
	}
	return nil
}
