package child

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
)

// ErrNoGo says what to do if the go command is missing.
var ErrNoGo = errors.New("the go command is not on the PATH: install Go from https://go.dev/dl/")

// Go runs the go command in dir, with env added to this program's environment, and returns
// what it printed. If go ran and failed, err is an *exec.ExitError, whose Stderr is complete.
func Go(ctx context.Context, dir string, env []string, args ...string) (stdout []byte, err error) {
	cmd := Command(ctx, "go", args...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = append(cmd.Environ(), env...)
	stdout, err = cmd.Output()
	var exit *exec.ExitError
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return nil, ErrNoGo
	case errors.As(err, &exit):
		exit.Stderr = bytes.TrimSpace(stderr.Bytes())
	}
	return stdout, err
}

// WriteFiles writes files into dir, by their names with slashes, and makes the folders that they need.
func WriteFiles(dir string, files map[string]string) (err error) {
	for name, text := range files {
		name = filepath.Join(dir, filepath.FromSlash(name))
		err = errors.Join(err, os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(text), 0o600))
	}
	return err
}
