// Probes, for tests: see amd64/probe.h. Of CR they show only the fields CR2 to
// CR4. They leave zero for R31, which they work with.

#define PROBE_AT(field) ·rig+(field)(SB)

#define PROBE_MAP(row) \
	row(0, "R0! - R2! R3 R4 R5 R6 R7 R8 R9 R10 R11 R12* R13!"); \
	row(1, "R14+ R15+ R16+ R17+ R18+ R19+ R20+ R21+ R22+ R23+ R24+ R25+ R26+ R27+ R28+ R29+ R30! R31!"); \
	row(2, "F14+ F15+ F16+ F17+ F18+ F19+ F20+ F21+ F22+ F23+ F24+ F25+ F26+ F27+ F28+ F29+ F30+ F31+"); \
	row(3, "V20.hi+ V20.lo+ V21.hi+ V21.lo+ V22.hi+ V22.lo+ V23.hi+ V23.lo+"); \
	row(4, "V24.hi+ V24.lo+ V25.hi+ V25.lo+ V26.hi+ V26.lo+ V27.hi+ V27.lo+"); \
	row(5, "V28.hi+ V28.lo+ V29.hi+ V29.lo+ V30.hi+ V30.lo+ V31.hi+ V31.lo+ CR+")

#define PROBE_SLOT  16
#define PROBE_FRAME 1
#define PROBE_LINK  1

#define PROBE_CR2_TO_CR4 0x00FFF000

#define PROBE_FREE(op) \
	op(R4, 4); op(R5, 5); op(R6, 6); op(R7, 7); op(R8, 8); op(R9, 9); op(R10, 10); \
	op(R11, 11); op(R12, 12); op(R14, 14); op(R15, 15); op(R16, 16); op(R17, 17); op(R18, 18); \
	op(R19, 19); op(R20, 20); op(R21, 21); op(R22, 22); op(R23, 23); op(R24, 24); op(R25, 25); \
	op(R26, 26); op(R27, 27); op(R28, 28); op(R29, 29)
#define PROBE_RESERVED PROBE_DUMP(R0, 0); PROBE_DUMP(R2, 2); PROBE_DUMP(R13, 13); PROBE_DUMP(g, 30)

#define PROBE_WIDE(float, vector) \
	float(F14, 32); float(F15, 33); float(F16, 34); float(F17, 35); float(F18, 36); \
	float(F19, 37); float(F20, 38); float(F21, 39); float(F22, 40); float(F23, 41); \
	float(F24, 42); float(F25, 43); float(F26, 44); float(F27, 45); float(F28, 46); \
	float(F29, 47); float(F30, 48); float(F31, 49); \
	vector(VS52, 50); vector(VS53, 52); vector(VS54, 54); vector(VS55, 56); \
	vector(VS56, 58); vector(VS57, 60); vector(VS58, 62); vector(VS59, 64); \
	vector(VS60, 66); vector(VS61, 68); vector(VS62, 70); vector(VS63, 72)

#define PROBE_FILL(r, n)        MOVD (n*8)(R3), r
#define PROBE_DUMP(r, n)        MOVD r, (n*8)(R3)
#define PROBE_FILL_FLOAT(r, n)  FMOVD (n*8)(R3), r
#define PROBE_DUMP_FLOAT(r, n)  FMOVD r, (n*8)(R3)
#define PROBE_FILL_VECTOR(r, n) MOVD $(n*8), R4; LXVD2X (R3)(R4), r
#define PROBE_DUMP_VECTOR(r, n) MOVD $(n*8), R4; STXVD2X r, (R3)(R4)

// It leaves zero in LR and CTR, so that no macro can lean on what Go left there.
#define PROBE_ENTER \
	MOVD R1, PROBE_AT(rigging_home); MOVD LR, R3; MOVD R3, PROBE_AT(rigging_home+8); \
	MOVD R0, LR; MOVD R0, CTR; \
	MOVD PROBE_AT(rigging_sp), R3; MOVD R3, R1; \
	MOVD $PROBE_AT(rigging_registers), R3; \
	PROBE_RESERVED; \
	PROBE_WIDE(PROBE_FILL_FLOAT, PROBE_FILL_VECTOR); \
	PROBE_FILL(R4, 74); MOVFL R4, $0xFF; \
	PROBE_FREE(PROBE_FILL); PROBE_FILL(R3, 3); \
	MOVD PROBE_AT(rigging_due), R31

#define PROBE_SKIP(label) ADD $-1, R31; CMP R31, $0; BNE label

#define PROBE_SET(value, r) MOVD $value, r
#define PROBE_CLEAR(field)  MOVD R0, PROBE_AT(field)

#define PROBE_SPOIL \
	MOVD g, -8(R1); MOVD g, -16(R1); MOVD g, -24(R1); MOVD g, -32(R1); \
	MOVD g, -40(R1); MOVD g, -48(R1); MOVD g, -56(R1); MOVD g, -64(R1)

#define PROBE_GO_STACK \
	MOVD PROBE_AT(rigging_home), R31; MOVD R31, R1; \
	MOVD PROBE_AT(rigging_home+8), R31; MOVD R31, LR

#define PROBE_LEAVE \
	MOVD R3, PROBE_AT(rigging_after+3*8); \
	MOVD $PROBE_AT(rigging_after), R3; \
	PROBE_FREE(PROBE_DUMP); PROBE_RESERVED; \
	PROBE_WIDE(PROBE_DUMP_FLOAT, PROBE_DUMP_VECTOR); \
	MOVW CR, R4; RLWNM $0, R4, $PROBE_CR2_TO_CR4, R4; PROBE_DUMP(R4, 74); \
	MOVD R1, PROBE_AT(rigging_sp); \
	PROBE_GO_STACK; \
	RET
