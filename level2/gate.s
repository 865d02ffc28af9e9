//go:build gc && !purego

// The code of a Gate's func values. Each is the switch of direct.s, with a few more
// pieces round it. If a piece gives up, the next switch is tried: one that lends or
// repays an OS thread, and then the func in Go.

#include "go_asm.h"
#include "../level1/direct.h"

#ifdef HAVE_DIRECT

// A gate finds its handles beside its door, and not on its caller's stack.
#undef SELF_ARGUMENT
#undef NEXT_ARGUMENT
#define SELF_ARGUMENT door__size(DOOR)
#define NEXT_ARGUMENT (TO_TWIN+door__size)(DOOR)

#define SIDE (door__size+8) // a door and its slot

#define GATE(name) TEXT name(SB), NOSPLIT|NOFRAME, $0-0

// PASS is the part of each switch that cannot give up. lock is what becomes of a
// locked OS thread, and word is what self is left with.
#define PASS(lock, word, results) \
	CLAIM_NEXT; \
	lock; \
	WAIT_AT_DOOR; \
	LOAD_CONTEXT; \
	RELEASE_AS(word); \
	GO_THROUGH(results)

#define NOTHING

// next resumes the generator however it was suspended. A yield that waits in its gate returns true.
#define TO_TWIN SIDE
GATE(·next<>)
	ENTER
	REQUIRE_PARKED
	DIRECT_CHECK(·reenter<>)
	PASS(NOTHING, SELF, SET_TRUE(ARG0))
	OTHERWISE(·nextLending<>)

GATE(·nextLending<>)
	REQUIRE_PARKED
	REQUIRE_LENDER
	DIRECT_CHECK_LOCKED(·reenter<>)
	PASS(LEND, LOAN_WORD, SET_TRUE(ARG0))
otherwise:
	CALL_INSTEAD(door_slow)

// yield's arguments become the results of next. Those end with true, in the register after
// them, so there is a yield for each number of integers. EACH does a step for each of those.
#undef TO_TWIN
#define TO_TWIN (-SIDE)
#define YIELD(name, repaying, EACH, ok) \
	GATE(name); \
	EACH(KEEP); \
	ENTER; \
	REQUIRE_PARKED; \
	DIRECT_CHECK(·reenter<>); \
	REQUIRE_RECEIVER; \
	PASS(NOTHING, SELF, EACH(FETCH); SET_TRUE(ok)); \
	OTHERWISE(repaying); \
	\
	GATE(repaying); \
	REQUIRE_BORROWER; \
	DIRECT_CHECK_LOCKED(·reenter<>); \
	REQUIRE_RECEIVER; \
	PASS(REPAY, SELF, EACH(FETCH); SET_TRUE(ok)); \
otherwise: \
	EACH(FETCH); \
	CALL_INSTEAD(door_slow)

#define NONE(step)
#define ONE(step)   step(ARG0, KEPT0)
#define TWO(step)   ONE(step); step(ARG1, KEPT1)
#define THREE(step) TWO(step); step(ARG2, KEPT2)
#define FOUR(step)  THREE(step); step(ARG3, KEPT3)

YIELD(·yield0<>, ·yieldRepaying0<>, NONE, ARG0)
YIELD(·yield1<>, ·yieldRepaying1<>, ONE, ARG1)
YIELD(·yield2<>, ·yieldRepaying2<>, TWO, ARG2)
YIELD(·yield3<>, ·yieldRepaying3<>, THREE, ARG3)
YIELD(·yield4<>, ·yieldRepaying4<>, FOUR, ARG4)

// reenter is a gate's badge. A thread gets here only if no gate has resumed it.
GATE(·reenter<>)
	FIND_DOOR
	CALL_INSTEAD(door_slow)

// These serve a gate that cannot carry its item. With one each, the jump is easier to predict.
GATE(·nextInGo<>)
	ENTER
	CALL_INSTEAD(door_slow)

GATE(·yieldInGo<>)
	ENTER
	CALL_INSTEAD(door_slow)

DATA ·codes+0(SB)/8, $·next<>(SB)
DATA ·codes+8(SB)/8, $·yield0<>(SB)
DATA ·codes+16(SB)/8, $·yield1<>(SB)
DATA ·codes+24(SB)/8, $·yield2<>(SB)
DATA ·codes+32(SB)/8, $·yield3<>(SB)
DATA ·codes+40(SB)/8, $·yield4<>(SB)
DATA ·codes+48(SB)/8, $·nextInGo<>(SB)
DATA ·codes+56(SB)/8, $·yieldInGo<>(SB)
GLOBL ·codes(SB), NOPTR, $64

#endif
