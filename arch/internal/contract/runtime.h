// The contract with the Go runtime: every offset that assembly uses, and every
// constant and symbol. It holds for the builds that known.go admits.
//
// Each comment names the thing in the runtime's source, and a field's size in
// bytes. header.go reads them, so conditions must not nest. At start-up each field
// is compared with the program's own runtime, and a test compares each line with
// the DWARF of a program built for each platform.

#define RUNTIME_H

#define G_STACK_GUARD    16  // field runtime.g.stackguard0 8
#define G_M              48  // field runtime.g.m 8
#define G_SP             56  // field runtime.g.sched.sp 8
#define G_PC             64  // field runtime.g.sched.pc 8
#define G_CONTEXT        80  // field runtime.g.sched.ctxt 8
#define G_LR             88  // field runtime.g.sched.lr 8
#define G_BP             96  // field runtime.g.sched.bp 8
#define G_STATUS         144 // field runtime.g.atomicstatus 4
#define G_WAIT_REASON    176 // field runtime.g.waitreason 1
#define G_SCANNED        182 // field runtime.g.gcscandone 1
#define G_LOCKED_M       208 // field runtime.g.lockedm 8
#define G_DIT            218 // field runtime.g.ditWanted 1
#define G_PROFILED       380 // field runtime.g.goroutineProfiled 4
#define G_BUBBLE         392 // field runtime.g.bubble 8
#ifdef GOARCH_ppc64le
#define G_TRACE_MARKS    400 // field runtime.g.trace.traceSchedResourceState.statusTraced 12
#define G_SPARE          440 // field runtime.g.valgrindStackID 8
#else
#define G_TRACE_MARKS    408 // field runtime.g.trace.traceSchedResourceState.statusTraced 12
#define G_SPARE          448 // field runtime.g.valgrindStackID 8
#endif

#define M_SYSTEM_G       0   // field runtime.m.g0 8

// One load takes both counts of locks.
#ifdef GOOS_linux
#define M_CURRENT_G      184 // field runtime.m.curg 8
#define M_MADE_BY_C      281 // field runtime.m.isextra 1
#define M_CALLS_OF_C     328 // field runtime.m.ncgo 4
#define M_HOLDER         384 // field runtime.m.lockedg 8
#define M_LOCKS          648 // field runtime.m.lockedExt 4
#define M_INNER_LOCKS    652 // field runtime.m.lockedInt 4
#endif
#ifdef GOOS_darwin
#define M_CURRENT_G      184 // field runtime.m.curg 8
#define M_MADE_BY_C      281 // field runtime.m.isextra 1
#define M_CALLS_OF_C     328 // field runtime.m.ncgo 4
#define M_HOLDER         384 // field runtime.m.lockedg 8
#define M_LOCKS          648 // field runtime.m.lockedExt 4
#define M_INNER_LOCKS    652 // field runtime.m.lockedInt 4
#endif
#ifdef GOOS_freebsd
#define M_CURRENT_G      192 // field runtime.m.curg 8
#define M_MADE_BY_C      289 // field runtime.m.isextra 1
#define M_CALLS_OF_C     336 // field runtime.m.ncgo 4
#define M_HOLDER         392 // field runtime.m.lockedg 8
#define M_LOCKS          656 // field runtime.m.lockedExt 4
#define M_INNER_LOCKS    660 // field runtime.m.lockedInt 4
#endif
#ifdef GOOS_windows
#define M_CURRENT_G      136 // field runtime.m.curg 8
#define M_MADE_BY_C      233 // field runtime.m.isextra 1
#define M_CALLS_OF_C     280 // field runtime.m.ncgo 4
#define M_HOLDER         336 // field runtime.m.lockedg 8
#define M_LOCKS          600 // field runtime.m.lockedExt 4
#define M_INNER_LOCKS    604 // field runtime.m.lockedInt 4
#define M_SIGNAL_G       72  // field runtime.m.gsignal 8
#endif

#define STATUS_RUNNING   2    // const runtime._Grunning
#define STATUS_WAITING   4    // const runtime._Gwaiting
#define STATUS_LEAKED    10   // const runtime._Gleaked
#define STATUS_HELD      4096 // const runtime._Gscan
#define REASON_SLEEP     14   // const runtime.waitReasonSleep
#define REASON_COROUTINE 38   // const runtime.waitReasonCoroutine
#define BLOCK_GENERIC    0    // const runtime.traceBlockGeneric
#define NOT_PROFILED     0    // const runtime.goroutineProfileAbsent

// The runtime publishes these with go:linkname. known.go declares those without a macro.
#define WRITE_BARRIER runtime·writeBarrier // var runtime.writeBarrier
#define IS_CGO        runtime·iscgo        // var runtime.iscgo
#ifdef GOARCH_arm64
#define LOAD_G        runtime·load_g       // func runtime.load_g()
#endif
#ifdef GOARCH_ppc64le
#define LOAD_G        runtime·load_g       // func runtime.load_g()
#endif
// func runtime.gopark(func(*runtime.g, unsafe.Pointer) bool, unsafe.Pointer, runtime.waitReason, runtime.traceBlockReason, int)
// func runtime.goready(*runtime.g, int)
// func runtime.procPin()
// func runtime.procUnpin()
// func reflect.typesByString(string)
// func reflect.toType(*internal/abi.Type)
