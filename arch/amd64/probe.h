// Probes, with which a test sets and sees the whole CPU. They use nothing of
// cpu.h, so that a mistake there is not repeated here. PROBE_AT(field) is
// a word of the memory that they share with Go: see internal/test/bare/trial.go.
//
// An image has a word for each register, in the order of the CPU's own numbers.
// PROBE_MAP names those words, in rows of under 128 bytes. A name ends in + if
// the C ABI has a function keep the register, in ! if Go reserves it, and in *
// if it is SCRATCH. A word named - is not used.

#define PROBE_AT(field) ·rig+(field)(SB)

#define PROBE_MAP(row) \
	row(0, "AX* CX DX BX+ - BP+ SI DI R8 R9 R10 R11 R12+ R13+ R14! R15+ X15!")

// What SLOT must be, and the words of the frame pointer and of the link
// register. Where there is none, the word is one that is not used.
#define PROBE_SLOT  8
#define PROBE_FRAME 5
#define PROBE_LINK  4

#define PROBE_FREE(op) \
	op(AX, 0); op(CX, 1); op(DX, 2); op(BX, 3); op(BP, 5); \
	op(SI, 6); op(R8, 8); op(R9, 9); op(R10, 10); op(R11, 11); \
	op(R12, 12); op(R13, 13); op(R15, 15)
#define PROBE_RESERVED PROBE_DUMP(R14, 14); PROBE_DUMP(X15, 16)

#define PROBE_FILL(r, n) MOVQ (n*8)(DI), r
#define PROBE_DUMP(r, n) MOVQ r, (n*8)(DI)

// PROBE_ENTER begins a function that has no frame. It records the way back to
// Go and the reserved registers. It loads the others, and the stack pointer.
#define PROBE_ENTER \
	MOVQ SP, PROBE_AT(rigging_home); MOVQ BP, PROBE_AT(rigging_home+8); \
	LEAQ PROBE_AT(rigging_registers), DI; \
	PROBE_RESERVED; \
	MOVQ PROBE_AT(rigging_sp), SP; \
	PROBE_FREE(PROBE_FILL); PROBE_FILL(DI, 7)

// PROBE_SKIP counts due down, and jumps to label unless that makes it zero.
#define PROBE_SKIP(label) DECQ PROBE_AT(rigging_due); JNE label

// PROBE_SET puts a number or an address in r, and PROBE_CLEAR a zero in a field.
#define PROBE_SET(value, r) MOVQ $value, r
#define PROBE_CLEAR(field)  MOVQ $0, PROBE_AT(field)

// PROBE_SPOIL overwrites the top of the free stack, as an interrupt would. It changes no register and no flag.
#define PROBE_SPOIL \
	MOVQ R14, -8(SP); MOVQ R14, -16(SP); MOVQ R14, -24(SP); MOVQ R14, -32(SP); \
	MOVQ R14, -40(SP); MOVQ R14, -48(SP); MOVQ R14, -56(SP); MOVQ R14, -64(SP)

// PROBE_GO_STACK goes back to the goroutine's stack.
#define PROBE_GO_STACK MOVQ PROBE_AT(rigging_home), SP; MOVQ PROBE_AT(rigging_home+8), BP

// PROBE_LEAVE records every register and the stack pointer, and returns to Go.
#define PROBE_LEAVE \
	MOVQ DI, PROBE_AT(rigging_after+7*8); \
	LEAQ PROBE_AT(rigging_after), DI; \
	PROBE_FREE(PROBE_DUMP); PROBE_RESERVED; \
	MOVQ SP, PROBE_AT(rigging_sp); \
	PROBE_GO_STACK; \
	RET
