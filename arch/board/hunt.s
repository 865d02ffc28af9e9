//go:build featherweight_hunt

#include "headers.h"

// func keepHunt()
//
// This is keep, for huntStandIns.
TEXT ·keepHunt(SB), NOSPLIT|NOFRAME, $0
	MOVE($·huntLinks(SB), ARG0)
	MOVE($·huntedCall(SB), ARG0)
	MOVE($·huntedWrite(SB), ARG0)
	MOVE($·huntedExit(SB), ARG0)
	RET

TEXT ·variables(SB), NOSPLIT|NOFRAME, $0-24
	MOVE($runtime·noptrdata(SB), ARG0)
	MOVE(ARG0, first+0(FP))
	MOVE($runtime·data(SB), ARG0)
	MOVE(ARG0, pointers+8(FP))
	MOVE($runtime·ebss(SB), ARG0)
	MOVE(ARG0, pointersEnd+16(FP))
	RET

// The length of arm64's INTERRUPT depends on R20, in which the last run may have left an address.
TEXT ·forgetRegisters(SB), NOSPLIT|NOFRAME, $0
#ifdef GOARCH_arm64
	MOVD ZR, R20
#endif
	RET
