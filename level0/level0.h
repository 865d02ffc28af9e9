// Level 0: a thread can say where it wants to go on.
//
// The assembler cannot invent labels. So a macro that needs one, such as here,
// takes it from its user, who picks a name that is unique in the function.
//
// At every level, a macro changes only what its comment says, and SCRATCH. It
// may use the free stack below the stack pointer, unless its comment says how
// much it pushes: the stack may have no more room than that. But it moves the stack
// pointer first. An interrupt may overwrite whatever lies below, at any instruction.

#define LEVEL0_H

#ifndef ARCH_H
#include "../arch/arch.h"
#endif

// SETUP records a resumption address for the running thread: that of BADGE(here),
// which may stand before it or after. It pushes one SLOT.
//
//	before              after
//	| ...     | <- SP   | ...     |
//	                    | address | <- SP
#define SETUP(here) \
	PUSH_ADDRESS(here)

// BADGE marks the place that the address names. It costs no instruction.
#define BADGE(here) \
	here:
