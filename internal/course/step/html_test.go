package step

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/machine"
)

var update = flag.Bool("update", false, "take docs/step.png anew")

const markup = `</script><img src=x onerror="document.title='hacked'"><!--`

func page(t *testing.T, trace *Trace) string {
	var out strings.Builder
	require.NoError(t, trace.WriteHTML(&out, machine.GNU))
	return out.String()
}

func TestThePageLoadsNothingAndKeepsTheUsersTextAsText(t *testing.T) {
	text := page(t, &Trace{File: "<b>.s", Source: []string{markup}, Stopped: markup, CPU: machine.CPUs[0], Steps: []Step{{}}})
	assert.NotContains(t, text, "<img")
	assert.NotContains(t, text, "<b>")
	assert.NotRegexp(t, `https?:|<link|<script[^>]*src=|@import|url\(`, text)
}

// A survey is what testdata/survey.js saw.
type survey struct {
	Steps                          []sight
	Problems                       []string // of layout
	Scrolls                        bool     // at some step, a pane has no room for all that it holds
	SmallestType                   float64  // in pixels
	LeastContrast, GroundLuminance float64
}

// A sight is what the page shows of one step.
type sight struct {
	Instruction, Chain, Landing, Running string
	BadgeLine                            int
	Read                                 int // cells in the legend's colour for that
	Handles                              int // arrows that end at a resumption address
	Pointer                              bool
}

// expect returns what the page should show of s.
func expect(s Step) sight {
	want := sight{Instruction: s.Instruction.Text(machine.GNU), Chain: s.Instruction.ChainText(), Pointer: true}
	if s.Badge != nil {
		want.Landing, want.BadgeLine = landingText(s.Badge), s.Badge.From.Line
	}
	for _, stack := range s.Stacks {
		if stack.State == Running {
			want.Running = stack.Thread
		}
	}
	for _, c := range cells(s) {
		if c.Handle != 0 && c.Kind != Saved {
			want.Handles++
		}
		if c.Read {
			want.Read++
		}
	}
	return want
}

var (
	projector = screen{width: 1280, height: 720, scale: 1}
	phone     = screen{width: 390, height: 664, scale: 1, phone: true} // less the browser's own bars
)

func (s screen) inTheDark() screen {
	s.dark = true
	return s
}

// zoomed does to s what the browser's zoom does.
func (s screen) zoomed(factor float64) screen {
	s.width, s.height, s.scale = int(float64(s.width)/factor), int(float64(s.height)/factor), factor
	return s
}

