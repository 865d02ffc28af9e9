// The board, for a kernel's assembly: how to pass between Go code and bare
// threads, and how to take an interrupt.
//
// Each CPU's header defines the same macros in the same order. board_amd64.h
// says what each one means, and the others note only where they differ.
// A name that begins with BOARD_ is the board's own, and may change.

#define BOARD_H

#ifndef ARCH_H
#include "../arch/arch.h"
#endif

// The offsets that the macros need. A test compares each with the field that its comment names.
// The files that feather header --board has written hold them too, so none may change.
#define BOARD_G_M             48  // Stack.g.M
#define BOARD_G_TOP           128 // Stack.g.Stktopsp
#define BOARD_LEFT_PC         512 // Stack.left.pc
#define BOARD_LEFT_SP         520 // Stack.left.sp
#define BOARD_INTERRUPTED_PC  536 // Stack.interrupted.pc
#define BOARD_INTERRUPTED_SP  544 // Stack.interrupted.sp
#define BOARD_INTERRUPTED_LR  552 // Stack.interrupted.lr
#define BOARD_M_RUNNING       184 // M.Curg

// BOARD_HANDLER_FLAGS is NOSPLIT|NOFRAME|TOPFRAME from textflag.h, which cannot be included twice.
#define BOARD_HANDLER_FLAGS (BARE_FLAGS|2048)

#ifndef BOARD_CPU_H
#ifdef GOARCH_amd64
#include "../arch/board/board_amd64.h"
#endif
#ifdef GOARCH_arm64
#include "../arch/board/board_arm64.h"
#endif
#ifdef GOARCH_ppc64le
#include "../arch/board/board_ppc64le.h"
#endif
#endif

// USE_STACK tells Go code that it runs on stack from now on, a register that
// holds a *Stack. The stack pointer must follow, with interrupts off.
#define USE_STACK(stack) \
	MOVE(BOARD_G_M(stack), SCRATCH); \
	MOVE(stack, BOARD_M_RUNNING(SCRATCH)); \
	BOARD_SET_G(stack)

// CALL_GO calls a Go function with no parameters or results. Go keeps no register.
// The function that uses it needs the flag TOPFRAME, as a panic must unwind no further.
#define CALL_GO(name) \
	MOVE(BOARD_G_TOP(g), SCRATCH); \
	PUSH(SCRATCH); \
	READ_SP(BOARD_G_TOP(g)); \
	CALL name(SB); \
	POP(SCRATCH); \
	MOVE(SCRATCH, BOARD_G_TOP(g))
