package boot

import (
	"bytes"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const inputProgram = root + "/arch/board/testdata/input"

// anyBytes returns every byte, every pair of those that are quoted, and then some by chance.
func anyBytes() (input []byte) {
	for b := range 256 {
		input = append(input, byte(b))
	}
	for _, a := range quoted {
		for _, b := range quoted {
			input = append(input, a, b, a, 'x') // to QEMU, Ctrl-A and x mean "exit"
		}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 1001 {
		input = append(input, byte(rng.Uint32()))
	}
	return input
}

// echo checks that the program repeats want, and returns its counts.
func echo(t *testing.T, im *Image, o Options, want []byte) (counts string) {
	t.Helper()
	var output bytes.Buffer
	o.Console, o.Timeout = &output, patience
	result, err := im.Run(t.Context(), o)
	require.NoError(t, err)
	require.False(t, result.Failed, result.Report)
	got, counts, ended := strings.Cut(output.String(), "\nend: ")
	require.True(t, ended)
	require.Equal(t, string(want), got)
	return counts
}

func TestInputArrivesWholeAndEnds(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		im, input := build(t, Program{Dir: inputProgram, CPU: cpu}), anyBytes()

		t.Run("through the device", func(t *testing.T) {
			echo(t, im, Options{Stdin: bytes.NewReader(input)}, input)
			echo(t, im, Options{Seed: 1, Stdin: iotest.OneByteReader(bytes.NewReader(input))}, input)
			echo(t, im, Options{Stdin: strings.NewReader("")}, nil)

			_, err := im.Run(t.Context(), Options{Stdin: iotest.ErrReader(io.ErrNoProgress)})
			assert.ErrorIs(t, err, io.ErrNoProgress)
		})

		t.Run("from the image, at times that the seed chooses", func(t *testing.T) {
			first := echo(t, im, Options{Seed: 1, Input: input}, input)
			assert.Equal(t, first, echo(t, im, Options{Seed: 1, Input: input}, input))
			assert.NotEqual(t, first, echo(t, im, Options{Seed: 2, Input: input}, input))
			echo(t, im, Options{}, nil)

			_, err := im.Run(t.Context(), Options{Input: make([]byte, MaxInput+1)})
			assert.ErrorContains(t, err, "has room for")
		})

		t.Run("a machine that waits for a key leaves the host idle", func(t *testing.T) {
			keys, keyboard := io.Pipe()
			defer keyboard.Close()
			result, err := im.Run(t.Context(), Options{Stdin: keys, Timeout: 2 * time.Second})
			require.NoError(t, err)
			assert.Regexp(t, `^timeout: .*\nthread "main" is running, at .*input/main.go:\d\d$`, result.Report)
			assert.Less(t, result.Spent, time.Second)
		})
	})
}

func TestAProgramThatReadsNoInputLeavesItUnread(t *testing.T) {
	onEveryCPU(t, func(t *testing.T, cpu string) {
		im, stdin := build(t, Program{Dir: examples + "lostupdate", CPU: cpu}), strings.NewReader("unread")
		want, _ := run(t, im, 0)
		var got strings.Builder
		_, err := im.Run(t.Context(), Options{Stdin: stdin, Console: &got})
		require.NoError(t, err)
		assert.Equal(t, want, got.String())
		assert.Equal(t, len("unread"), stdin.Len())
	})
}
