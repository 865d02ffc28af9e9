// The direct switch on ppc64le. amd64/direct.h says what each macro means.
//
// Memory is weakly ordered here, as on arm64. LWSYNC after a load acquires, and
// before a store it releases.

#define HAVE_DIRECT

// R3, R4, R5 and R12 are scratch. R0 is zero.
#define SELF    R6
#define NEXT    R7
#define OLD_G   R8
#define NEW_G   R9
#define THIS_M  R10
#define MARKING R14
#define HERE    R15
#define CALLER  R16

#define READ_G(to) MOVD g, to

#define REQUIRE_PARKED \
	MOVD NEXT_ARGUMENT, NEXT; \
	CMP NEXT, $0; BEQ otherwise; \
	MOVD THREAD_WORD(NEXT), R3; \
	CMP R3, NEXT; BNE otherwise; \
	LWSYNC

#define REQUIRE_UNWATCHED \
	FIND_WATCHERS; \
	MOVD G_LOCKED_M(g), R4; ORCC R4, R3; \
	BNE otherwise

#define FIND_WATCHERS \
	READ_G(OLD_G); \
	MOVD G_STACK_GUARD(g), R3; \
	CMPU R1, R3; BLE otherwise; \
	MOVWZ G_TRACE_MARKS(g), R3; \
	MOVWZ (G_TRACE_MARKS+4)(g), R4; OR R4, R3; \
	MOVWZ (G_TRACE_MARKS+8)(g), R4; OR R4, R3; \
	ANDCC $1, R3; \
	MOVWZ G_PROFILED(g), R4; OR R4, R3; \
	MOVD G_BUBBLE(g), R4; ORCC R4, R3

// The return address is in the link register, and there is no frame pointer.
#define SAVE_CONTEXT(here) \
	MOVD $here(SB), HERE; \
	MOVD HERE, G_PC(g); \
	MOVD R1, G_SP(g); \
	MOVD LR, CALLER; \
	MOVD CALLER, G_LR(g); \
	MOVD $REASON_COROUTINE, R3; \
	MOVB R3, G_WAIT_REASON(g)

#define REQUIRE_HANDLE \
	MOVD SELF_ARGUMENT, SELF; \
	CMP SELF, $0; BEQ otherwise; \
	MOVD THREAD_WORD(SELF), R3; \
	CMPU R3, $WORD_RUNNING; BGT otherwise; \
	MOVD THREAD_G(SELF), R3; \
	CMP R3, g; BNE adopt; \
adopted:

#define CLAIM_NEXT \
	MOVD THREAD_G(NEXT), NEW_G; \
	MOVD G_M(g), THIS_M; \
	MOVD THIS_M, G_M(NEW_G); \
	MOVD $STATUS_RUNNING, R5; \
	MOVWZ WRITE_BARRIER(SB), MARKING; \
	CMP MARKING, $0; BNE contendForNew; \
	MOVW R5, G_STATUS(NEW_G); \
claimed: \
	MOVD $WORD_RUNNING, R3; \
	MOVD R3, THREAD_WORD(NEXT)

// As on arm64, the stack pointer and the link register change in a function of their own.
#define LOAD_CONTEXT CALL loadContext<>(SB)

// With cgo, g is kept in thread-local storage as well. LOAD_G leaves its address
// in R31, and touches nothing else. Position-independent code saves R2, its table
// of contents, in every frame.
#define SAVED_TOC 24
TEXT loadContext<>(SB), NOSPLIT|NOFRAME, $0
	MOVD LR, R17
	MOVD NEW_G, M_CURRENT_G(THIS_M)
	MOVBZ IS_CGO(SB), R3
	CMP R3, $0
	BEQ storedG
	CALL LOAD_G(SB)
	MOVD NEW_G, (R31)
storedG:
	MOVD NEW_G, g
	MOVD G_SP(g), R1
	MOVD SAVED_TOC(R1), R2
	MOVD G_LR(g), R3
	MOVD R3, LR
	MOVD R17, CTR
	JMP (CTR)

#define RELEASE_SELF RELEASE_AS(SELF)
#define RELEASE_AS(word) \
	MOVD $STATUS_WAITING, R5; \
	CMP MARKING, $0; BNE contendForOld; \
	MOVW R5, G_STATUS(OLD_G); \
released: \
	MOVD R0, G_M(OLD_G); \
	LWSYNC; \
	MOVD word, THREAD_WORD(SELF)

// A function's entry expects its own address in R12.
#define GO_ON \
	MOVD G_PC(g), R12; \
	CMP R12, HERE; BNE elsewhere; \
	RETURN_TO_CALLER; \
	RARE_WAYS

#define RARE_WAYS \
elsewhere: \
	MOVD R12, CTR; \
	JMP (CTR); \
adopt: \
	MOVD THREAD_STACK(SELF), R3; \
	CMP R3, $0; BNE otherwise; \
	MOVD g, THREAD_G(SELF); \
	JMP adopted; \
contendForNew: \
	SWAP_STATUS(NEW_G, STATUS_WAITING, otherwise); BNE contendForNew; \
	LWSYNC; \
	JMP claimed; \
contendForOld: \
	SWAP_STATUS(OLD_G, STATUS_RUNNING, contendForOld); BNE contendForOld; \
	LWSYNC; \
	JMP released

// SWAP_STATUS tries to store R5, and sets "equal" if it did.
#define SWAP_STATUS(gp, from, held) \
	ADD $G_STATUS, gp, R4; \
	LWSYNC; \
	LWAR (R4), R3; \
	CMPW R3, $from; BNE held; \
	STWCCC R5, (R4)

