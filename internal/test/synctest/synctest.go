//go:build go1.25

// Package synctest stands in for testing/synctest, which Go 1.24 lacks.
package synctest

import (
	"testing"
	"testing/synctest"
)

// Test runs f in a new bubble.
func Test(t *testing.T, f func(*testing.T)) { synctest.Test(t, f) }

// Wait blocks until every other goroutine in the bubble is blocked.
func Wait() { synctest.Wait() }
