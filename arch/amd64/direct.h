// The direct switch on amd64. Loads and stores keep their order here, so none
// needs a fence.

#define HAVE_DIRECT

// A call from Go may overwrite any of these. AX and CX are scratch.
#define SELF    DI  // the handle to suspend in
#define NEXT    SI  // the handle to resume
#define OLD_G   BX
#define NEW_G   R9
#define THIS_M  DX  // the runtime's record of the OS thread
#define MARKING R10 // not zero while the collector marks
#define HERE    R11 // the old thread's resumption address
#define CALLER  R8  // and its return address

// READ_G copies the running goroutine's g, which Go code keeps in R14.
#define READ_G(to) MOVQ R14, to

// REQUIRE_PARKED gives up unless next is parked for any switch. No thread ever
// is in a runtime that we do not know, so this comes before any look at a g.
#define REQUIRE_PARKED \
	MOVQ NEXT_ARGUMENT, NEXT; \
	TESTQ NEXT, NEXT; JEQ otherwise; \
	CMPQ THREAD_WORD(NEXT), NEXT; JNE otherwise

// REQUIRE_UNWATCHED gives up if the runtime has a stake in the running
// goroutine: it wants to preempt it, trace it or profile it, counts it in a
// synctest bubble, or has locked it to its OS thread. A tracer or profiler marks
// every goroutine that runs, so next needs no such test.
#define REQUIRE_UNWATCHED \
	FIND_WATCHERS; \
	ORQ G_LOCKED_M(OLD_G), AX; \
	JNE otherwise

#define FIND_WATCHERS \
	READ_G(OLD_G); \
	CMPQ SP, G_STACK_GUARD(OLD_G); JLS otherwise; \
	MOVL G_TRACE_MARKS(OLD_G), AX; \
	ORL (G_TRACE_MARKS+4)(OLD_G), AX; \
	ORL (G_TRACE_MARKS+8)(OLD_G), AX; \
	ANDL $1, AX; \
	ORL G_PROFILED(OLD_G), AX; \
	ORQ G_BUBBLE(OLD_G), AX

// SAVE_CONTEXT records that the running goroutine will go on at the function
// here, as if its caller had just called that. The collector and tracebacks
// know how to read such a stack.
//
//	| next           |
//	| self           |
//	| return address | <- g.sched.sp        g.sched.pc = here
#define SAVE_CONTEXT(here) \
	LEAQ here(SB), HERE; \
	MOVQ HERE, G_PC(OLD_G); \
	MOVQ SP, G_SP(OLD_G); \
	MOVQ BP, G_BP(OLD_G); \
	MOVB $REASON_COROUTINE, G_WAIT_REASON(OLD_G); \
	MOVQ (SP), CALLER

// REQUIRE_HANDLE makes self lead to the running goroutine. It gives up if self
// is in use, or is another thread's own. A g is never freed, so storing its
// address needs no write barrier.
#define REQUIRE_HANDLE \
	MOVQ SELF_ARGUMENT, SELF; \
	TESTQ SELF, SELF; JEQ otherwise; \
	CMPQ THREAD_WORD(SELF), $WORD_RUNNING; JHI otherwise; \
	CMPQ THREAD_G(SELF), OLD_G; JNE adopt; \
adopted:

// CLAIM_NEXT makes next's goroutine a running one. Whoever sees it running may
// follow its m, so that is set first.
//
// Only the collector would race for the status, and only while it marks. It
// cannot begin to without stopping this thread, and assembly is never stopped.
#define CLAIM_NEXT \
	MOVQ THREAD_G(NEXT), NEW_G; \
	MOVQ G_M(OLD_G), THIS_M; \
	MOVQ THIS_M, G_M(NEW_G); \
	MOVL WRITE_BARRIER(SB), MARKING; \
	TESTL MARKING, MARKING; JNE contendForNew; \
claim: \
	MOVL $STATUS_RUNNING, G_STATUS(NEW_G); \
