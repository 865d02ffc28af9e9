// Package trace writes a run in the JSON object form of Chrome's trace-event format.
package trace

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"time"
)

// A Writer streams a trace that has a track for each thread. A track is a row of
// spans, and each span is a complete event ("ph":"X"), written when it ends.
type Writer struct {
	// Stepwise gives every span a length, so that the order of events shows although the
	// clock stands still. The trace's time then runs ahead, until the clock catches up.
	Stepwise bool

	out  *bufio.Writer // keeps the first write error for Close
	open map[int]span  // by track
	now  instant
}

// An instant is a time of the trace, in nanoseconds. It may be later than any Duration.
type instant uint64

// tick is the length that Stepwise gives: the format's unit.
const tick = instant(time.Microsecond)

// A span is a stay of one thread in one state.
type span struct {
	name, category string
	since          instant
}

// NewWriter begins a trace.
func NewWriter(out io.Writer) *Writer {
	w := &Writer{out: bufio.NewWriter(out), open: map[int]span{}}
	w.out.WriteString(`{"displayTimeUnit":"ns","traceEvents":[` + "\n" +
		`{"ph":"M","pid":1,"tid":0,"name":"process_name","args":{"name":"kernel"}}`)
	return w
}

// Begin ends the open span of a track, and begins another. Title is the track's name.
func (w *Writer) Begin(track int, title, name, category string, now time.Duration) {
	w.End(track, title, now)
	w.open[track] = span{name, category, w.now}
}

// End ends the open span of a track. If it has none the track is new, and gets its title.
func (w *Writer) End(track int, title string, now time.Duration) {
	w.now = max(w.now, instant(now))
	s, ok := w.open[track]
	if !ok {
		fmt.Fprintf(w.out, ",\n"+`{"ph":"M","pid":1,"tid":%d,"name":"thread_name","args":{"name":%s}}`, track, quote(title))
		return
	}
	delete(w.open, track)
	if w.Stepwise {
		w.now = max(w.now, s.since+tick)
	}
	w.write(track, s, "")
}

// Step writes a kernel call, as a span inside the open one. Line may be empty.
func (w *Writer) Step(track, number int, call, line string, now time.Duration) {
	since := max(w.now, instant(now))
	w.now = since + tick
	w.write(track, span{call, "step", since}, fmt.Sprintf(`,"args":{"step":%d,"clock":"%v","at":%s}`, number, now, quote(line)))
}

// write writes a span that ends now.
func (w *Writer) write(track int, s span, args string) {
	fmt.Fprintf(w.out, ",\n"+`{"ph":"X","pid":1,"tid":%d,"name":%s,"cat":"%s","ts":%v,"dur":%v%s}`,
		track, quote(s.name), s.category, s.since, w.now-s.since, args)
}

// Close ends the trace, and returns the first error in writing it.
func (w *Writer) Close() error {
	w.out.WriteString("\n]}\n")
	return w.out.Flush()
}

// quote makes text a JSON string.
func quote(text string) []byte {
	quoted, _ := json.Marshal(text) // cannot fail for a string
	return quoted
}

// String writes i in the format's unit, without rounding.
func (i instant) String() string { return fmt.Sprintf("%d.%03d", i/tick, i%tick) }
