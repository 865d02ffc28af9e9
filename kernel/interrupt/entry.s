//go:build featherweight_board

#include "../thread/levels.h"

// A call keeps no register, and an interrupt must keep them all. They wait on
// the thread's own stack, under the frames of serve, for as long as it is suspended.
INTERRUPT
	STORE_FULL
	CALL_GO(·serve)
	CLEAR_FULL
END_INTERRUPT