claimed: \
	MOVQ $WORD_RUNNING, THREAD_WORD(NEXT)

// LOAD_CONTEXT moves the OS thread to next's goroutine and stack. Both goroutines
// have an m all the while, so a signal may land anywhere.
//
// All that follows waits for the stack pointer, and the copy in the handle is
// one load nearer than the g's. But until the claim the collector may have moved
// the stack, so the copy is only a guess, which the CPU checks as it runs ahead.
// The old copy is stored after the new is loaded, or the load would wait for it.
#define LOAD_CONTEXT \
	NAME_OTHER_G(OLD_G); \
	MOVQ NEW_G, M_CURRENT_G(THIS_M); \
	MOVQ TLS, CX; \
	MOVQ NEW_G, 0(CX)(TLS*1); \
	MOVQ NEW_G, R14; \
	MOVQ THREAD_SP(NEXT), AX; \
	CMPQ AX, G_SP(NEW_G); JNE moved; \
found: \
	MOVQ SP, THREAD_SP(SELF); \
	MOVQ_AX_SP; \
	NAME_OTHER_G($0); \
	MOVQ G_BP(NEW_G), BP

// A traceback gives up on a function that is known to write SP, wherever in it a
// signal lands. Here one instruction takes SP from one return address to another,
// so a traceback is right at every step, and raw bytes let it go on.
#define MOVQ_AX_SP BYTE $0x48; BYTE $0x89; BYTE $0xc4

// Windows has no signals. Its profiler stops the OS thread, and needs SP to lie in
// the stack of m.curg, m.g0 or m.gsignal. The last has no other use there, so it
// names the old goroutine from before m.curg changes until SP has followed.
#ifdef GOOS_windows
#define NAME_OTHER_G(gp) MOVQ gp, M_SIGNAL_G(THIS_M)
#else
#define NAME_OTHER_G(gp)
#endif

// RELEASE_SELF makes the old goroutine a waiting one, now that its stack is not
// in use. The word comes last: from then on any processor may resume it.
#define RELEASE_SELF RELEASE_AS(SELF)
#define RELEASE_AS(word) \
	TESTL MARKING, MARKING; JNE contendForOld; \
release: \
	MOVL $STATUS_WAITING, G_STATUS(OLD_G); \
released: \
	MOVQ $0, G_M(OLD_G); \
	MOVQ word, THREAD_WORD(SELF)

// GO_ON jumps to where the new goroutine stopped. If that is our own badge,
// which would only return, it saves the jump. The rare ways round the pieces
// above stand behind it, out of the common way.
//
// The collector takes each goroutine once in a cycle, so for one that it has
// scanned and let go there is no contest. Otherwise it holds a waiting one for
// a whole scan, and we give up, but a running one for a moment, and we spin.
#define GO_ON \
	CMPQ HERE, G_PC(NEW_G); JNE elsewhere; \
	RETURN_TO_CALLER; \
	RARE_WAYS

#define RARE_WAYS \
elsewhere: \
	JMP G_PC(NEW_G); \
moved: \
	MOVQ G_SP(NEW_G), AX; \
	JMP found; \
adopt: \
	CMPQ THREAD_STACK(SELF), $0; JNE otherwise; \
	MOVQ OLD_G, THREAD_G(SELF); \
	JMP adopted; \
contendForNew: \
	CMPB G_SCANNED(NEW_G), $0; JEQ swapNew; \
	CMPL G_STATUS(NEW_G), $STATUS_WAITING; JEQ claim; \
swapNew: \
	SWAP_STATUS(NEW_G, STATUS_WAITING, STATUS_RUNNING); JEQ claimed; \
	JMP otherwise; \
contendForOld: \
	CMPB G_SCANNED(OLD_G), $0; JNE release; \
	SWAP_STATUS(OLD_G, STATUS_RUNNING, STATUS_WAITING); JEQ released; \
	PAUSE; \
	JMP contendForOld

#define SWAP_STATUS(gp, from, to) \
	MOVL $from, AX; MOVL $to, CX; LOCK; CMPXCHGL CX, G_STATUS(gp)

