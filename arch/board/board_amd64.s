//go:build featherweight_board

#include "headers.h"

#define SET(address, value) MOVL $(address), DI; MOVL $(value), (DI)
#define PUSH_BYTE(n) BYTE $0x6a; BYTE $(n)

// A page table's entry is present and writable. A leaf maps 2 MiB.
#define TABLE  0x03
#define LEAF   0x83
#define DEVICE 0x9b // a leaf that is not cached

#define EFER    0xc0000080
#define FS_BASE 0xc0000100

// The loader enters in 32-bit mode, with paging off. Up to the far return, these
// instructions encode alike in both modes.
TEXT featherweightStart(SB), NOSPLIT|NOFRAME, $0
	// Map memory, and the devices in the fourth GiB, each at its own address.
	SET(const_pageTables, const_pageTables+0x1000+TABLE)
	SET(const_pageTables+0x1000, const_pageTables+0x2000+TABLE)
	SET(const_pageTables+0x1000+3*8, const_pageTables+0x3000+TABLE)
	SET(const_pageTables+0x3000+((const_hpet>>21)&511)*8, (const_hpet&~0x1fffff)+DEVICE)
	SET(const_pageTables+0x3000+((const_apic>>21)&511)*8, const_apic+DEVICE)
	MOVL $(const_pageTables+0x2000+(const_memoryStart>>21)*8), DI
	MOVL $(const_memoryStart+LEAF), AX
map:
	MOVL AX, (DI)
	ADDL $8, DI
	ADDL $(1<<21), AX
	CMPL AX, $const_memoryEnd
	JCS  map

	// The table's first entry is never read, so it holds the table's own limit and address.
	SET(const_segments+const_codeSegment+4, 0x209a00) // 64-bit code
	SET(const_segments+const_dataSegment+4, 0x9200)
	SET(const_segments+2, const_segments)
	MOVL $const_segments, DI
	MOVB $(const_taskSegment+15), (DI)
	LGDT (DI)

	MOVL $const_pageTables, AX; MOVL AX, CR3
	MOVL $0x40620, AX; MOVL AX, CR4               // 64-bit page tables, SSE, XSAVE
	MOVL $EFER, CX; RDMSR; ORL $0x100, AX; WRMSR  // long mode
	MOVL $0x80000033, AX; MOVL AX, CR0            // paging, and floats that do not trap
	MOVL $const_memoryEnd, SP
	PUSH_BYTE(const_codeSegment)
	CALL farReturn<>(SB)

	MOVL $const_dataSegment, AX; MOVW AX, SS
	MOVL $FS_BASE, CX; MOVL $(const_segments+0x100), AX; XORL DX, DX; WRMSR // Go keeps g under it
	CLD
	FINIT
	MOVL $const_memoryEnd, SP // whose upper half is undefined after 32-bit mode
	MOVL $0x1f80, AX; PUSH(AX); LDMXCSR (SP) // FINIT leaves out SSE: round to nearest, and never trap

	// Turn on AVX, if the CPU has it. Package math then rounds as it does on a modern PC.
	MOVL $0xd, AX; XORL CX, CX; CPUID
	ANDL $BOARD_UNITS, AX; XORL CX, CX; XORL DX, DX; XSETBV
	JMP featherweightBoot(SB)

// This returns into the code segment that was pushed before the call.
TEXT farReturn<>(SB), NOSPLIT|NOFRAME, $0
	RETFL

// The CPU does not say which fault it was. The address that each call pushes does.
#define FOUR CALL fault<>(SB); CALL fault<>(SB); CALL fault<>(SB); CALL fault<>(SB)
TEXT faults<>(SB), NOSPLIT|NOFRAME, $0
	FOUR; FOUR; FOUR; FOUR; FOUR; FOUR; FOUR; FOUR

