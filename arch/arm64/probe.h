// Probes, for tests: see amd64/probe.h. Of F8 to F15 they see the low halves.
// R30 counts as kept, since a function needs it to return. They leave zero for R27,
// which they work with, and for R18, which the system may change at any time.

#define PROBE_AT(field) ·rig+(field)(SB)

#define PROBE_MAP(row) \
	row(0, "R0 R1 R2 R3 R4 R5 R6 R7 R8 R9 R10 R11 R12 R13 R14 R15 R16* R17 R18!"); \
	row(1, "R19+ R20+ R21+ R22+ R23+ R24+ R25+ R26+ R27! R28! R29+ R30+ -"); \
	row(2, "F8+ F9+ F10+ F11+ F12+ F13+ F14+ F15+")

#define PROBE_SLOT  16
#define PROBE_FRAME 29
#define PROBE_LINK  30

#define PROBE_FREE(op, float) \
	op(R1, 1); op(R2, 2); op(R3, 3); op(R4, 4); op(R5, 5); op(R6, 6); op(R7, 7); \
	op(R8, 8); op(R9, 9); op(R10, 10); op(R11, 11); op(R12, 12); op(R13, 13); op(R14, 14); \
	op(R15, 15); op(R16, 16); op(R17, 17); op(R19, 19); op(R20, 20); op(R21, 21); op(R22, 22); \
	op(R23, 23); op(R24, 24); op(R25, 25); op(R26, 26); op(R29, 29); op(R30, 30); \
	float(F8, 32); float(F9, 33); float(F10, 34); float(F11, 35); \
	float(F12, 36); float(F13, 37); float(F14, 38); float(F15, 39)
#define PROBE_RESERVED PROBE_DUMP(g, 28)

#define PROBE_FILL(r, n)       MOVD (n*8)(R0), r
#define PROBE_DUMP(r, n)       MOVD r, (n*8)(R0)
#define PROBE_FILL_FLOAT(r, n) FMOVD (n*8)(R0), r
#define PROBE_DUMP_FLOAT(r, n) FMOVD r, (n*8)(R0)

#define PROBE_ENTER \
	MOVD RSP, R0; MOVD R0, PROBE_AT(rigging_home); \
	MOVD R29, PROBE_AT(rigging_home+8); MOVD R30, PROBE_AT(rigging_home+16); \
	MOVD PROBE_AT(rigging_sp), R0; MOVD R0, RSP; \
	MOVD $PROBE_AT(rigging_registers), R0; \
	PROBE_RESERVED; \
	PROBE_FREE(PROBE_FILL, PROBE_FILL_FLOAT); PROBE_FILL(R0, 0); \
	MOVD PROBE_AT(rigging_due), R27

#define PROBE_SKIP(label) SUB $1, R27; CBNZ R27, label

#define PROBE_SET(value, r) MOVD $value, r
#define PROBE_CLEAR(field)  MOVD ZR, PROBE_AT(field)

#define PROBE_SPOIL \
	MOVD g, -8(RSP); MOVD g, -16(RSP); MOVD g, -24(RSP); MOVD g, -32(RSP); \
	MOVD g, -40(RSP); MOVD g, -48(RSP); MOVD g, -56(RSP); MOVD g, -64(RSP)

#define PROBE_GO_STACK \
	MOVD PROBE_AT(rigging_home), R27; MOVD R27, RSP; \
	MOVD PROBE_AT(rigging_home+8), R29; MOVD PROBE_AT(rigging_home+16), R30

#define PROBE_LEAVE \
	MOVD R0, PROBE_AT(rigging_after); \
	MOVD $PROBE_AT(rigging_after), R0; \
	PROBE_FREE(PROBE_DUMP, PROBE_DUMP_FLOAT); PROBE_RESERVED; \
	MOVD RSP, R0; MOVD R0, PROBE_AT(rigging_sp); \
	PROBE_GO_STACK; \
	RET
