//go:build featherweight_board

#include "go_asm.h"
#include "textflag.h"
#include "levels.h"

// func beget(son *Thread, dad *board.Stack, memory []byte)
TEXT ·beget(SB), NOSPLIT|NOFRAME|TOPFRAME, $0-40
	MOVE(son+0(FP), KEEP0)
	MOVE(dad+8(FP), ARG0)
	MOVE(memory_base+16(FP), ARG1)
	MOVE(memory_len+24(FP), ARG2)
	FROM_GO(ARG0)
	NEW(ARG3, ARG2, ARG1, tooSmall)
	BEGET(Thread_handle(KEEP0), ARG3, CALL_GO(·begin), spawned, resumed, again, done)
	BACK_TO_GO
tooSmall:
	TRAP

// func shift(self, next *Thread)
//
// A Go function expects no register to outlive a call, so SHIFT is enough.
TEXT ·shift(SB), NOSPLIT|NOFRAME, $0-16
	MOVE(self+0(FP), ARG0)
	MOVE(next+8(FP), ARG1)
	MOVE(Thread_stack(ARG0), ARG2)
	MOVE(Thread_stack(ARG1), ARG3)
	FROM_GO(ARG2)
	USE_STACK(ARG3)
	SHIFT(Thread_handle(ARG0), Thread_handle(ARG1), back)
	BACK_TO_GO
