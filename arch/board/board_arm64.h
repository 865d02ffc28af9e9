// The board's macros on arm64. board_amd64.h says what each one means.

#define BOARD_CPU_H

#define BOARD_SET_G(r) MOVD r, g

// A Go function keeps its frame pointer just under its stack pointer.
#define FROM_GO(stack) \
	MOVD R30, BOARD_LEFT_PC(stack); \
	READ_SP(BOARD_LEFT_SP(stack)); \
	SLIDE_SP(-SLOT); \
	PUSH_LINK

#define BACK_TO_GO \
	POP_LINK; \
	SLIDE_SP(SLOT); \
	RET

// The full set has only the low halves of eight vectors.
#define BOARD_VECTORS(op) \
	op(F0, F1, 0); op(F2, F3, 32); op(F4, F5, 64); op(F6, F7, 96); \
	op(F8, F9, 128); op(F10, F11, 160); op(F12, F13, 192); op(F14, F15, 224); \
	op(F16, F17, 256); op(F18, F19, 288); op(F20, F21, 320); op(F22, F23, 352); \
	op(F24, F25, 384); op(F26, F27, 416); op(F28, F29, 448); op(F30, F31, 480)
#define BOARD_SAVE_VECTORS(a, b, at)    FSTPQ (a, b), at(RSP)
#define BOARD_RESTORE_VECTORS(a, b, at) FLDPQ at(RSP), (a, b)

// ELR holds the interrupted address, SPSR the flags, and TPIDR, for a moment, R27.
#define BOARD_SPECIALS(op) \
	op(TPIDR_EL1, 512); op(ELR_EL1, 520); op(SPSR_EL1, 528); op(FPSR, 536); op(FPCR, 544)
#define BOARD_SAVE_SPECIAL(r, at)    MRS r, R27; MOVD R27, at(RSP)
#define BOARD_RESTORE_SPECIAL(r, at) MOVD at(RSP), R27; MSR R27, r

// A function with a large frame stores its links at R20, where the frame will
// end, and only then moves the stack pointer there. If that is within the reach
// of a handler, the interrupt's frame goes under it.
#define BOARD_HANDLERS_REACH 8192

//	| ...                    | <- the interrupted SP
//	| a frame pointer        |
//	| that SP                |
//	| R18, BOARD_SPECIALS    |
//	| V0 to V31              | <- SP
#define INTERRUPT \
	TEXT featherweightInterrupt(SB), BOARD_HANDLER_FLAGS, $0; \
	MSR R27, TPIDR_EL1; \
	MRS ELR_EL1, R27; MOVD R27, BOARD_INTERRUPTED_PC(g); \
	MOVD R30, BOARD_INTERRUPTED_LR(g); \
	MOVD RSP, R27; MOVD R27, BOARD_INTERRUPTED_SP(g); \
	SUB R20, R27; \
	CMP $BOARD_HANDLERS_REACH, R27; \
	BHS 2(PC); \
	AND $~15, R20, RSP; \
	SLIDE_SP(-576); \
	BOARD_VECTORS(BOARD_SAVE_VECTORS); \
	BOARD_SPECIALS(BOARD_SAVE_SPECIAL); \
	MOVD R18_PLATFORM, 552(RSP); \
	MOVD BOARD_INTERRUPTED_SP(g), R27; MOVD R27, 560(RSP)

// ERET also clears the exclusive monitor, so an interrupted atomic operation tries again.
#define END_INTERRUPT \
	MOVD ZR, BOARD_INTERRUPTED_PC(g); \
	MOVD 552(RSP), R18_PLATFORM; \
	BOARD_SPECIALS(BOARD_RESTORE_SPECIAL); \
	BOARD_VECTORS(BOARD_RESTORE_VECTORS); \
	MOVD 560(RSP), R27; \
	MOVD R27, RSP; \
	MRS TPIDR_EL1, R27; \
	ERET
