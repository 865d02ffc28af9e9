// Level 1 for Go threads, on the direct route.

#define LEVEL1_DIRECT_H

#ifndef LEVEL0_DIRECT_H
#include "../level0/direct.h"
#endif

// DIRECT_CHECK records a resumption address, and makes self the handle that leads to it.
#define DIRECT_CHECK(here) \
	DIRECT_SETUP(here); \
	REQUIRE_HANDLE

// DIRECT_LATCH resumes next, and lets go of the thread that ran. If this or an
// earlier piece gives up, the Go function slow does the whole job.
#define DIRECT_LATCH(slow) \
	CLAIM_NEXT; \
	LOAD_CONTEXT; \
	RELEASE_SELF; \
	GO_ON; \
	OTHERWISE(slow)

// DIRECT_LOAN is two more switches, for a goroutine that is locked to its OS
// thread: from a servant to its client, and back. Each takes the OS thread along.
// The first is named loan<>, and gives up to the second, and that to slow.
#define DIRECT_LOAN(here, slow) \
	SWITCH(loan<>); \
	REQUIRE_BORROWER; \
	DIRECT_CARRY(here, REPAY, SELF); \
	OTHERWISE(lend<>); \
	SWITCH(lend<>); \
	REQUIRE_PARKED; \
	REQUIRE_LENDER; \
	DIRECT_CARRY(here, LEND, LOAN_WORD); \
	OTHERWISE(slow)

// DIRECT_CHECK_LOCKED is DIRECT_CHECK for such a goroutine.
#define DIRECT_CHECK_LOCKED(here) \
	REQUIRE_ONLY_LOCKED; \
	SAVE_CONTEXT(here); \
	REQUIRE_HANDLE

#define DIRECT_CARRY(here, pass, word) \
	DIRECT_CHECK_LOCKED(here); \
	CLAIM_NEXT; \
	pass; \
	LOAD_CONTEXT; \
	RELEASE_AS(word); \
	GO_ON
