package qemu

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// fake writes an emulator that prints banner, and adds a line to the file NAME.runs.
func fake(t *testing.T, dir, name, banner string) string {
	path := filepath.Join(dir, name)
	require.NoError(t, os.WriteFile(path, []byte("#!/bin/sh\necho >>\"$0.runs\"\necho '"+banner+"'\n"), 0o700))
	return path
}

func TestOnlyAReleaseThatIsKnownToBeTooOldIsRefused(t *testing.T) {
	for banner, refused := range map[string]string{
		"QEMU emulator version 4.2.1 (Debian 1:4.2-3ubuntu6.30)":     "4.2.1",
		"qemu-aarch64 version 2.11.1(Debian 1:2.11+dfsg-1ubuntu7)":   "2.11.1",
		"QEMU emulator version 5.1.0":                                "5.1.0",
		"QEMU emulator version 5.2.0 (Debian 1:5.2+dfsg-11+deb11u3)": "",
		"qemu-ppc64le version 6.0.0":                                 "",
		"QEMU emulator version 10.0.50 (v10.0.0-1-g1234567)":         "",
		"a wrapper that names no release":                            "",
	} {
		path := fake(t, t.TempDir(), "qemu", banner)
		if err := Check(path); refused == "" {
			assert.NoError(t, err, banner)
		} else {
			assert.ErrorContains(t, err, path+" is QEMU "+refused+", which is too old: install QEMU 5.2 or later")
		}
	}
}

func TestAnEmulatorIsAskedOnce(t *testing.T) {
	path := fake(t, t.TempDir(), "qemu", "version 4.2.1")
	assert.Error(t, Check(path))
	assert.Error(t, Check(path))
	runs, err := os.ReadFile(path + ".runs")
	require.NoError(t, err)
	assert.Equal(t, "\n", string(runs))
}

func TestAStaticBuildStandsInForOneThatIsTooOld(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	_, err := FindUser("qemu-aarch64")
	assert.ErrorContains(t, err, "qemu-aarch64 is not on the PATH")

	fake(t, dir, "qemu-aarch64", "version 4.2.1")
	_, err = FindUser("qemu-aarch64")
	assert.ErrorContains(t, err, "too old")

	static := fake(t, dir, "qemu-aarch64-static", "version 7.2.0")
	path, err := FindUser("qemu-aarch64")
	require.NoError(t, err)
	assert.Equal(t, static, path)
}

func TestTheManualNamesTheOldestRelease(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/qemu.md")
	require.NoError(t, err)
	assert.Contains(t, string(manual), fmt.Sprintf("QEMU %d.%d or later", oldestMajor, oldestMinor))
}
