//go:build featherweight_hunt && go1.26

// Package gotest joins the hunt to the main package that go test writes.
package gotest

import (
	"slices"
	"strings"
	"testing"

	"github.com/featherweight/featherweight/internal/course/hunt/guest"
)

// Choose takes that package's tables, and returns them with only the test that is to be hunted.
// If the tests are to be listed, each that package testing then selects only gives its name.
func Choose(tests []testing.InternalTest, examples []testing.InternalExample, targets []testing.InternalFuzzTarget) ([]testing.InternalTest, []testing.InternalFuzzTarget) {
	for _, e := range examples {
		tests = append(tests, testing.InternalTest{Name: e.Name, F: func(t *testing.T) { runExample(t, e) }})
	}
	if guest.Name == "" {
		for _, target := range targets {
			tests = append(tests, testing.InternalTest{Name: target.Name})
		}
		for i := range tests {
			tests[i].F = func(t *testing.T) { guest.List(t.Name()) }
		}
		return tests, nil
	}
	for _, test := range tests {
		if test.Name == guest.Name {
			return []testing.InternalTest{{Name: test.Name, F: func(t *testing.T) {
				guest.Begin(t)
				defer guest.End()
				test.F(t)
			}}}, nil
		}
	}
	for _, target := range targets {
		if target.Name == guest.Name {
			return nil, []testing.InternalFuzzTarget{{Name: target.Name, Fn: func(f *testing.F) {
				guest.Begin(f)
				defer guest.End()
				target.Fn(f)
			}}}
		}
	}
	return nil, nil
}

// runExample runs an example as a test. Package testing would read its output from a pipe.
func runExample(t *testing.T, e testing.InternalExample) {
	var printed []byte
	guest.Stdout = &printed
	e.F()
	guest.Stdout = nil
	got, want := strings.TrimSpace(string(printed)), strings.TrimSpace(e.Output)
	same := got == want
	if e.Unordered {
		same = slices.Equal(slices.Sorted(strings.SplitSeq(got, "\n")), slices.Sorted(strings.SplitSeq(want, "\n")))
	}
	if !same {
		t.Output().Write([]byte("got:\n" + got + "\nwant:\n" + want + "\n"))
		t.Fail()
	}
}
