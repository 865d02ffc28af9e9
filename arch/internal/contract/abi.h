// How Go calls a func value, from its src/cmd/compile/abi-internal.md. Arguments and
// results both take these registers, in this order. abi.go checks that at start-up.

#define ABI_H

#ifdef GOARCH_amd64
#define CLOSURE DX // the func value: the address of a word that holds its code's
#define ARG0    AX
#define ARG1    BX
#define ARG2    CX
#define ARG3    DI
#define ARG4    SI
#endif
#ifdef GOARCH_arm64
#define CLOSURE R26
#define ARG0    R0
#define ARG1    R1
#define ARG2    R2
#define ARG3    R3
#define ARG4    R4
#endif
#ifdef GOARCH_ppc64le
#define CLOSURE R11
#define ARG0    R3
#define ARG1    R4
#define ARG2    R5
#define ARG3    R6
#define ARG4    R7
#endif
