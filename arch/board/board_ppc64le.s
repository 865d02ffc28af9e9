//go:build featherweight_board

#include "headers.h"

#define DAR         SPR(19) // the address that was refused
#define DECREMENTER SPR(22)
#define PROCESS     SPR(48)
#define TIME_BASE   SPR(268)

// This form of mtmsrd sets only the bit that allows interrupts, and one that is unused here.
#define INTERRUPTS        0x8000
#define SET_INTERRUPTS(n) MOVD $(n), R31; WORD $0x7fe10164

#define CALL_HYPERVISOR WORD $0x44000022; XOR R0, R0 // sc 1

// The CPU starts big-endian at 0x100, where the image holds a copy of this with its bytes swapped.
TEXT featherweightStart(SB), NOSPLIT|NOFRAME, $0
	MOVD $1, R3
	SLD  $63, R3     // 64 bits,
	ORIS $0x0280, R3 // vectors,
	OR   $0x3001, R3 // floats, machine checks and little-endian
	MOVD R3, BOARD_SRR1
	MOVD $featherweightBoot(SB), R3
	MOVD R3, BOARD_SRR0
	XOR  R0, R0
	RFID

TEXT ·startTranslation(SB), NOSPLIT|NOFRAME, $0
	MOVD R0, PROCESS
	PTESYNC
	ISYNC
	BOARD_WAKE_UNITS
	RET

// resetFloats makes floats round to nearest, whatever was set before.
TEXT ·resetFloats(SB), NOSPLIT|NOFRAME, $0
	MTVSRD R0, F0
	MOVFL  F0, FPSCR
	RET

// publishCode makes the CPU fetch what was stored as data.
TEXT ·publishCode(SB), NOSPLIT|NOFRAME, $0-8
	MOVD  address+0(FP), R3
	DCBST (R3)
	SYNC
	ICBI  (R3)
	ISYNC
	RET

// The vector is in R3.
TEXT fault<>(SB), NOSPLIT|NOFRAME, $0
	MOVD BOARD_SRR0, R4
	JMP  featherweightTrap(SB)

// feather boot sends the CPU here when its time is up.
TEXT featherweightExpired(SB), NOSPLIT|NOFRAME, $0
	XOR  R0, R0
	SET_INTERRUPTS(0)
	MOVD $const_timeIsUp, R3
	MOVD ·image+imageInfo_stoppedAt(SB), R4
	JMP  featherweightTrap(SB)

TEXT featherweightTrap(SB), NOSPLIT|NOFRAME|TOPFRAME, $0
	XOR  R0, R0
	BOARD_WAKE_UNITS
	MOVD $·lastFault(SB), R5
	MOVD R3, fault_code(R5)
	MOVD R4, (fault_place+place_pc)(R5)
	READ_SP((fault_place+place_sp)(R5))
	MOVD LR, R3;         MOVD R3, (fault_place+place_lr)(R5)
	MOVD DAR, R3;        MOVD R3, fault_address(R5)
	MOVD BOARD_SRR1, R3; MOVD R3, fault_status(R5)
	MOVD g, fault_stack(R5)
	TO_SYSTEM_STACK
	CALL_GO(·trap)

	// Go on as if the faulting instruction had called sigpanic. A traceback expects
	// the link register, which a leaf has not stored, in a frame of the least size.
	MOVD  $·lastFault(SB), R5
	MOVD  fault_stack(R5), g
	WRITE_SP((fault_place+place_sp)(R5))
	MOVD  (fault_place+place_lr)(R5), R3; MOVDU R3, -32(R1)
	MOVD  (fault_place+place_pc)(R5), R3; MOVD R3, LR
	MOVD  fault_next(R5), R12; MOVD R12, CTR
	SET_INTERRUPTS(INTERRUPTS)
	JMP   (CTR)

TEXT ·entries(SB), NOSPLIT|NOFRAME, $0-16
	MOVD $fault<>(SB), R3
	MOVD R3, fault+0(FP)
	MOVD $featherweightInterrupt(SB), R3
	MOVD R3, interrupt+8(FP)
	RET

TEXT ·currentStack(SB), NOSPLIT|NOFRAME, $0-8
	MOVD g, ret+0(FP)
	RET

TEXT ·mask(SB), NOSPLIT|NOFRAME, $0-1
	BOARD_MFMSR_R31
	RLDICL $49, R31, $63, R3 // the bit INTERRUPTS
	SET_INTERRUPTS(0)
	MOVB   R3, wasOn+0(FP)
	RET

TEXT ·unmask(SB), NOSPLIT|NOFRAME, $0
	SET_INTERRUPTS(INTERRUPTS)
	RET

// The hypervisor turns interrupts on, and keeps the CPU until there is one.
TEXT ·idle(SB), NOSPLIT|NOFRAME, $0
	MOVD $const_cede, R3
	CALL_HYPERVISOR
	SET_INTERRUPTS(0)
	RET

TEXT ·readClock(SB), NOSPLIT|NOFRAME, $0-8
	MOVD TIME_BASE, R3
	MOVD R3, ret+0(FP)
	RET

// For fewer than 3 counts, an old QEMU interrupts without setting the register.
TEXT ·startTimer(SB), NOSPLIT|NOFRAME, $0-4
	MOVWZ counts+0(FP), R3
	ADD   $2, R3
	MOVD  R3, DECREMENTER
	RET

TEXT ·readTimer(SB), NOSPLIT|NOFRAME, $0-4
	MOVD DECREMENTER, R3
	MOVW R3, ret+0(FP)
	RET

TEXT ·hypercall(SB), NOSPLIT|NOFRAME, $0-72
	MOVD number+0(FP), R3
	MOVD a+8(FP), R4
	MOVD b+16(FP), R5
	MOVD c+24(FP), R6
	MOVD d+32(FP), R7
	CALL_HYPERVISOR
	MOVD R3, status+40(FP)
	MOVD R4, x+48(FP)
	MOVD R5, y+56(FP)
	MOVD R6, z+64(FP)
	RET
