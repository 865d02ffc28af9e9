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
	out  *bufio.Writer // keeps the first write error for Close
	open map[int]span  // by track
}

// A span is a stay of one thread in one state.
type span struct {
	name, category string
	since          time.Duration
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
	w.open[track] = span{name, category, now}
}

// End ends the open span of a track. If it has none the track is new, and gets its title.
func (w *Writer) End(track int, title string, now time.Duration) {
	s, ok := w.open[track]
	if !ok {
		fmt.Fprintf(w.out, ",\n"+`{"ph":"M","pid":1,"tid":%d,"name":"thread_name","args":{"name":%s}}`, track, quote(title))
		return
	}
	delete(w.open, track)
	fmt.Fprintf(w.out, ",\n"+`{"ph":"X","pid":1,"tid":%d,"name":%s,"cat":"%s","ts":%s,"dur":%s}`,
		track, quote(s.name), s.category, microseconds(s.since), microseconds(now-s.since))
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

// microseconds writes d in the format's unit, without rounding.
func microseconds(d time.Duration) string {
	return fmt.Sprintf("%d.%03d", d/time.Microsecond, d%time.Microsecond)
}
