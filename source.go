package featherweight

import (
	"embed"

	"github.com/featherweight/featherweight/internal/course/source"
)

// Only a package above the levels' folders can embed them.
//
//go:embed arch level0 level1 level2 level3 level4 level5 level6 kernel
//go:embed internal/test/bare _labs
var kit embed.FS

func init() { source.Kit = kit }
