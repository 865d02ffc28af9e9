// The direct switch on arm64. amd64/direct.h says what each macro means.
//
// Memory is weakly ordered here. A thread's word is read with acquire and
// published with release, and so is a status while the collector marks.

#define HAVE_DIRECT

// R0, R1 and R2 are scratch.
#define SELF    R3
#define NEXT    R4
#define OLD_G   R5
#define NEW_G   R6
#define THIS_M  R7
#define MARKING R8
#define HERE    R9
#define CALLER  R10

#define READ_G(to) MOVD g, to

#define REQUIRE_PARKED \
	MOVD NEXT_ARGUMENT, NEXT; \
	CBZ NEXT, otherwise; \
	LDAR (NEXT), R0; \
	CMP R0, NEXT; BNE otherwise

#define REQUIRE_UNWATCHED \
	FIND_WATCHERS; \
	MOVD G_LOCKED_M(g), R1; ORR R1, R0; \
	CBNZ R0, otherwise

// Data-independent timing is a mode of this CPU, which the scheduler sets.
#define FIND_WATCHERS \
	READ_G(OLD_G); \
	MOVD G_STACK_GUARD(g), R0; \
	CMP R0, RSP; BLS otherwise; \
	MOVD G_TRACE_MARKS(g), R0; \
	MOVWU (G_TRACE_MARKS+8)(g), R1; ORR R1, R0; \
	AND $0x100000001, R0; \
	MOVWU G_PROFILED(g), R1; ORR R1, R0; \
	MOVD G_BUBBLE(g), R1; ORR R1, R0; \
	MOVBU G_DIT(g), R1; ORR R1, R0

// The return address is in the link register, not on the stack.
#define SAVE_CONTEXT(here) \
	MOVD RSP, R0; \
	MOVD $here(SB), HERE; \
	STP (R0, HERE), G_SP(g); \
	STP (LR, R29), G_LR(g); \
	MOVD $REASON_COROUTINE, R0; \
	MOVB R0, G_WAIT_REASON(g); \
	MOVD LR, CALLER

#define REQUIRE_HANDLE \
	MOVD SELF_ARGUMENT, SELF; \
	CBZ SELF, otherwise; \
	LDP THREAD_WORD(SELF), (R0, R1); \
	CMP $WORD_RUNNING, R0; BHI otherwise; \
	CMP R1, g; BNE adopt; \
adopted:

#define CLAIM_NEXT \
	MOVD THREAD_G(NEXT), NEW_G; \
	MOVD G_M(g), THIS_M; \
	MOVD THIS_M, G_M(NEW_G); \
	MOVD $STATUS_RUNNING, R2; \
	MOVWU WRITE_BARRIER(SB), MARKING; \
	CBNZ MARKING, contendForNew; \
	MOVW R2, G_STATUS(NEW_G); \
claimed: \
	MOVD $WORD_RUNNING, R0; \
	MOVD R0, THREAD_WORD(NEXT)

// The stack pointer and the link register cannot change at once. So they change in
// a function of their own, and only there does a traceback give up.
#define LOAD_CONTEXT CALL loadContext<>(SB)

// g is kept in thread-local storage as well: on macOS and Windows always, and
// elsewhere with cgo. LOAD_G leaves its address in R0 + R27, and touches nothing else.
TEXT loadContext<>(SB), NOSPLIT|NOFRAME, $0
	MOVD LR, R1
#ifdef GOOS_windows
	MOVD OLD_G, M_SIGNAL_G(THIS_M)
#endif
	MOVD NEW_G, M_CURRENT_G(THIS_M)
#ifndef GOOS_darwin
#ifndef GOOS_windows
	MOVBU IS_CGO(SB), R0
	CBZ R0, storedG
#endif
#endif
	CALL LOAD_G(SB)
	MOVD NEW_G, (R0)(R27)
storedG:
	MOVD NEW_G, g
	MOVD G_SP(g), R0
	MOVD R0, RSP
#ifdef GOOS_windows
	MOVD ZR, M_SIGNAL_G(THIS_M)
#endif
	LDP G_LR(g), (LR, R29)
	RET (R1)

#define RELEASE_SELF RELEASE_AS(SELF)
#define RELEASE_AS(word) \
	MOVD $STATUS_WAITING, R2; \
	CBNZ MARKING, contendForOld; \
	MOVW R2, G_STATUS(OLD_G); \
released: \
	MOVD ZR, G_M(OLD_G); \
	STLR word, (SELF)

#define GO_ON \
	MOVD G_PC(g), R0; \
	CMP R0, HERE; BNE elsewhere; \
	RETURN_TO_CALLER; \
	RARE_WAYS

#define RARE_WAYS \
elsewhere: \
	JMP (R0); \
adopt: \
	MOVD THREAD_STACK(SELF), R0; \
	CBNZ R0, otherwise; \
	MOVD g, THREAD_G(SELF); \
	JMP adopted; \
contendForNew: \
	SWAP_STATUS(NEW_G, STATUS_WAITING, otherwise); CBZ R0, claimed; \
	JMP contendForNew; \
contendForOld: \
	SWAP_STATUS(OLD_G, STATUS_RUNNING, contendForOld); CBZ R0, released; \
	JMP contendForOld

// SWAP_STATUS tries to store R2, and leaves zero in R0 if it did.
#define SWAP_STATUS(gp, from, held) \
	ADD $G_STATUS, gp, R1; \
	LDAXRW (R1), R0; \
	CMPW $from, R0; BNE held; \
	STLXRW R2, (R1), R0

