//go:build gc && ((linux && !android && (amd64 || arm64 || ppc64le)) || (windows && amd64) || (featherweight_direct && ((darwin && !ios) || freebsd || windows) && (amd64 || arm64))) && go1.26 && !go1.28 && !race && !msan && !asan && !valgrind && !purego && !featherweight_board && !goexperiment.runtimesecret && !goexperiment.staticlockranking

#include "textflag.h"

// func Current() *G
TEXT ·Current(SB), NOSPLIT|NOFRAME, $0-8
#ifdef GOARCH_amd64
	MOVQ R14, ret+0(FP)
#else
	MOVD g, ret+0(FP)
#endif
	RET
