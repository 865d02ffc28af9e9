//go:build featherweight_board

package thread

import "github.com/featherweight/featherweight/arch/board"

// beget makes son a bare thread in memory, which will call begin. dad is the caller's stack.
func beget(son *Thread, dad *board.Stack, memory []byte)

// shift suspends self, which is the caller, and resumes next.
func shift(self, next *Thread)
