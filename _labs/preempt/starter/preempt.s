//go:build featherweight_board

#include "../level3/level3.h"
#include "../arch/board/board.h"

// A call keeps no register, and an interrupt must keep them all. They wait on
// the thread's own stack, under the frames of tick, for as long as it is suspended.
INTERRUPT
	CALL_GO(·entryUnwritten) // replace this line
END_INTERRUPT
