//go:build featherweight_board

#include "headers.h"

// Each CPU's start comes here, in 64-bit mode, with interrupts off.
TEXT featherweightBoot(SB), NOSPLIT|NOFRAME|TOPFRAME, $0
	// The script lies where the variables that begin as zero belong. Move it up, from its last word down.
	MOVE($·image(SB), ARG3)
	MOVE(imageInfo_zeroed(ARG3), ARG0)
	MOVE(imageInfo_script(ARG3), KEEP0)
	MOVE(imageInfo_heap(ARG3), ARG1)
	ADD_TO(ARG1, ARG0)
	SUB_FROM(KEEP0, ARG0)
move:
	SUB_FROM($WORD_SIZE, ARG0)
	SUB_FROM($WORD_SIZE, ARG1)
	JUMP_IF_BELOW(ARG1, KEEP0, moved)
	MOVE((ARG0), ARG2)
	MOVE(ARG2, (ARG1))
	JUMP(move)
moved:

	// A loader need not clear those variables.
	MOVE(imageInfo_zeroed(ARG3), ARG0)
	MOVE($0, ARG2)
clear:
	MOVE(ARG2, (ARG0))
	ADD_TO($WORD_SIZE, ARG0)
	JUMP_IF_BELOW(ARG0, KEEP0, clear)

	TO_SYSTEM_STACK
	CALL_GO(·prepare)

	MOVE(·cpu(SB), ARG0)
	MOVE(BOARD_M_RUNNING(ARG0), ARG0)
	USE_STACK(ARG0)
	MOVE(WORD_SIZE(ARG0), ARG0) // the stack's upper end
	ALIGN_DOWN(ARG0)
	WRITE_SP(ARG0)
	CALL_GO(·run)
	TRAP

// If no package of a program uses INTERRUPT, feather boot adds a handler that jumps to this one.
#define featherweightInterrupt featherweightUnhandled
INTERRUPT
	PUSH_VOLATILE
	PUSH_NONVOLATILE
	CALL_GO(·unhandled)
	POP_NONVOLATILE
	POP_VOLATILE
END_INTERRUPT

// func keep()
//
// Where the runtime's function is assembly, it takes its arguments on the stack.
// Naming its stand-in here makes the compiler add an entry that does too.
TEXT ·keep(SB), NOSPLIT|NOFRAME, $0
	MOVE($·links(SB), ARG0)
	MOVE($featherweightStart(SB), ARG0)
	MOVE($featherweightExpired(SB), ARG0)
	MOVE($·callSystem(SB), ARG0)
	MOVE($·write(SB), ARG0)
	MOVE($·nanotime(SB), ARG0)
	MOVE($·exit(SB), ARG0)
	RET
