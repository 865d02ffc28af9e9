package boot

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/featherweight/featherweight/internal/course/child"
	"github.com/featherweight/featherweight/internal/course/gdb"
)

// Options say how to run an image.
type Options struct {
	Seed    uint64
	Console io.Writer     // gets the program's output. If it fails, the run ends with its error
	Timeout time.Duration // by the host's clock. Zero is no limit

	// Variables gives some of the program's other first values, by their symbols. Each must not begin as zero.
	Variables map[string][]byte

	// ByCPU counts Timeout in QEMU's share of the processor, where the system tells
	// that. A busy host then ends no run early.
	ByCPU bool

	// A program that reads input gets it from one of these. With neither, its input is empty.
	//
	// Input lies in the image. Its bytes arrive at times that Seed chooses, and the run repeats exactly.
	// Stdin goes through the machine's device as it comes, so the run does not repeat, and idle time
	// passes as on the host. A Read of it that is under way when the run ends is not awaited.
	Input []byte
	Stdin io.Reader
}

// A Result says how a program ended.
type Result struct {
	Failed   bool
	TimedOut bool
	Report   string        // of a failure: the cause, the thread and the line
	Spent    time.Duration // QEMU's share of the processor
}

// Run boots im, and waits until the machine is off. An error means that it could
// not be booted, or that ctx has ended. No process or file outlives the call.
func (im *Image) Run(ctx context.Context, o Options) (Result, error) {
	if o.Timeout == 0 {
		return im.run(ctx, o, nil)
	}
	timedOut := false
	result, err := im.run(ctx, o, func(running context.Context, stub net.Conn, pid int) (err error) {
		timedOut, err = im.watch(running, stub, func() bool { return o.expires(running, pid) })
		return err
	})
	if errors.Is(err, errNoReport) {
		return Result{Failed: true, TimedOut: true, Report: "timeout: " + err.Error(), Spent: result.Spent}, nil
	}
	result.TimedOut = timedOut && strings.HasPrefix(result.Report, "timeout:")
	return result, err
}

// Steer boots im under QEMU's GDB stub, and calls use while the machine stands at
// the first instruction of the named function. The machine is gone when Steer returns.
// A step takes no interrupt: to meet one, run to featherweightInterrupt.
func (im *Image) Steer(ctx context.Context, o Options, function string, use func(*gdb.Client) error) error {
	address := im.Symbol(function)
	if address == 0 {
		return fmt.Errorf("the image has no function %s", function)
	}
	var used error
	result, err := im.run(ctx, o, func(_ context.Context, stub net.Conn, _ int) error {
		client, err := gdb.Connect(stub)
		if err == nil {
			err = client.RunTo(address)
		}
		if err != nil {
			return err
		}
		used = cmp.Or(use(client), errDone)
		return used
	})
	switch {
	case used == errDone:
		return nil
	case used != nil && ctx.Err() == nil:
		return used
	case err == nil:
		return fmt.Errorf("the machine stopped before it reached %s. %s", function, result.Report)
	}
	return err
}

var errDone = errors.New("done")

// A driver steers a machine, which begins stopped, through its GDB stub. running
// ends when the machine is off. An error before then turns it off.
type driver func(running context.Context, stub net.Conn, pid int) error

func (im *Image) run(ctx context.Context, o Options, drive driver) (Result, error) {
	qemu, err := FindQemu(im.machine.cpu)
	if err != nil {
		return Result{}, err
	}
	dir, remove, err := child.TempDir()
	if err != nil {
		return Result{}, err
	}
	defer remove()
	flat, err := im.bytes(o)
	if err != nil {
		return Result{}, err
	}
	copy(im.setting(flat, imageMark), mark)
	live := im.inputOf(o) == deviceInput
	args := im.machine.arguments("image", live)
	if most := im.machine.maxPart; most != 0 && len(flat) > most {
		args = append(args, "-device", fmt.Sprintf("loader,file=rest,force-raw=on,addr=%d", im.machine.base+uint64(most)))
		flat, err = flat[:most], os.WriteFile(filepath.Join(dir, "rest"), flat[most:], 0o600)
	}
	if err := errors.Join(err, os.WriteFile(filepath.Join(dir, "image"), flat, 0o600)); err != nil {
		return Result{}, err
	}

	// The stub can do all that QEMU can. So it does not listen: it calls this process.
	var listener net.Listener
	if drive != nil {
		if listener, err = net.Listen("tcp4", "127.0.0.1:0"); err != nil {
			return Result{}, fmt.Errorf("cannot await QEMU's GDB stub: %w", err)
		}
		defer listener.Close()
		socket := fmt.Sprintf("socket,id=stub,host=127.0.0.1,port=%d,delay=off", listener.Addr().(*net.TCPAddr).Port)
		args = append(args, "-S", "-chardev", socket, "-gdb", "chardev:stub")
	}

	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	cmd := child.Command(running, qemu, args...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = dir, &stderr
	printed, err := cmd.StdoutPipe()
	var keyboard io.Writer
	if err == nil && live {
		keyboard, err = cmd.StdinPipe()
	}
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return Result{}, cmp.Or(ctx.Err(), err)
	}
	if live {
		go func() {
			if err := feed(keyboard, o.Stdin); err != nil {
				stop(err)
			}
		}()
	}
	driven := make(chan struct{})
	go func() {
		defer close(driven)
		if drive != nil {
			steer(running, stop, listener, drive, cmd.Process.Pid)
		}
	}()

	screen := console{output: cmp.Or[io.Writer](o.Console, io.Discard)}
	copied := make(chan struct{})
	go func() {
		defer close(copied)
		if _, err := io.Copy(&screen, printed); err != nil {
			stop(err)
		}
	}()
	select {
	case <-copied:
	case <-ctx.Done(): // the console may be a pipe that nobody reads, so its last write is not awaited
	}
	exit := cmd.Wait()
	stopped := context.Cause(running)
	stop(nil)
	<-driven
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}

	spent := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	switch verdict, report := screen.close(); {
	case screen.err != nil:
		return Result{}, fmt.Errorf("writing the program's output: %w", screen.err)
	case verdict != 0:
		return Result{Failed: verdict != verdictPassed, Report: im.sources.locate(report), Spent: spent}, nil
	case stopped != nil:
		return Result{Spent: spent}, stopped
	case exit != nil:
		return Result{}, fmt.Errorf("%s failed (%w): %.2000s", im.machine.qemu, exit, bytes.TrimSpace(stderr.Bytes()))
	}
	return Result{Failed: true, Spent: spent, Report: "the machine stopped with no report: the program has damaged the board, or a debugger has ended it"}, nil
}

// steer waits for the stub's call, and hands it to drive.
func steer(running context.Context, stop context.CancelCauseFunc, listener net.Listener, drive driver, pid int) {
	context.AfterFunc(running, func() { listener.Close() })
	stub, err := listener.Accept()
	listener.Close()
	if err != nil {
		stop(err)
		return
	}
	context.AfterFunc(running, func() { stub.Close() })
	err = drive(running, stub, pid)
	if errors.As(err, new(*net.OpError)) || errors.Is(err, io.EOF) || errors.Is(err, gdb.ErrExited) {
		// Most likely QEMU is ending by itself, and that will say more.
		wait(running, grace)
	}
	if err != nil {
		stop(err)
	}
}

// wait says whether d has passed before ctx ended.
func wait(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
