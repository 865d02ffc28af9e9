// The board's macros on amd64.

#define BOARD_CPU_H

// Go code finds its stack's descriptor in g, and after assembly in thread-local storage.
#define BOARD_SET_G(r) MOVQ r, (TLS); MOVQ r, g

// FROM_GO begins the body of a function without a frame that Go has called, and
// that may switch threads. It notes in stack, the caller's *Stack in a register,
// where the caller stands. Read the arguments first, as it moves the stack pointer.
#define FROM_GO(stack) \
	MOVQ (SP), SCRATCH; MOVQ SCRATCH, BOARD_LEFT_PC(stack); \
	LEAQ 8(SP), SCRATCH; MOVQ SCRATCH, BOARD_LEFT_SP(stack); \
	PUSH_LINK

// BACK_TO_GO returns from such a function.
#define BACK_TO_GO \
	POP_LINK; \
	RET

// INTERRUPT begins the function that every interrupt enters, with
// interrupts off, on the stack of whatever was running. A program has one.
//
// An interrupt comes between any two instructions, so every register is live.
// INTERRUPT stores those that the full set leaves out, and changes none that it holds.
//
//	| ...                        | <- the interrupted SP
//	| SS, SP, flags, CS, address | pushed by the CPU, which first aligns SP
//	| g                          | <- the word at 832(SP) points here
//	| AX and DX, for XSAVE's use |
//	| x87, MXCSR, Y0 to Y15      | <- SP, 64-aligned as XSAVE demands
#define INTERRUPT \
	TEXT featherweightInterrupt(SB), BOARD_HANDLER_FLAGS, $0; \
	PUSH(g); \
	MOVQ SP, g; \
	LEAQ -856(SP), SP; ANDQ $~63, SP; \
	MOVQ g, 832(SP); MOVQ AX, 840(SP); MOVQ DX, 848(SP); \
	MOVQ 8(g), AX; MOVQ 32(g), DX; \
	MOVQ (TLS), g; \
	MOVQ AX, BOARD_INTERRUPTED_PC(g); MOVQ DX, BOARD_INTERRUPTED_SP(g); \
	BOARD_CLEAR_HEADER; \
	BOARD_VECTORS(XSAVE64); \
	CLD

// END_INTERRUPT undoes that, and goes on with the interrupted code, with interrupts on.
#define END_INTERRUPT \
	MOVQ $0, BOARD_INTERRUPTED_PC(g); \
	BOARD_VECTORS(XRSTOR64); \
	MOVQ 832(SP), SP; \
	POP(g); \
	IRETQ

// DX and AX name the units to move: x87, SSE and AVX. XRSTOR refuses an area
// unless three words of its header are zero, but for the bits that XSAVE writes.
#define BOARD_UNITS        7
#define BOARD_VECTORS(op)  MOVL $BOARD_UNITS, AX; XORL DX, DX; op 0(SP); MOVQ 840(SP), AX; MOVQ 848(SP), DX
#define BOARD_CLEAR_HEADER MOVQ $0, 512(SP); MOVQ $0, 520(SP); MOVQ $0, 528(SP)
