//go:build featherweight_board

#include "textflag.h"

// func resume(place *unhosted.Gobuf)
TEXT ·resume(SB), NOSPLIT|NOFRAME, $0-8
	JMP runtime·gogo(SB)
