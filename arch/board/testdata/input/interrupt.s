// This folder lies too deep for the headers' own #include lines.
#ifdef GOARCH_amd64
#include "../../../amd64/cpu.h"
#include "../../board_amd64.h"
#endif
#ifdef GOARCH_arm64
#include "../../../arm64/cpu.h"
#include "../../board_arm64.h"
#endif
#ifdef GOARCH_ppc64le
#include "../../../ppc64le/cpu.h"
#include "../../board_ppc64le.h"
#endif
#include "../../../arch.h"
#include "../../board.h"

INTERRUPT
	PUSH_VOLATILE
	PUSH_NONVOLATILE
	CALL_GO(·handle)
	POP_NONVOLATILE
	POP_VOLATILE
END_INTERRUPT
