package scan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
)

// MaxFileSize is the largest source file that is read.
const MaxFileSize = 256 << 20

// ReadFile reads a regular file of at most limit bytes, into buf if it has room.
// Its errors do not repeat the file's name.
func ReadFile(name string, buf []byte, limit int) ([]byte, error) {
	f, size, err := open(name)
	if err != nil {
		return nil, unreadable(err)
	}
	defer f.Close()
	if size > int64(limit) {
		return nil, tooLarge(limit)
	}
	if size > int64(room()) {
		return nil, fmt.Errorf("file is larger than the %d MiB that this process's limit on memory leaves room for: raise ulimit -v", room()>>20)
	}
	buf = slices.Grow(buf[:0], int(size))[:size]
	if _, err := io.ReadFull(f, buf); err != nil {
		return nil, unreadable(err)
	}
	return buf, nil
}

var errIrregular = errors.New("it is not a regular file")

// A tooLarge is the limit that a file has passed.
type tooLarge int

func (limit tooLarge) Error() string {
	return fmt.Sprintf("file is larger than the limit of %d MiB", limit>>20)
}

func unreadable(err error) error { return fmt.Errorf("cannot read the file: %w", cause(err)) }

// cause strips the operation and the absolute path from an error of package os.
func cause(err error) error {
	var e *fs.PathError
	if errors.As(err, &e) {
		return e.Err
	}
	return err
}

func trimBOM(data []byte) []byte { return bytes.TrimPrefix(data, []byte("\uFEFF")) }

// A fault is what keeps a file's uses from being read.
type fault struct {
	at  spot
	msg string
}

// A source is what was read of a file.
type source[T any] struct {
	parsed T
	traits rule.Traits
	builds *gobuild.Constraint
}

// readAll calls parse with each file's text, on several processors. The text
// is valid only during the call, so memory does not grow with the source.
func readAll[T interface{ size() int }](t *Tree, names []string, parse func(name string, src []byte) (T, *fault)) []source[T] {
	results, faults := make([]source[T], len(names)), make([]*fault, len(names))
	read := func(i int, buf []byte, limit int) ([]byte, error) {
		if t.size.Load() > int64(MaxTreeSize()) {
			return buf, nil
		}
		results[i].traits, faults[i] = nameTraits(names[i]), nil
		src, err := ReadFile(t.abs(names[i]), buf, limit)
		if err != nil {
			faults[i] = &fault{spot{1, 1}, err.Error()}
			return buf, err
		}
		traits, builds := readHeader(names[i], src)
		results[i].traits, results[i].builds = results[i].traits|traits, builds
		results[i].parsed, faults[i] = parse(names[i], src)
		t.size.Add(int64(results[i].parsed.size()))
		return src, nil
	}

	// The large files wait until the end, and take turns in one buffer.
	const large = 8 << 20
	waiting := make([]bool, len(names))
	t.inParallel(len(names), func(i int, buf *[]byte) {
		var err error
		*buf, err = read(i, *buf, large)
		waiting[i] = err != nil && errors.As(err, new(tooLarge))
	})
	var buf []byte
	for i, name := range names {
		if waiting[i] {
			buf, _ = read(i, buf, MaxFileSize) // faults has the error
		}
		if f := faults[i]; f != nil && !t.exempt.Covers(name, results[i].traits) {
			t.fail(f.at.in(name), f.msg)
		}
	}
	if !t.fits() {
		clear(results)
	}
	return results
}

// inParallel calls do for each number below n, with a buffer that no other call has at that time.
func (t *Tree) inParallel(n int, do func(i int, buf *[]byte)) {
	var next atomic.Int64
	var wg sync.WaitGroup
	for reader := range min(runtime.GOMAXPROCS(0), len(t.buffers), n) {
		wg.Add(1)
		go func() {
			defer wg.Done()
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				do(i, &t.buffers[reader])
			}
		}()
	}
	wg.Wait()
}

// fits reports whether the tree is within [MaxTreeSize]. The first time that it is not, it records a fault.
func (t *Tree) fits() bool {
	if !t.full && t.size.Load() > int64(MaxTreeSize()) {
		t.full = true
		t.fail(top(rule.File), PastLimit("imports, linknames, includes and words of assembly", MaxTreeSize()))
	}
	return !t.full
}
