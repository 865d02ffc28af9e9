//go:build !go1.25

package synctest

import "testing"

// Test skips the test.
func Test(t *testing.T, _ func(*testing.T)) { t.Skip("Go 1.24 has no testing/synctest") }

// Wait has no bubble to wait in.
func Wait() { panic("synctest.Wait: not in a bubble") }
