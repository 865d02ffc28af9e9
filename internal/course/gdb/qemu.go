package gdb

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/featherweight/featherweight/internal/course/child"
)

// Debug starts executable under qemu with the environment env, and calls use
// while the program stands before its first instruction. The stub's socket is
// made beside the executable. qemu is gone when Debug returns.
func Debug(ctx context.Context, qemu, executable string, env []string, use func(*Client) error) error {
	const socket = "gdb.sock"
	// A socket's path has room for about 100 bytes. Going through an open
	// folder keeps it short, however deep the folder lies.
	dir, err := os.Open(filepath.Dir(executable))
	if err != nil {
		return err
	}
	defer dir.Close()
	address := fmt.Sprintf("/proc/self/fd/%d/%s", dir.Fd(), socket)

	running, kill := context.WithCancel(ctx)
	defer kill()
	cmd := child.Command(running, qemu, "-g", socket, "./"+filepath.Base(executable))
	var stderr bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stderr = dir.Name(), append([]string{}, env...), &stderr
	if err := cmd.Start(); err != nil {
		return err
	}
	gone := make(chan struct{})
	go func() {
		_ = cmd.Wait() // it is killed, or has said why it ended
		close(gone)
	}()

	conn, err := dial(address, gone)
	if err == nil {
		defer conn.Close() // only after the kill: qemu would let the program run on
		var client *Client
		if client, err = newClient(conn); err == nil {
			err = use(client)
		}
	}
	kill()
	<-gone
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(qemu), errors.Join(err, complaint(stderr.Bytes())))
	}
	return nil
}

func complaint(stderr []byte) error {
	if text := bytes.TrimSpace(stderr); len(text) > 0 {
		return fmt.Errorf("%.1000s", text)
	}
	return nil
}

// dial waits for the stub to listen.
func dial(address string, gone <-chan struct{}) (net.Conn, error) {
	giveUp := time.After(time.Minute)
	for {
		conn, err := net.Dial("unix", address)
		if err == nil {
			return conn, nil
		}
		select {
		case <-gone:
			return nil, errors.New("it ended before its GDB stub listened")
		case <-giveUp:
			return nil, fmt.Errorf("its GDB stub does not listen: %w", err)
		case <-time.After(5 * time.Millisecond):
		}
	}
}
