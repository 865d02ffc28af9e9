// Package gdb runs a program under qemu-user, and steers it through the
// emulator's GDB stub. It speaks the few requests of GDB's remote serial
// protocol that single-stepping needs.
package gdb

import (
	"bufio"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"
)

// chunk is the most bytes that one request asks for. In hex they fill qemu's packet.
const chunk = 2000

// A Client talks to one stub. It is not safe for concurrent use.
type Client struct {
	// Patience is how long a request waits for its answer. After that it
	// fails with os.ErrDeadlineExceeded.
	Patience time.Duration

	conn     net.Conn
	reader   *bufio.Reader
	core     []Register
	features []*feature
}

// newClient also reads the target description: without that, qemu-ppc64le
// aborts when it is asked for the registers.
func newClient(conn net.Conn) (*Client, error) {
	c := &Client{Patience: time.Minute, conn: conn, reader: bufio.NewReaderSize(conn, maxPacket)}
	return c, c.describe()
}

func (c *Client) request(format string, args ...any) (string, error) {
	request := fmt.Sprintf(format, args...)
	return c.exchange(frame(request), request)
}

// exchange sends a packet, which an error calls request, and returns the answer.
func (c *Client) exchange(packet []byte, request string) (string, error) {
	if err := c.conn.SetDeadline(time.Now().Add(c.Patience)); err != nil {
		return "", err
	}
	if _, err := c.conn.Write(packet); err != nil {
		return "", err
	}
	reply, err := readPacket(c.reader)
	if err != nil {
		return "", fmt.Errorf("awaiting the answer to %q: %w", request, err)
	}
	// The acknowledgment fails if this was the stub's last word, and the
	// next request would find that out.
	_, _ = c.conn.Write([]byte{'+'})
	if len(reply) == 0 || len(reply) == 3 && reply[0] == 'E' {
		return "", fmt.Errorf("%w %q with %q", errAnswer, request, reply)
	}
	return string(reply), nil
}

// errAnswer is in the error of a request that the stub does not know, or cannot meet.
var errAnswer = errors.New("the stub answered")

func (c *Client) requestBytes(size int, format string, args ...any) ([]byte, error) {
	reply, err := c.request(format, args...)
	if err != nil {
		return nil, err
	}
	if len(reply) < 2*size {
		return nil, fmt.Errorf("the stub sent %d bytes in place of %d", len(reply)/2, size)
	}
	return hex.DecodeString(reply[:2*size])
}

// ReadMemory fills p from the program's memory.
func (c *Client) ReadMemory(p []byte, address uint64) error {
	for len(p) > 0 {
		n := min(len(p), chunk)
		data, err := c.requestBytes(n, "m%x,%x", address, n)
		if err != nil {
			return err
		}
		copy(p, data)
		p, address = p[n:], address+uint64(n)
	}
	return nil
}

// WriteMemory stores p in the program's memory.
func (c *Client) WriteMemory(p []byte, address uint64) error {
	for part := range slices.Chunk(p, chunk) {
		if _, err := c.request("M%x,%x:%x", address, len(part), part); err != nil {
			return err
		}
		address += uint64(len(part))
	}
	return nil
}

// A Signal says why the program stopped. The numbers are GDB's, on every CPU.
type Signal int

// The signals that an instruction can raise.
const (
	Illegal    Signal = 4
	Trap       Signal = 5 // a step is done, or a breakpoint is reached
	Arithmetic Signal = 8
	Bus        Signal = 10
	Segment    Signal = 11
)

func (s Signal) String() string {
	switch s {
	case Illegal:
		return "an illegal instruction (SIGILL)"
	case Arithmetic:
		return "an arithmetic fault (SIGFPE)"
	case Bus:
		return "a misaligned or impossible access (SIGBUS)"
	case Segment:
		return "an access to memory that the program may not use (SIGSEGV)"
	}
	return fmt.Sprintf("GDB's signal %d", int(s))
}

// ErrExited is the error of a Step or RunTo that ended the program.
var ErrExited = errors.New("the program exited")

func (c *Client) resume(request string) (Signal, error) {
	reply, err := c.request("%s", request)
	if err != nil {
		return 0, err
	}
	if strings.ContainsAny(reply[:1], "WX") {
		return 0, ErrExited
	}
	if len(reply) >= 3 && strings.ContainsAny(reply[:1], "ST") {
		if n, err := strconv.ParseUint(reply[1:3], 16, 8); err == nil {
			return Signal(n), nil
		}
	}
	return 0, fmt.Errorf("the stub answered %q with %q", request, reply)
}

// Step runs one instruction.
func (c *Client) Step() (Signal, error) { return c.resume("s") }

// RunTo runs the program until it is about to run the instruction at address.
func (c *Client) RunTo(address uint64) error {
	if _, err := c.request("Z0,%x,1", address); err != nil {
		return err
	}
	signal, err := c.resume("c")
	if err != nil {
		return err
	}
	if signal != Trap {
		return fmt.Errorf("the program met %v before it reached %#x", signal, address)
	}
	_, err = c.request("z0,%x,1", address)
	return err
}
