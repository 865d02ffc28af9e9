#include "textflag.h"
#include "hold.h"

#define AT(n) (8+n)(SP)
#define NEXT  BYTE $0xeb; BYTE $0

// The MMX registers are those of the x87.
#define VECTORS(op) \
	op(Y0, 0); op(Y1, 4); op(Y2, 8); op(Y3, 12); op(Y4, 16); op(Y5, 20); op(Y6, 24); op(Y7, 28); \
	op(Y8, 32); op(Y9, 36); op(Y10, 40); op(Y11, 44); op(Y12, 48); op(Y13, 52); op(Y14, 56); op(Y15, 60)
#define INTEGERS(op) \
	op(AX, 64); op(BX, 65); op(CX, 66); op(DX, 67); op(SI, 68); op(DI, 69); op(BP, 70); op(R8, 71); \
	op(R9, 72); op(R10, 73); op(R11, 74); op(R12, 75); op(R13, 76); op(R14, 77); op(R15, 78); op(M0, 79); \
	op(M1, 80); op(M2, 81); op(M3, 82); op(M4, 83); op(M5, 84); op(M6, 85); op(M7, 86)

#define LOAD(r, word)         MOVQ IN(word), r
#define STORE(r, word)        MOVQ r, OUT(word)
#define LOAD_VECTOR(r, word)  VMOVDQU IN(word), r
#define STORE_VECTOR(r, word) VMOVDQU r, OUT(word)

// QEMU before 7.2 has no AVX, and moves only a vector's low half. So the high half is filled in first.
#define PRESET(r, word) MOVUPS IN((word+2)), X0; MOVUPS X0, OUT((word+2))

#define READ_FLAGS(to) \
	PUSHFQ; POPQ AX; MOVQ AX, to(0); \
	MOVQ $0, to(1); MOVQ $0, to(2); MOVQ $0, to(3); \
	STMXCSR to(1); FSTCW to(2)

TEXT ·hold(SB), NOSPLIT|NOFRAME, $0-2792
	VECTORS(PRESET)
	MOVQ BP, KEPT(0)
	STMXCSR KEPT(1)
	FSTCW KEPT(2)
	ANDQ $0x603f, FLAGS(1); ORQ $0x1f80, FLAGS(1); LDMXCSR FLAGS(1) // rounding, and what has happened
	ANDQ $0x0c00, FLAGS(2); ORQ $0x037f, FLAGS(2); FLDCW FLAGS(2)
	MOVQ FLAGS(0), AX; ANDQ $0xcd5, AX; ORQ $0x200, AX; PUSHQ AX; POPFQ // the conditions and the direction
	READ_FLAGS(BEFORE)
	VECTORS(LOAD_VECTOR)
	INTEGERS(LOAD)
	WAIT
	INTEGERS(STORE)
	VECTORS(STORE_VECTOR)
	READ_FLAGS(AFTER)
	CLD
	EMMS
	VZEROUPPER
	MOVQ KEPT(0), BP
	LDMXCSR KEPT(1)
	FLDCW KEPT(2)
	MOVQ $87, WORDS
	RET
