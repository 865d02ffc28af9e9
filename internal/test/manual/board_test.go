package manual

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

func TestAKernelOfOnesOwnBootsOnEveryCPU(t *testing.T) {
	if testing.Short() {
		t.Skip("needs qemu-system")
	}
	for _, qemu := range []string{"qemu-system-x86_64", "qemu-system-aarch64", "qemu-system-ppc64"} {
		kittest.NeedTool(t, qemu)
	}
	dir := follow(t, "docs/board.md")
	for _, cpu := range []string{"amd64", "arm64", "ppc64le"} {
		output, err := shell(t, dir, "./feather boot . --timeout 2m --cpu "+cpu)
		assert.NoError(t, err, cpu)
		assert.Equal(t, "ping\npong\nping\npong\nping\n", output, cpu)
	}
}