// The CPU has pushed SS, SP, the flags, CS and the address at the end of memory.
TEXT fault<>(SB), NOSPLIT|NOFRAME, $0
	LEAQ ·lastFault(SB), DI
	MOVQ $const_memoryEnd, SI
	MOVQ (SP), AX;    MOVQ AX, fault_code(DI)
	MOVQ CR2, AX;     MOVQ AX, fault_address(DI)
	MOVQ -16(SI), AX; MOVQ AX, (fault_place+place_sp)(DI)
	MOVQ -24(SI), AX; MOVQ AX, fault_status(DI)
	MOVQ -40(SI), AX; MOVQ AX, (fault_place+place_pc)(DI)
	JMP  featherweightTrap(SB)

// The controller has put nothing in service, so it must not be told that anything was served.
TEXT spurious<>(SB), NOSPLIT|NOFRAME, $0
	IRETQ

// feather boot sends the CPU here when its time is up.
TEXT featherweightExpired(SB), NOSPLIT|NOFRAME, $0
	CLI
	LEAQ ·lastFault(SB), DI
	MOVQ $const_timeIsUp, fault_code(DI)
	MOVQ SP, (fault_place+place_sp)(DI)
	MOVQ ·image+imageInfo_stoppedAt(SB), AX; MOVQ AX, (fault_place+place_pc)(DI)
	JMP  featherweightTrap(SB)

TEXT featherweightTrap(SB), NOSPLIT|NOFRAME|TOPFRAME, $0
	CLD
	MOVQ (TLS), AX; MOVQ AX, fault_stack(DI)
	TO_SYSTEM_STACK
	CALL_GO(·trap)

	// Go on as if the faulting instruction had called sigpanic.
	LEAQ ·lastFault(SB), DI
	MOVQ fault_stack(DI), AX; BOARD_SET_G(AX)
	WRITE_SP((fault_place+place_sp)(DI))
	MOVQ (fault_place+place_pc)(DI), AX; PUSH(AX)
	MOVQ fault_next(DI), AX
	STI
	BYTE $0x90 // as in unmask
	JMP  AX

TEXT ·entries(SB), NOSPLIT|NOFRAME, $0-24
	LEAQ faults<>(SB), AX
	MOVQ AX, faults+0(FP)
	LEAQ featherweightInterrupt(SB), AX
	MOVQ AX, interrupt+8(FP)
	LEAQ spurious<>(SB), AX
	MOVQ AX, spurious+16(FP)
	RET

TEXT ·loadTables(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ gates+0(FP), AX
	LIDT (AX)
	MOVL $const_taskSegment, AX
	LTR  AX
	RET

TEXT ·currentStack(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ (TLS), AX
	MOVQ AX, ret+0(FP)
	RET

TEXT ·mask(SB), NOSPLIT|NOFRAME, $0-1
	PUSHFQ
	POPQ  AX
	CLI
	BTL   $9, AX
	SETCS wasOn+0(FP)
	RET

// STI takes effect after the next instruction. If that is a RET, a QEMU before 8.2.5 or
// 9.0.1 goes on for much longer without taking a pending interrupt. So it is a NOP.
TEXT ·unmask(SB), NOSPLIT|NOFRAME, $0
	STI
	BYTE $0x90 // the assembler drops a NOP that is written by name
	RET

// STI takes effect only after the next instruction, so no interrupt comes before the HLT.
TEXT ·idle(SB), NOSPLIT|NOFRAME, $0
	STI
	HLT
	CLI
	RET

TEXT ·readClock(SB), NOSPLIT|NOFRAME, $0-8
	LFENCE // or the CPU may read it early
	RDTSC
	SHLQ $32, DX
	ORQ  DX, AX
	MOVQ AX, ret+0(FP)
	RET

TEXT ·in8(SB), NOSPLIT|NOFRAME, $0-9
	MOVW port+0(FP), DX
	INB
	MOVB AX, ret+8(FP)
	RET

TEXT ·out8(SB), NOSPLIT|NOFRAME, $0-3
	MOVW port+0(FP), DX
	MOVB value+2(FP), AX
	OUTB
	RET

TEXT ·out16(SB), NOSPLIT|NOFRAME, $0-4
	MOVW port+0(FP), DX
	MOVW value+2(FP), AX
	OUTW
	RET