// REQUIRE_RESUMED gives up unless a direct switch has led here. A thread that
// the scheduler woke, perhaps to be deleted, has more to do.
#define REQUIRE_RESUMED \
	MOVQ self+0(FP), SELF; \
	CMPQ THREAD_WORD(SELF), $WORD_RUNNING; JNE otherwise

// RETURN_TO_CALLER ends the switch. The CPU predicts that RET leads to the old
// thread's caller, and a miss costs more than the switch. So RET serves only if
// both threads called from one place, and otherwise a jump does.
//
// The push never runs. It balances the pop, for the table that a traceback reads.
#define RETURN_TO_CALLER \
	CMPQ (SP), CALLER; JEQ samePlace; \
	POPQ AX; \
	JMP AX; \
	PUSHQ AX; \
samePlace: \
	RET

// The rest is for a switch that takes a locked OS thread along. loan.go says why,
// and has each step in Go.

#define LOAN_WORD R13 // self's word, while it waits as a lender

// REQUIRE_ONLY_LOCKED is REQUIRE_UNWATCHED, but for the lock.
#define REQUIRE_ONLY_LOCKED FIND_WATCHERS; JNE otherwise

// REQUIRE_LENDER gives up unless self is a client that has an OS thread to lend,
// is in no callback from C, and its servant is the parked next and has made no detour.
#define REQUIRE_LENDER \
	MOVQ SELF_ARGUMENT, SELF; \
	TESTQ SELF, SELF; JEQ otherwise; \
	CMPQ THREAD_ASIDE(SELF), SELF; JNE otherwise; \
	CMPQ (CLIENT_SERVANT+THREAD_STACK)(SELF), $0; JEQ otherwise; \
	CMPQ (CLIENT_SERVANT+THREAD_ASIDE)(SELF), $0; JNE otherwise; \
	MOVQ THREAD_G(NEXT), AX; \
	CMPQ (CLIENT_SERVANT+THREAD_G)(SELF), AX; JNE otherwise; \
	MOVQ G_LOCKED_M(R14), THIS_M; \
	TESTQ THIS_M, THIS_M; JEQ otherwise; \
	MOVBLZX M_MADE_BY_C(THIS_M), AX; \
	ORL M_CALLS_OF_C(THIS_M), AX; JNE otherwise; \
	LEAQ FOR_SERVANT(SELF), LOAN_WORD

// REQUIRE_BORROWER gives up unless next is the last client to have lent this OS
// thread, and the running goroutine is its servant, and has not itself locked it.
#define REQUIRE_BORROWER \
	MOVQ NEXT_ARGUMENT, NEXT; \
	TESTQ NEXT, NEXT; JEQ otherwise; \
	LEAQ FOR_SERVANT(NEXT), AX; \
	CMPQ THREAD_WORD(NEXT), AX; JNE otherwise; \
	CMPQ (CLIENT_SERVANT+THREAD_G)(NEXT), R14; JNE otherwise; \
	MOVQ G_M(R14), THIS_M; \
	MOVQ M_SYSTEM_G(THIS_M), AX; \
	CMPQ G_SPARE(AX), NEXT; JNE otherwise; \
	MOVQ $ONLY_BORROWED, AX; \
	CMPQ AX, M_LOCKS(THIS_M); JNE otherwise

// LEND and REPAY lock the OS thread to the new goroutine in place of the old, and
// push and pop the loan. No store needs a write barrier: the runtime keeps every m that
// runs, and a lender keeps its client for as long as the loan is on the stack.
#define LEND \
	MOVQ M_SYSTEM_G(THIS_M), CX; \
	MOVQ G_SPARE(CX), AX; \
	MOVQ AX, CLIENT_BELOW(SELF); \
	MOVQ SELF, G_SPARE(CX); \
	MOVQ THIS_M, CLIENT_M(SELF); \
	MOVQ M_LOCKS(THIS_M), AX; \
	MOVQ AX, CLIENT_LOCKS(SELF); \
	MOVQ $ONLY_BORROWED, AX; \
	PASS_LOCK