#define REQUIRE_RESUMED \
	MOVD self+0(FP), SELF; \
	MOVD THREAD_WORD(SELF), R0; \
	CMP $WORD_RUNNING, R0; BNE otherwise

#define RETURN_TO_CALLER \
	CMP LR, CALLER; BEQ samePlace; \
	JMP (LR); \
samePlace: \
	RET

#define LOAN_WORD R11

#define REQUIRE_ONLY_LOCKED FIND_WATCHERS; CBNZ R0, otherwise

#define REQUIRE_LENDER \
	MOVD SELF_ARGUMENT, SELF; \
	CBZ SELF, otherwise; \
	MOVD THREAD_ASIDE(SELF), R0; \
	CMP R0, SELF; BNE otherwise; \
	MOVD (CLIENT_SERVANT+THREAD_ASIDE)(SELF), R0; \
	CBNZ R0, otherwise; \
	LDP (CLIENT_SERVANT+THREAD_G)(SELF), (R0, R1); \
	CBZ R1, otherwise; \
	MOVD THREAD_G(NEXT), R1; \
	CMP R0, R1; BNE otherwise; \
	MOVD G_LOCKED_M(g), THIS_M; \
	CBZ THIS_M, otherwise; \
	MOVBU M_MADE_BY_C(THIS_M), R0; \
	MOVWU M_CALLS_OF_C(THIS_M), R1; ORR R1, R0; \
	CBNZ R0, otherwise; \
	ADD $FOR_SERVANT, SELF, LOAN_WORD

#define REQUIRE_BORROWER \
	MOVD NEXT_ARGUMENT, NEXT; \
	CBZ NEXT, otherwise; \
	LDAR (NEXT), R0; \
	ADD $FOR_SERVANT, NEXT, R1; \
	CMP R0, R1; BNE otherwise; \
	MOVD (CLIENT_SERVANT+THREAD_G)(NEXT), R0; \
	CMP R0, g; BNE otherwise; \
	MOVD G_M(g), THIS_M; \
	MOVD M_SYSTEM_G(THIS_M), R0; \
	MOVD G_SPARE(R0), R0; \
	CMP R0, NEXT; BNE otherwise; \
	MOVD M_LOCKS(THIS_M), R0; \
	MOVD $ONLY_BORROWED, R1; \
	CMP R0, R1; BNE otherwise

#define LEND \
	MOVD M_SYSTEM_G(THIS_M), R1; \
	MOVD G_SPARE(R1), R0; \
	MOVD R0, CLIENT_BELOW(SELF); \
	MOVD SELF, G_SPARE(R1); \
	MOVD M_LOCKS(THIS_M), R0; \
	STP (THIS_M, R0), CLIENT_M(SELF); \
	MOVD $ONLY_BORROWED, R0; \
	PASS_LOCK

#define REPAY \
	MOVD M_SYSTEM_G(THIS_M), R1; \
	MOVD CLIENT_BELOW(NEXT), R0; \
	MOVD R0, G_SPARE(R1); \
	MOVD ZR, CLIENT_BELOW(NEXT); \
	MOVD ZR, CLIENT_M(NEXT); \
	MOVD CLIENT_LOCKS(NEXT), R0; \
	PASS_LOCK

#define PASS_LOCK \
	MOVD R0, M_LOCKS(THIS_M); \
	MOVD ZR, G_LOCKED_M(OLD_G); \
	MOVD NEW_G, M_HOLDER(THIS_M); \
	MOVD THIS_M, G_LOCKED_M(NEW_G)

#define DOOR R24

#define ENTER MOVD CLOSURE, DOOR

#define SET_TRUE(r) MOVD $1, r

#define KEEP(r, kept)  MOVD r, kept
#define FETCH(r, kept) MOVD kept, r
#define KEPT0 R19
#define KEPT1 R20
#define KEPT2 R21
#define KEPT3 R22

#define REQUIRE_RECEIVER \
	MOVD THREAD_G(NEXT), R0; \
	MOVD G_CONTEXT(R0), R0; \
	ADD $TO_TWIN, DOOR, R1; \
	CMP R0, R1; BNE otherwise; \
	MOVWU WRITE_BARRIER(SB), R0; \
	CBNZ R0, otherwise

#define WAIT_AT_DOOR MOVD DOOR, G_CONTEXT(OLD_G)

#define GO_THROUGH(results) \
	MOVD G_PC(g), R0; \
	MOVD G_CONTEXT(g), R2; \
	ADD $TO_TWIN, DOOR, R1; \
	CMP R2, R1; BNE elsewhere; \
	MOVD ZR, G_CONTEXT(g); \
	results; \
	JMP (LR); \
	RARE_WAYS

#define FIND_DOOR \
	MOVD G_CONTEXT(g), DOOR; \
	CMP $0, DOOR; CSEL EQ, CLOSURE, DOOR, DOOR; \
	MOVD ZR, G_CONTEXT(g); \
	MOVD SELF_ARGUMENT, SELF; \
	MOVD $SP_REENTERED, R0; \
	MOVD R0, THREAD_SP(SELF); \
	MOVD ZR, ARG0; MOVD ZR, ARG1; MOVD ZR, ARG2; MOVD ZR, ARG3

#define CALL_INSTEAD(slow) \
	MOVD slow(DOOR), CLOSURE; \
	MOVD (CLOSURE), DOOR; \
	JMP (DOOR)
