//go:build gc && ((linux && !android && (amd64 || arm64 || ppc64le)) || (windows && amd64) || (featherweight_direct && ((darwin && !ios) || freebsd || windows) && (amd64 || arm64))) && go1.26 && !go1.28 && !race && !msan && !asan && !valgrind && !purego && !featherweight_board && !goexperiment.runtimesecret && !goexperiment.staticlockranking

#include "textflag.h"
#include "abi.h"

#ifdef GOARCH_amd64
#define MOVE MOVQ
#else
#define MOVE MOVD
#endif

// func Current() *G
TEXT ·Current(SB), NOSPLIT|NOFRAME, $0-8
#ifdef GOARCH_amd64
	MOVQ R14, ret+0(FP)
#else
	MOVD g, ret+0(FP)
#endif
	RET

// The code of the func value rotate, in abi.go.
TEXT rotate<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVE ARG3, ARG4
	MOVE ARG2, ARG3
	MOVE ARG1, ARG2
	MOVE ARG0, ARG1
	MOVE CLOSURE, ARG0
	RET

DATA ·rotate(SB)/8, $rotate<>(SB)
GLOBL ·rotate(SB), NOPTR, $8
