// The pieces of the direct switch between Go threads. Levels 0 to 2 assemble them.
//
// Each CPU's direct.h defines the same macros in the same order. amd64/direct.h says
// what each one means and why it is safe, and the others note where they differ.
// HAVE_DIRECT stays undefined where there is no such file, or where go_asm.h says
// that the runtime is unknown: see Build in route.go.
//
// The pieces belong in a func(self, next *Thread). One whose name begins with
// REQUIRE, and CLAIM_NEXT, may give up and jump to OTHERWISE. Until CLAIM_NEXT
// has succeeded, nothing has changed that the slow way would mind.

#define DIRECT_H

#include "textflag.h"

#ifndef RUNTIME_H
#include "../arch/internal/contract/runtime.h"
#endif
#ifndef ABI_H
#include "../arch/internal/contract/abi.h"
#endif

// The fields of a Thread, and values of its word, from thread.go.
#define THREAD_WORD    0
#define THREAD_G       8
#define THREAD_STACK   16
#define THREAD_SP      24
#define THREAD_ASIDE   32
#define WORD_RUNNING   1
#define FOR_SERVANT    1
#define SP_REENTERED   1

// The further fields of a Client, from client.go and loan.go.
#define CLIENT_SERVANT 40
#define CLIENT_M       80
#define CLIENT_LOCKS   88
#define CLIENT_BELOW   96

// Both counts of a borrower that has no lock of its own. See Locks in internal/contract.
#define ONLY_BORROWED  0x0010000000100000

#ifndef build_portable
#ifdef GOARCH_amd64
#include "../arch/amd64/direct.h"
#endif
#ifdef GOARCH_arm64
#include "../arch/arm64/direct.h"
#endif
#ifdef GOARCH_ppc64le
#include "../arch/ppc64le/direct.h"
#endif
#endif

// SWITCH begins such a function. It has no frame, so the stack stays as the
// caller left it, and Go code can take over as if it had been called instead.
#define SWITCH(name) TEXT name(SB), NOSPLIT|NOFRAME, $0-16
#define SELF_ARGUMENT self+0(FP)
#define NEXT_ARGUMENT next+8(FP)

// OTHERWISE hands a switch that has given up to the Go function slow.
#define OTHERWISE(slow) \
otherwise: \
	JMP slow(SB)
