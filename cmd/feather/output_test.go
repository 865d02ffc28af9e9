package main

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnOutputReplacesOnlyWhatItMay(t *testing.T) {
	marked := func(start []byte) bool { return bytes.HasPrefix(start, []byte("// ours")) }
	for name, c := range map[string]struct {
		file         outputFile
		old, refusal string
	}{
		"an empty file":         {outputFile{name: "a"}, "", ""},
		"somebody's file":       {outputFile{name: "a"}, "mine", "was not written by this command"},
		"its own mark":          {outputFile{name: "a", ours: marked}, "// ours\n", ""},
		"half its mark":         {outputFile{name: "a", ours: marked}, "// ou", "was not written by this command"},
		"its own extension":     {outputFile{name: "a.HTML", extensions: []string{".html"}}, "mine", ""},
		"another extension":     {outputFile{name: "a.go", extensions: []string{".html", ".htm"}}, "mine", "ends in .html or .htm"},
		"anything":              {outputFile{name: "a", always: true}, "mine", ""},
		"not even an empty one": {outputFile{name: "a", fresh: true}, "", "a exists"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			require.NoError(t, os.WriteFile(c.file.name, []byte(c.old), 0o666))
			err, want := c.file.write([]byte("new")), c.old
			if c.refusal == "" {
				assert.NoError(t, err)
				want = "new"
			} else {
				assert.ErrorContains(t, err, c.refusal)
			}
			got, err := os.ReadFile(c.file.name)
			require.NoError(t, err)
			assert.Equal(t, want, string(got))
			entries, err := os.ReadDir(".")
			require.NoError(t, err)
			assert.Len(t, entries, 1, "no draft stays behind")
		})
	}
}

func TestAnOutputNeedsAFolderAndIsNone(t *testing.T) {
	dir := t.TempDir()
	assert.ErrorContains(t, outputFile{name: dir, always: true}.check(), "is a folder")
	assert.ErrorIs(t, outputFile{name: filepath.Join(dir, "missing", "a")}.check(), os.ErrNotExist)
}

func TestAnOutputIsSwappedWholeAndKeepsItsModeAndItsLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix modes and links")
	}
	t.Chdir(t.TempDir())
	require.NoError(t, os.Symlink("real", "link"))
	file := outputFile{name: "link", always: true}
	require.NoError(t, file.write([]byte("old")))
	require.NoError(t, os.Chmod("real", 0o640))
	require.NoError(t, os.Link("real", "witness"))

	require.NoError(t, file.write([]byte("new")))
	for name, want := range map[string]string{"real": "new", "witness": "old"} {
		got, err := os.ReadFile(name)
		require.NoError(t, err)
		assert.Equal(t, want, string(got), name)
	}
	info, err := os.Lstat("real")
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o640), info.Mode())
	assert.NoError(t, outputFile{name: os.DevNull}.check(), "a device has nothing to lose")
}