#define REQUIRE_RESUMED \
	MOVD self+0(FP), SELF; \
	MOVD THREAD_WORD(SELF), R3; \
	CMP R3, $WORD_RUNNING; BNE otherwise

#define RETURN_TO_CALLER \
	MOVD LR, R3; \
	CMP R3, CALLER; BEQ samePlace; \
	MOVD R3, CTR; \
	JMP (CTR); \
samePlace: \
	RET

#define LOAN_WORD R18

#define REQUIRE_ONLY_LOCKED FIND_WATCHERS; BNE otherwise

#define REQUIRE_LENDER \
	MOVD SELF_ARGUMENT, SELF; \
	CMP SELF, $0; BEQ otherwise; \
	MOVD THREAD_ASIDE(SELF), R3; \
	CMP R3, SELF; BNE otherwise; \
	MOVD (CLIENT_SERVANT+THREAD_ASIDE)(SELF), R3; \
	CMP R3, $0; BNE otherwise; \
	MOVD (CLIENT_SERVANT+THREAD_STACK)(SELF), R3; \
	CMP R3, $0; BEQ otherwise; \
	MOVD (CLIENT_SERVANT+THREAD_G)(SELF), R3; \
	MOVD THREAD_G(NEXT), R4; \
	CMP R3, R4; BNE otherwise; \
	MOVD G_LOCKED_M(g), THIS_M; \
	CMP THIS_M, $0; BEQ otherwise; \
	MOVBZ M_MADE_BY_C(THIS_M), R3; \
	MOVWZ M_CALLS_OF_C(THIS_M), R4; OR R4, R3; \
	CMP R3, $0; BNE otherwise; \
	ADD $FOR_SERVANT, SELF, LOAN_WORD

#define REQUIRE_BORROWER \
	MOVD NEXT_ARGUMENT, NEXT; \
	CMP NEXT, $0; BEQ otherwise; \
	MOVD THREAD_WORD(NEXT), R3; \
	ADD $FOR_SERVANT, NEXT, R4; \
	CMP R3, R4; BNE otherwise; \
	LWSYNC; \
	MOVD (CLIENT_SERVANT+THREAD_G)(NEXT), R3; \
	CMP R3, g; BNE otherwise; \
	MOVD G_M(g), THIS_M; \
	MOVD M_SYSTEM_G(THIS_M), R3; \
	MOVD G_SPARE(R3), R3; \
	CMP R3, NEXT; BNE otherwise; \
	MOVD M_LOCKS(THIS_M), R3; \
	MOVD $ONLY_BORROWED, R4; \
	CMP R3, R4; BNE otherwise

#define LEND \
	MOVD M_SYSTEM_G(THIS_M), R4; \
	MOVD G_SPARE(R4), R3; \
	MOVD R3, CLIENT_BELOW(SELF); \
	MOVD SELF, G_SPARE(R4); \
	MOVD THIS_M, CLIENT_M(SELF); \
	MOVD M_LOCKS(THIS_M), R3; \
	MOVD R3, CLIENT_LOCKS(SELF); \
	MOVD $ONLY_BORROWED, R3; \
	PASS_LOCK

#define REPAY \
	MOVD M_SYSTEM_G(THIS_M), R4; \
	MOVD CLIENT_BELOW(NEXT), R3; \
	MOVD R3, G_SPARE(R4); \
	MOVD R0, CLIENT_BELOW(NEXT); \
	MOVD R0, CLIENT_M(NEXT); \
	MOVD CLIENT_LOCKS(NEXT), R3; \
	PASS_LOCK

#define PASS_LOCK \
	MOVD R3, M_LOCKS(THIS_M); \
	MOVD R0, G_LOCKED_M(OLD_G); \
	MOVD NEW_G, M_HOLDER(THIS_M); \
	MOVD THIS_M, G_LOCKED_M(NEW_G)

#define DOOR R27

#define ENTER MOVD CLOSURE, DOOR

#define SET_TRUE(r) MOVD $1, r

#define KEEP(r, kept)  MOVD r, kept
#define FETCH(r, kept) MOVD kept, r
#define KEPT0 R22
#define KEPT1 R23
#define KEPT2 R24
#define KEPT3 R25

#define REQUIRE_RECEIVER \
	MOVD THREAD_G(NEXT), R3; \
	MOVD G_CONTEXT(R3), R3; \
	ADD $TO_TWIN, DOOR, R4; \
	CMP R3, R4; BNE otherwise; \
	MOVWZ WRITE_BARRIER(SB), R3; \
	CMP R3, $0; BNE otherwise

#define WAIT_AT_DOOR MOVD DOOR, G_CONTEXT(OLD_G)

#define GO_THROUGH(results) \
	MOVD G_PC(g), R12; \
	MOVD G_CONTEXT(g), R3; \
	ADD $TO_TWIN, DOOR, R4; \
	CMP R3, R4; BNE elsewhere; \
	MOVD R0, G_CONTEXT(g); \
	MOVD LR, R3; \
	MOVD R3, CTR; \
	results; \
	JMP (CTR); \
	RARE_WAYS

#define FIND_DOOR \
	MOVD G_CONTEXT(g), DOOR; \
	CMP DOOR, $0; BNE found; \
	MOVD CLOSURE, DOOR; \
found: \
	MOVD R0, G_CONTEXT(g); \
	MOVD SELF_ARGUMENT, SELF; \
	MOVD $SP_REENTERED, R3; \
	MOVD R3, THREAD_SP(SELF); \
	MOVD $0, ARG0; MOVD $0, ARG1; MOVD $0, ARG2; MOVD $0, ARG3

#define CALL_INSTEAD(slow) \
	MOVD slow(DOOR), CLOSURE; \
	MOVD (CLOSURE), R12; \
	MOVD R12, CTR; \
	JMP (CTR)
