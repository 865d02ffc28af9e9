package arch

import (
	"fmt"
	"os"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/arch/internal/contract"
)

func TestTheAssemblyAndGoAgreeOnAThread(t *testing.T) {
	if unsafe.Sizeof(uintptr(0)) != 8 {
		t.Skip("the direct route is for 64-bit CPUs")
	}
	header, err := os.ReadFile("direct.h")
	require.NoError(t, err)
	var thread Thread
	var client Client
	for name, value := range map[string]uintptr{
		"THREAD_WORD":    unsafe.Offsetof(thread.word),
		"THREAD_G":       unsafe.Offsetof(thread.g),
		"THREAD_STACK":   unsafe.Offsetof(thread.stack),
		"THREAD_SP":      unsafe.Offsetof(thread.sp),
		"THREAD_ASIDE":   unsafe.Offsetof(thread.aside),
		"WORD_RUNNING":   running,
		"SP_REENTERED":   reentered,
		"FOR_SERVANT":    uintptr(forServant),
		"CLIENT_SERVANT": unsafe.Offsetof(client.servant),
		"CLIENT_M":       unsafe.Offsetof(client.m),
		"CLIENT_BELOW":   unsafe.Offsetof(client.below),
		"CLIENT_LOCKS":   unsafe.Offsetof(client.locks),
	} {
		assert.Regexp(t, fmt.Sprintf(`#define %s +%d\b`, name, value), string(header))
	}

	borrowed := contract.Borrowed
	both := uint64(borrowed.Internal)<<32 | uint64(borrowed.External)
	assert.Regexp(t, fmt.Sprintf(`#define ONLY_BORROWED +%#016x\b`, both), string(header))
}
