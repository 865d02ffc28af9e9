//go:build !featherweight_board

package thread

import (
	"github.com/featherweight/featherweight/arch/board"

	// The assembly includes the levels' headers, and this makes go mod vendor copy them.
	// An image has no use for their Go code.
	_ "github.com/featherweight/featherweight/level6"
)

// Under an operating system, each call stops at its first use of the board, before these.

func beget(son *Thread, dad *board.Stack, memory []byte) {}
func shift(self, next *Thread)                           {}