#define REPAY \
	MOVQ M_SYSTEM_G(THIS_M), CX; \
	MOVQ CLIENT_BELOW(NEXT), AX; \
	MOVQ AX, G_SPARE(CX); \
	MOVQ $0, CLIENT_BELOW(NEXT); \
	MOVQ $0, CLIENT_M(NEXT); \
	MOVQ CLIENT_LOCKS(NEXT), AX; \
	PASS_LOCK

#define PASS_LOCK \
	MOVQ AX, M_LOCKS(THIS_M); \
	MOVQ $0, G_LOCKED_M(OLD_G); \
	MOVQ NEW_G, M_HOLDER(THIS_M); \
	MOVQ THIS_M, G_LOCKED_M(NEW_G)

// The rest is for a gate: a switch that Go calls as a func value, with an item in the
// registers of abi.h. The func value is called a door. The door of the other side,
// its twin, lies at the distance TO_TWIN.

#define DOOR R12

#define ENTER MOVQ CLOSURE, DOOR

#define SET_TRUE(r) MOVL $1, r

// KEEP moves one of the item's integers out of the way of the other pieces, and FETCH
// brings it back. The item's floats are in X0 to X7, which no piece touches.
#define KEEP(r, kept)  MOVQ r, kept
#define FETCH(r, kept) MOVQ kept, r
#define KEPT0 X8
#define KEPT1 X9
#define KEPT2 X10
#define KEPT3 X11

// REQUIRE_RECEIVER gives up unless next waits at the twin, where it expects the item in
// registers. It also does while the collector marks: a pointer might then go from
// a stack that is still to be scanned to one that has been, with no write barrier.
#define REQUIRE_RECEIVER \
	MOVQ THREAD_G(NEXT), AX; \
	LEAQ TO_TWIN(DOOR), CX; \
	CMPQ CX, G_CONTEXT(AX); JNE otherwise; \
	CMPL WRITE_BARRIER(SB), $0; JNE otherwise

// WAIT_AT_DOOR keeps the door where the runtime keeps a stopped goroutine's closure.
// The collector scans that word with the stack. Whoever resumes the goroutine must clear it.
#define WAIT_AT_DOOR MOVQ DOOR, G_CONTEXT(OLD_G)

// GO_THROUGH is GO_ON for a gate. If the new goroutine waits at the twin, its call returns results.
#define GO_THROUGH(results) \
	LEAQ TO_TWIN(DOOR), CX; \
	CMPQ CX, G_CONTEXT(NEW_G); JNE elsewhere; \
	MOVQ $0, G_CONTEXT(NEW_G); \
	results; \
	POPQ CALLER; \
	JMP CALLER; \
	PUSHQ CALLER; \
	RARE_WAYS

// FIND_DOOR is for a gate's badge. The scheduler has moved the door to CLOSURE, and a direct
// switch has left it in the g. It marks self as reentered, and makes
// the item zero, as Go code will take whatever is in those registers for pointers.
#define FIND_DOOR \
	MOVQ G_CONTEXT(R14), DOOR; \
	TESTQ DOOR, DOOR; CMOVQEQ CLOSURE, DOOR; \
	MOVQ $0, G_CONTEXT(R14); \
	MOVQ SELF_ARGUMENT, SELF; \
	MOVQ $SP_REENTERED, THREAD_SP(SELF); \
	XORL ARG0, ARG0; XORL ARG1, ARG1; XORL ARG2, ARG2; XORL ARG3, ARG3; \
	XORPS X15, X15

// CALL_INSTEAD goes on in the func value that is stored at the distance slow,
// as if the gate's caller had called that. Like ENTER, it touches no register that any argument may take.
#define CALL_INSTEAD(slow) \
	MOVQ slow(DOOR), CLOSURE; \
	MOVQ (CLOSURE), DOOR; \
	JMP DOOR
