//go:build !featherweight_hunt

package board

import "time"

// Only an image that feather hunt has built is hunted. The files hunt*.go are for
// that alone, and a reader of the board may skip them.
const hunted = false

var hunt interface {
	now() time.Duration
	setTimer(d time.Duration)
	skipAhead()
	interrupted()
	failing()
	noteStack(s *Stack)
	callersLater(skip int) func() []uintptr
}
