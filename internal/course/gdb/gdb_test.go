package gdb

import (
	"bufio"
	"bytes"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func read(wire string) (string, error) {
	data, err := readPacket(bufio.NewReaderSize(strings.NewReader(wire), maxPacket))
	return string(data), err
}

func TestPacketsAreFramedAsTheProtocolSays(t *testing.T) {
	assert.Equal(t, "$g#67", string(frame("g")))
	for wire, want := range map[string]string{
		"+$OK#9a":                 "OK",
		string(frame("0* ")):      "0000",
		string(frame("a}]}\x03")): "a}#",
	} {
		got, err := read(wire)
		require.NoError(t, err, wire)
		assert.Equal(t, want, got)
	}
}

func TestDamagedPacketsAreRefused(t *testing.T) {
	for wire, want := range map[string]string{
		"$OK#00":                             "wrong checksum",
		"$OK#9":                              "EOF",
		"-$OK#9a":                            "refused",
		string(frame("* ")):                  "malformed",
		string(frame("a}")):                  "malformed",
		"$" + strings.Repeat("a", maxPacket): "buffer full",
	} {
		_, err := read(wire)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzReadPacket(f *testing.F) {
	f.Add("0* a}]")
	f.Fuzz(func(t *testing.T, body string) {
		_, _ = read(body) // must not panic
		got, err := read(string(frame(body)))
		if !strings.ContainsAny(body, "#*}") && len(body) < maxPacket/2 {
			require.NoError(t, err)
			require.Equal(t, body, got)
		}
	})
}

// scripted returns a client whose stub has the given answers, refuses other
// registers, and leaves other requests unanswered.
func scripted(t *testing.T, answers map[string]string) *Client {
	const target = `<target><xi:include href="core.xml"/><xi:include href="float.xml"/></target>`
	answers[fmt.Sprintf("qXfer:features:read:target.xml:0,%x", chunk)] = "m" + target[:16]
	answers[fmt.Sprintf("qXfer:features:read:target.xml:10,%x", chunk)] = "l" + target[16:]
	answers[fmt.Sprintf("qXfer:features:read:core.xml:0,%x", chunk)] =
		`l<feature><reg name="a" bitsize="16"/><reg name="b" bitsize="8"/><reg name="pc" bitsize="8" regnum="16"/></feature>`
	answers[fmt.Sprintf("qXfer:features:read:float.xml:0,%x", chunk)] = `l<feature><reg name="f" bitsize="16"/>` +
		`<reg name="g" bitsize="16"/><reg name="h" bitsize="16"/><reg name="status" bitsize="8"/><reg name="za" bitsize="524288"/></feature>`
	near, far := net.Pipe()
	t.Cleanup(func() { near.Close() })
	go func() {
		for r := bufio.NewReader(far); ; {
			request, err := readPacket(r)
			if err != nil {
				return
			}
			if answer, ok := answers[string(request)]; ok {
				_, _ = far.Write(frame(answer))
			} else if request[0] == 'p' {
				_, _ = far.Write(frame("E14"))
			}
		}
	}()
	client, err := newClient(near)
	require.NoError(t, err)
	return client
}

func TestRegistersPastAGapInTheNumbersAreReadOneByOne(t *testing.T) {
	c := scripted(t, map[string]string{"g": "010203eeeeee", "p10": "04"})
	values, err := c.ReadCore()
	require.NoError(t, err)
	assert.Equal(t, [][]byte{{1, 2}, {3}, {4}}, values)
}

func TestRegistersOutsideTheCoreAreFoundWhereTheStubServesThem(t *testing.T) {
	for name, c := range map[string]struct {
		answers map[string]string
		want    string
	}{
		"as described":  {map[string]string{"p11": "0f0f", "p12": "0707", "p13": "0808", "p14": "05"}, "f=0f0f g=0707 h=0808 status=05 "},
		"one lower":     {map[string]string{"p11": "0707", "p12": "0808", "p13": "05"}, "g=0707 h=0808 status=05 "},
		"one higher":    {map[string]string{"p12": "0f0f", "p13": "0707", "p14": "0808", "p15": "05"}, "f=0f0f g=0707 h=0808 status=05 "},
		"one cut short": {map[string]string{"p11": "0f0f", "p12": "07", "p13": "0808", "p14": "05"}, "f=0f0f h=0808 status=05 "},
		"one too long":  {map[string]string{"p11": "0f0f", "p12": "0707", "p13": "0808", "p14": "050505"}, "f=0f0f g=0707 h=0808 "},
		"none":          {map[string]string{}, ""},
	} {
		c.answers["p10"] = "04" // the core's last
		client := scripted(t, c.answers)
		found, err := client.Others(func(string) bool { return true })
		require.NoError(t, err, name)
		got := ""
		for _, r := range found {
			value, err := client.ReadRegister(r)
			require.NoError(t, err, name)
			got += fmt.Sprintf("%s=%x ", r.Name, value)
		}
		assert.Equal(t, c.want, got, name)
	}
}

func TestMemoryIsReadInPiecesThatFitAPacket(t *testing.T) {
	c := scripted(t, map[string]string{"m0,7d0": strings.Repeat("01", chunk), "m7d0,1": "02", "m1,1": "E14", "m2,2": "00"})
	got := make([]byte, chunk+1)
	require.NoError(t, c.ReadMemory(got, 0))
	assert.Equal(t, append(bytes.Repeat([]byte{1}, chunk), 2), got)
	assert.ErrorContains(t, c.ReadMemory(got[:1], 1), "E14")
	assert.ErrorContains(t, c.ReadMemory(got[:2], 2), "1 bytes in place of 2")
}

func TestAStepTellsAFaultFromAnExitAndFromSilence(t *testing.T) {
	signal, err := scripted(t, map[string]string{"s": "T0bthread:01;"}).Step()
	require.NoError(t, err)
	assert.Equal(t, Segment, signal)

	_, err = scripted(t, map[string]string{"s": "W00"}).Step()
	assert.ErrorIs(t, err, ErrExited)

	silent := scripted(t, map[string]string{})
	silent.Patience = time.Millisecond
	_, err = silent.Step()
	assert.ErrorIs(t, err, os.ErrDeadlineExceeded)
}

func TestAQemuThatCannotStartIsQuoted(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("qemu-user runs on Linux only")
	}
	qemu := filepath.Join(t.TempDir(), "qemu")
	require.NoError(t, os.WriteFile(qemu, []byte("#!/bin/sh\necho no such CPU >&2\n"), 0o700))
	err := Debug(t.Context(), qemu, qemu, nil, func(*Client) error { return nil })
	assert.ErrorContains(t, err, "ended before its GDB stub listened\nno such CPU")
}
