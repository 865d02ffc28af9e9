package header

import (
	"fmt"
	"os"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var kit = os.DirFS("../../..")

func TestJoinHoldsTheLevelsUpToItsOwnAndIncludesNoFile(t *testing.T) {
	macros := []string{"SETUP", "LATCH", "SHIFT", "TOP", "NEW", "YIELD", "BEGET"}
	for level := Arch; level <= Top; level++ {
		text, err := Join(kit, level)
		require.NoError(t, err)
		assert.NotRegexp(t, `#include ".*\.h"`, text)
		for n, macro := range macros {
			if definition := fmt.Sprintf("\n#define %s(", macro); n <= level {
				assert.Contains(t, text, definition)
			} else {
				assert.NotContains(t, text, definition)
			}
		}
	}
}

func TestJoinRefusesALevelThatDoesNotExist(t *testing.T) {
	for _, level := range []int{Arch - 1, Top + 1} {
		_, err := Join(kit, level)
		assert.ErrorContains(t, err, "there is no level")
	}
}

func TestJoinReportsAMissingHeader(t *testing.T) {
	_, err := Join(fstest.MapFS{}, 0)
	assert.ErrorIs(t, err, os.ErrNotExist)
}

func TestReadDropsGuardedIncludesAndRefusesOthers(t *testing.T) {
	kit := fstest.MapFS{
		"guarded.h": {Data: []byte("#define A\r\n\r\n// Why.\r\n#ifndef B\r\n#include \"b.h\"\r\n#endif\r\n\r\n#define C\r\n")},
		"plain.h":   {Data: []byte("#define A\n#include \"b.h\"\n")},
	}
	text, err := Read(kit, "guarded.h")
	require.NoError(t, err)
	assert.Equal(t, "#define A\n\n#define C\n", text)

	_, err = Read(kit, "plain.h")
	assert.ErrorContains(t, err, "plain.h has an #include that stands under no guard")
}

// A header that a user has written keeps these numbers, and must work with every later board.
func TestTheBoardsOffsetsStayAsWrittenHeadersHaveThem(t *testing.T) {
	text, err := JoinBoard(kit, Top)
	require.NoError(t, err)
	assert.NotRegexp(t, `#include ".*\.h"`, text)
	for name, offset := range map[string]int{
		"G_M": 48, "G_TOP": 128, "LEFT_PC": 512, "LEFT_SP": 520,
		"INTERRUPTED_PC": 536, "INTERRUPTED_SP": 544, "INTERRUPTED_LR": 552, "M_RUNNING": 184,
	} {
		assert.Regexp(t, fmt.Sprintf(`\n#define BOARD_%s +%d `, name, offset), text)
	}
}
