package boot

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/featherweight/featherweight/internal/course/child"
	"github.com/featherweight/featherweight/internal/course/gdb"
)

// Debug is Run for a debugger, with no timeout. The machine stops before its
// first Go code. ready then gets the loopback address at which a debugger
// is awaited, and the file that has the symbols. Beside that, with ".gdb" added
// to its name, is a script that tells gdb where the sources are.
func (im *Image) Debug(ctx context.Context, o Options, ready func(address, symbols string)) (Result, error) {
	dir, remove, err := child.TempDir()
	if err != nil {
		return Result{}, err
	}
	defer remove()
	symbols := filepath.Join(dir, "program.elf")
	if err := errors.Join(os.WriteFile(symbols, im.ELF, 0o600), os.WriteFile(symbols+".gdb", im.sources.gdbScript(), 0o600)); err != nil {
		return Result{}, err
	}
	listener, err := net.Listen("tcp4", "127.0.0.1:1234") // QEMU's custom
	if err != nil {
		if listener, err = net.Listen("tcp4", "127.0.0.1:0"); err != nil {
			return Result{}, err
		}
	}
	defer listener.Close()

	return im.run(ctx, o, func(running context.Context, stub net.Conn, _ int) error {
		// A debugger could make nothing of the CPU before this, when it is in another mode.
		c, err := gdb.Connect(stub)
		if err == nil {
			err = c.RunTo(im.Symbol("featherweightBoot"))
		}
		if err == nil {
			err = stub.SetDeadline(time.Time{})
		}
		if err != nil {
			return err
		}
		context.AfterFunc(running, func() { listener.Close() })
		ready(listener.Addr().String(), symbols)
		debugger, err := listener.Accept()
		listener.Close()
		if err != nil {
			return err
		}
		defer debugger.Close()
		go func() {
			_, _ = io.Copy(stub, debugger) // when the debugger has gone, the machine goes on as it was left
		}()
		_, _ = io.Copy(debugger, stub)
		return nil
	})
}
