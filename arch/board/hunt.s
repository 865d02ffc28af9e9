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

TEXT ·firstVariable(SB), NOSPLIT|NOFRAME, $0-8
	MOVE($runtime·noptrdata(SB), ARG0)
	MOVE(ARG0, ret+0(FP))
	RET

// The length of arm64's INTERRUPT depends on R20, in which the last run may have left an address.
TEXT ·forgetRegisters(SB), NOSPLIT|NOFRAME, $0
#ifdef GOARCH_arm64
	MOVD ZR, R20
#endif
	RET
