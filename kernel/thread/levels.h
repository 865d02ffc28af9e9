// The levels and the board, lowest first. The steps lie too deep for those headers' own #include lines.

#ifdef GOARCH_amd64
#include "../../arch/amd64/cpu.h"
#endif
#ifdef GOARCH_arm64
#include "../../arch/arm64/cpu.h"
#endif
#ifdef GOARCH_ppc64le
#include "../../arch/ppc64le/cpu.h"
#endif
#include "../../arch/arch.h"
#include "../../level0/level0.h"
#include "../../level1/level1.h"
#include "../../level2/level2.h"
#include "../../level3/level3.h"
#include "../../level4/level4.h"
#include "../../level5/level5.h"
#include "../../level6/level6.h"

#define BOARD_CPU_H
#include "../../arch/board/board.h"
#undef BOARD_CPU_H
#ifdef GOARCH_amd64
#include "../../arch/board/board_amd64.h"
#endif
#ifdef GOARCH_arm64
#include "../../arch/board/board_arm64.h"
#endif
#ifdef GOARCH_ppc64le
#include "../../arch/board/board_ppc64le.h"
#endif