func TestThePageInChromium(t *testing.T) {
	amd64, ppc64le := machine.CPUs[0], machine.CPUs[2]
	needQemu(t, amd64)
	needQemu(t, ppc64le)
	// The first has the most stacks, and the second the tallest and the most registers.
	trace, tall := scenario(t, amd64, "roundrobin"), scenario(t, ppc64le, "yield")
	last := len(trace.Steps) - 1
	var switches []int
	for i, s := range trace.Steps[1:] {
		if expect(s).Running != s.Thread {
			switches = append(switches, i+1)
		}
	}
	require.Len(t, switches, len(turns(trace))-1)
	b := startBrowser(t)
	at := func(t *testing.T, step int) {
		t.Helper()
		assert.Equal(t, fmt.Sprintf("step %d of %d", step, last), eval[string](b, `count.textContent`))
		assert.Equal(t, fmt.Sprint("#", step), eval[string](b, `location.hash`))
	}

	b.run("keys and buttons move, and the address follows", func(t *testing.T) {
		b.use(projector)
		b.open(trace, "#5")
		entries := eval[int](b, `history.length`)
		for _, move := range []struct {
			control string
			to      int
		}{
			{"ArrowRight", 6}, {"ArrowLeft", 5}, {"End", last}, {"ArrowRight", last}, {"n", last}, {"p", switches[len(switches)-1]},
			{"Home", 0}, {"ArrowLeft", 0}, {"p", 0}, {"ArrowDown", 1}, {"ArrowDown", 2}, {"ArrowDown", 5}, {"ArrowUp", 2},
			{"#forward", 3}, {"#back", 2}, {"n", switches[0]}, {"N", switches[1]}, {"#next", switches[2]}, {"#previous", switches[1]},
			{"#slider", (last + 1) / 2}, {"n", switches[slices.IndexFunc(switches, func(i int) bool { return i > (last+1)/2 })]},
		} {
			if move.control[0] == '#' {
				b.click(move.control)
			} else {
				b.press(move.control)
			}
			if move.control == "#slider" { // its middle may round either way
				to := eval[int](b, `slider.valueAsNumber`)
				assert.InDelta(t, move.to, to, 1)
				move.to = to
			}
			at(t, move.to)
		}
		assert.Equal(t, entries, eval[int](b, `history.length`), "the back button must leave the page")
	})

	b.run("a reload and a link show the same step", func(t *testing.T) {
		b.open(trace, "")
		b.press("n")
		b.load("Page.reload", nil)
		at(t, switches[0])
		for fragment, step := range map[string]int{"#70": 70, "#99999": last, "#-3": 0, "#junk": 0} {
			b.open(trace, fragment)
			at(t, step)
		}
	})

	b.run("the address catches up with a browser that has refused it", func(t *testing.T) {
		b.open(trace, "")
		eval[bool](b, `history.replaceState = () => { delete history.replaceState; throw new Error("too many") }, true`)
		b.press("End")
		eval[bool](b, `new Promise((done) => setTimeout(done, 250, true))`) // timers of one length fire in order
		at(t, last)
	})

	b.run("the slider marks the switches", func(t *testing.T) {
		b.open(trace, "")
		// A click on a mark must lead to its switch.
		marks := eval[[][2]float64](b, `[...document.querySelectorAll(".switch")].map((mark) => mark.getBoundingClientRect()).map((r) => [r.x, r.y])`)
		require.Len(t, marks, len(switches))
		for i, mark := range marks {
			b.clickAt(mark)
			assert.InDelta(t, switches[i], eval[int](b, `slider.valueAsNumber`), 1)
		}
	})

	b.run("the user's text stays text", func(t *testing.T) {
		marked := *trace
		marked.Source, marked.Stopped = append([]string{markup}, trace.Source[1:]...), markup
		b.open(&marked, "#99999")
		assert.Equal(t, markup, eval[string](b, `source.firstChild.textContent`))
		assert.Equal(t, marked.Outcome(), eval[string](b, `outcome.checkVisibility() ? outcome.textContent : ""`))
		assert.Zero(t, eval[int](b, `document.images.length`))
	})

	b.run("the legend is open where it has room, and a button away elsewhere", func(t *testing.T) {
		for s, open := range map[screen]bool{projector: true, phone: false} {
			b.use(s)
			b.open(trace, "")
			assert.Equal(t, open, eval[bool](b, `legend.checkVisibility()`))
			b.click("#explain")
			assert.Equal(t, !open, eval[bool](b, `legend.checkVisibility()`))
		}
	})

	b.run("zoom makes the type larger", func(t *testing.T) {
		for _, s := range []screen{projector, {width: 1920, height: 1080}} {
			size := func(zoom float64) float64 {
				b.use(s.zoomed(zoom))
				b.open(trace, "#188")
				return zoom * eval[float64](b, `parseFloat(getComputedStyle(document.querySelector(".stack .cell")).fontSize)`)
			}
			plain := size(1)
			assert.Greater(t, size(1.25), 1.1*plain)
			assert.Greater(t, size(2), 1.5*plain)
		}
	})

	script, err := os.ReadFile("testdata/survey.js")
	require.NoError(t, err)
	for name, c := range map[string]struct {
		trace  *Trace
		screen screen
		roomy  bool
	}{
		"on a projector":             {trace, projector, true},
		"tall, on a dark projector":  {tall, projector.inTheDark(), true},
		"on a dark phone":            {trace, phone.inTheDark(), false},
		"tall, on a phone":           {tall, phone, false},
		"at twice the size, by zoom": {trace, projector.zoomed(2), false},
	} {
		b.run("every step shows "+name, func(t *testing.T) {
			b.use(c.screen)
			b.open(c.trace, "")
			seen := eval[survey](b, string(script))
			assert.Empty(t, seen.Problems)
			assert.GreaterOrEqual(t, seen.SmallestType, 14.0)
			assert.GreaterOrEqual(t, seen.LeastContrast, 4.5)
			assert.Equal(t, c.screen.dark, seen.GroundLuminance < 0.1)
			require.Len(t, seen.Steps, len(c.trace.Steps))
			for i, s := range c.trace.Steps[1:] {
				want, got := expect(s), seen.Steps[i+1]
				if !c.roomy { // no arrow leads to what is out of view
					want.Handles, want.Pointer = min(want.Handles, got.Handles), got.Pointer
				}
				require.Equal(t, want, got, "step %d", i+1)
			}
			assert.Equal(t, !c.roomy, seen.Scrolls)
		})
	}

	if *update {
		b.use(projector)
		b.open(trace, "#188")
		b.screenshot("../../../docs/step.png")
	}
}
