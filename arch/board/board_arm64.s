//go:build featherweight_board

#include "headers.h"

#define INTERRUPTS 2 // the bit I, among D, A, I and F

// The bits of SCTLR that are reserved as ones on some CPU. With no other, data is little-endian,
// writable memory may be executed, and only an atomic access need be aligned.
#define CONTROL 0x30d00980

// The kinds of a page table's entry. A block is marked as accessed, or it would fault.
#define TABLE  3
#define MEMORY (0x401+(1<<2)+(3<<8)) // a block of MAIR's second kind, and shareable
#define DEVICE (0x401+(3<<53))       // a block of MAIR's first kind, and never executed

#define LOWER (const_pageTables+0x1000) // the table for the first GiB, in blocks of 2 MiB

// Until translation is on, a store goes past the cache. So SET drops the cache's copy.
#define SET(table, index, entry) \
	MOVD $(table+8*(index)), R0; MOVD $(entry), R1; MOVD R1, (R0); DSB $15; DC IVAC, R0

// The loader enters with interrupts and translation off. Little else is defined.
TEXT featherweightStart(SB), NOSPLIT|NOFRAME, $0
	MOVD $CONTROL, R0
	MSR  R0, SCTLR_EL1
	MSR  $1, SPSel    // one stack pointer, for threads and for exceptions
	MOVD $(3<<20), R0 // floats and vectors that do not trap
	MSR  R0, CPACR_EL1
	MOVD $vectors<>(SB), R0
	MSR  R0, VBAR_EL1
	MSR  ZR, CNTV_CTL_EL0
	ISB  $15          // before which FPCR may still trap
	MSR  ZR, FPCR

	// Map memory and the devices, each at its own address. No Go code can run before that,
	// as all memory counts as a device, to which an unaligned or atomic access faults.
	SET(const_pageTables, 0, LOWER+TABLE)
	SET(const_pageTables, const_memoryStart>>30, const_memoryStart+MEMORY)
	SET(LOWER, const_distributor>>21, const_distributor+DEVICE)
	SET(LOWER, const_serial>>21, const_serial+DEVICE)
	MOVD $const_pageTables, R0
	MSR  R0, TTBR0_EL1
	MOVD $0xff00, R0           // two kinds of memory: a device, and cached
	MSR  R0, MAIR_EL1
	MOVD $0x80803520, R0       // 32-bit addresses, 4 KiB pages, cached tables, no upper half
	MSR  R0, TCR_EL1
	DSB  $15
	TLBI VMALLE1
	DSB  $15
	ISB  $15
	MOVD $(CONTROL+0x100d), R0 // translation, both caches, and the check of the stack pointer
	MSR  R0, SCTLR_EL1
	ISB  $15
	JMP  featherweightBoot(SB)

// There are four entries for each of four origins. All code here is of the second.
#define ENTRY(to) PCALIGN $128; JMP to(SB)
#define UNUSED    ENTRY(fault<>); ENTRY(fault<>); ENTRY(fault<>); ENTRY(fault<>)
TEXT vectors<>(SB), NOSPLIT|NOFRAME, $0
	PCALIGN $2048
	UNUSED
	ENTRY(fault<>); ENTRY(featherweightInterrupt); ENTRY(fault<>); ENTRY(fault<>)
	UNUSED
	UNUSED

TEXT fault<>(SB), NOSPLIT|NOFRAME, $0
	MRS ESR_EL1, R1
	MRS ELR_EL1, R2
	JMP featherweightTrap(SB)

// feather boot sends the CPU here when its time is up.
TEXT featherweightExpired(SB), NOSPLIT|NOFRAME, $0
	MSR  $INTERRUPTS, DAIFSet
	MOVD $const_timeIsUp, R1
	MOVD ·image+imageInfo_stoppedAt(SB), R2
	JMP  featherweightTrap(SB)

TEXT featherweightTrap(SB), NOSPLIT|NOFRAME|TOPFRAME, $0
	MOVD $·lastFault(SB), R0
	MOVD R1, fault_code(R0)
	MOVD R2, (fault_place+place_pc)(R0)
	READ_SP((fault_place+place_sp)(R0))
	MOVD R30, (fault_place+place_lr)(R0)
	MRS  FAR_EL1, R1;  MOVD R1, fault_address(R0)
	MRS  SPSR_EL1, R1; MOVD R1, fault_status(R0)
	MOVD g, fault_stack(R0)
	TO_SYSTEM_STACK
	CALL_GO(·trap)

	// Go on as if the faulting instruction had called sigpanic. A traceback
	// expects the link register, which a leaf has not stored, on the stack.
	MOVD $·lastFault(SB), R0
	MOVD fault_stack(R0), g
	WRITE_SP((fault_place+place_sp)(R0))
	MOVD (fault_place+place_lr)(R0), R1; PUSH(R1)
	MOVD (fault_place+place_pc)(R0), R30
	MOVD fault_next(R0), R1
	MSR  $INTERRUPTS, DAIFClr
	ISB  $15
	JMP  (R1)

TEXT ·currentStack(SB), NOSPLIT|NOFRAME, $0-8
	MOVD g, ret+0(FP)
	RET

TEXT ·mask(SB), NOSPLIT|NOFRAME, $0-1
	MRS  DAIF, R0
	MSR  $INTERRUPTS, DAIFSet
	TST  $(INTERRUPTS<<6), R0
	CSET EQ, R0
	MOVB R0, wasOn+0(FP)
	RET

// Without the ISB, the CPU may put off a pending interrupt until interrupts are off again.
TEXT ·unmask(SB), NOSPLIT|NOFRAME, $0
	MSR $INTERRUPTS, DAIFClr
	ISB $15
	RET

// A masked interrupt ends WFI too. The ISB makes sure that it is then taken.
TEXT ·idle(SB), NOSPLIT|NOFRAME, $0
	WFI
	MSR $INTERRUPTS, DAIFClr
	ISB $15
	MSR $INTERRUPTS, DAIFSet
	RET

TEXT ·readClock(SB), NOSPLIT|NOFRAME, $0-8
	ISB  $15 // or the CPU may read it early
	MRS  CNTVCT_EL0, R0
	MOVD R0, ret+0(FP)
	RET

TEXT ·counterRate(SB), NOSPLIT|NOFRAME, $0-8
	MRS  CNTFRQ_EL0, R0
	MOVD R0, ret+0(FP)
	RET

TEXT ·startTimer(SB), NOSPLIT|NOFRAME, $0-4
	MOVWU counts+0(FP), R0
	MSR   R0, CNTV_TVAL_EL0
	MOVD  $1, R0
	MSR   R0, CNTV_CTL_EL0
	ISB   $15
	RET

TEXT ·stopTimer(SB), NOSPLIT|NOFRAME, $0
	MSR ZR, CNTV_CTL_EL0
	ISB $15
	RET

// CNTV_TVAL has only 32 bits, so for a timer that is long past it would wrap.
TEXT ·readTimer(SB), NOSPLIT|NOFRAME, $0-9
	MRS  CNTV_CVAL_EL0, R0
	ISB  $15
	MRS  CNTVCT_EL0, R1
	SUB  R1, R0
	MOVD R0, counts+0(FP)
	MRS  CNTV_CTL_EL0, R0
	AND  $1, R0
	MOVB R0, on+8(FP)
	RET

TEXT ·systemOff(SB), NOSPLIT|NOFRAME, $0
again:
	MOVD $0x84000008, R0 // SYSTEM_OFF, of the firmware's interface PSCI
	HVC  $0
	JMP  again
