// Ordinary uses much of Go, and prints the same hosted and booted.
package main

import (
	"bufio"
	"bytes"
	"cmp"
	"container/heap"
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"hash/maphash"
	"io"
	"iter"
	"log"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"net/netip"
	"os"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"
	"unique"

	"github.com/featherweight/featherweight/internal/course/boot/testdata/ordinary/early"
)

//go:embed early/early.go
var embedded string

var first, second = second + 1, early.Words["initializer"]

// A machine takes a while to clear this, with interrupts off.
var zeroed [32 << 20]byte

func init() { println("init", first, second, zeroed[first]) }

func main() {
	language()
	panics()
	numbers()
	collections()
	library()
	println("the end")
}

type shape interface{ area() float64 }

type square struct{ side float64 }
type circle struct{ radius float64 }

func (s square) area() float64  { return s.side * s.side }
func (c *circle) area() float64 { return math.Pi * c.radius * c.radius }
func (s square) String() string { return "a square of " + strconv.FormatFloat(s.side, 'g', -1, 64) }

func largest[T cmp.Ordered](values ...T) T { return slices.Max(values) }

func fibonacci() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for i, a, b := 0, 0, 1; yield(i, a); i, a, b = i+1, b, a+b {
		}
	}
}

func depth(n int) int {
	if n == 0 {
		return 0
	}
	return depth(n-1) + 1
}

func language() {
	var counters []func() int
	for i := range 3 {
		counters = append(counters, func() int { i += 10; return i })
	}
	println(counters[2](), counters[2](), counters[0](), largest(3, 9, 4), largest("a", "c"), depth(50_000))

	for range 2000 { // often enough to fill the caches of assertions
		for _, v := range []any{square{2}, &circle{1}, 7} {
			switch v.(type) {
			case fmt.Stringer:
				first++
			case shape:
				second++
			}
		}
	}
	s, ok := any(&circle{2}).(shape)
	println(first, second, ok, s.area(), any(square{1}) == any(square{1}))

	for i, n := range fibonacci() {
		defer println("deferred", i, n)
		if n > 2 {
			break
		}
	}
	for i, r := range "añ€\xff" {
		print(i, ":", r, " ")
	}
	println(1.5, complex(1, -2), -7, uint64(math.MaxUint64), 'x', true)
}

func panics() {
	var (
		pointer *square
		table   map[int]int
		zero    int
		value   any = "text"
	)
	for _, f := range []func(){
		func() { panic("plain") },
		func() { panic(nil) },
		func() { println(pointer.side) },
		func() { shape(pointer).area() },
		func() { table[1] = 1 },
		func() { println(1 / zero) },
		func() { println([]int{1}[zero+1]) },
		func() { println("abc"[zero+4:]) },
		func() { println(value.(int)) },
		func() { _ = make([]int, zero-1) },
		func() { _ = map[any]int{[]int{}: 1} },
		func() { defer panic("second"); panic("first") },
	} {
		func() {
			defer func() {
				r := recover()
				_, ofRuntime := r.(runtime.Error)
				fmt.Println(r, ofRuntime)
			}()
			f()
		}()
	}
}

func numbers() {
	var hash uint64
	for _, f := range []func(float64) float64{math.Sqrt, math.Sin, math.Atan, math.Log, math.Floor, math.RoundToEven, math.Cbrt,
		math.Exp, math.Tanh, func(x float64) float64 { return math.Pow(x, 1.7) }, func(x float64) float64 { return math.FMA(x, x, -1) },
	} {
		for x := 0.1; x < 20; x += 0.1 {
			hash = hash*31 + math.Float64bits(f(x))
		}
		println(f(2.5), hash)
	}
	third := float32(1) / 3
	fmt.Printf("%v %.3e %8.2f %v %x\n", third, 6.02214076e23, math.Inf(-1), math.NaN(), 0.1)
	parsed, err := strconv.ParseFloat("1e400", 64)
	fmt.Println(parsed, err, new(big.Int).MulRange(1, 40), rand.New(rand.NewPCG(1, 2)).Perm(6), rand.IntN(1))
}

type ints struct{ sort.IntSlice }

func (h *ints) Push(x any) { h.IntSlice = append(h.IntSlice, x.(int)) }
func (h *ints) Pop() any   { return nil }

func collections() {
	var grown []int
	squares := map[int]string{}
	for i := range 3000 {
		grown = append(grown, i*7919%3001)
		squares[i*i] = strconv.Itoa(i)
	}
	maps.DeleteFunc(squares, func(k int, _ string) bool { return k%3 != 0 })
	slices.Sort(grown)
	println(len(grown), cap(grown), grown[1500], len(squares), squares[81], slices.Sorted(maps.Keys(squares))[9])
	fmt.Println(map[[2]string]float64{{"b", "c"}: 1, {"a", strings.Repeat("d", 40)}: 2}, maps.Clone(early.Words))

	h := &ints{[]int{5, 2, 8}}
	heap.Init(h)
	heap.Push(h, 1)
	large := make([]byte, 5<<20)
	large[len(large)-1] = 1
	println(h.IntSlice[0], bytes.IndexByte(large, 1), bytes.Count(large, []byte{0}))
}

func library() {
	text := strings.Repeat("The quick brown fox. ", 20)
	println(strings.Index(text, "fox. The"), strings.ToUpper(text[:9]), len(strings.FieldsFunc(text, unicode.IsSpace)),
		strings.NewReplacer("quick", "slow").Replace(text[:15]), strconv.Quote("é\n"), len(embedded))

	err := fmt.Errorf("outer: %w", errors.Join(io.EOF, &strconv.NumError{Func: "f", Num: "n", Err: strconv.ErrRange}))
	var number *strconv.NumError
	errors.As(err, &number)
	println(errors.Is(err, io.EOF), number.Func, fmt.Sprintf("%q %v %+v %#v %T", err, square{3}, circle{1}, []int{1}, err))

	var n atomic.Int64
	var v atomic.Value
	var p atomic.Pointer[int]
	v.Store("stored")
	pool := sync.Pool{New: func() any { return new(bytes.Buffer) }}
	pool.Put(pool.Get())
	println(n.Add(2), n.CompareAndSwap(2, 5), v.Load().(string), p.Swap(new(int)) == nil, sync.OnceValue(n.Load)())

	var decoded struct{ A []float64 }
	fmt.Println(json.Unmarshal([]byte(`{"a": [1, 2.5]}`), &decoded), decoded, reflect.DeepEqual(decoded.A, []float64{1, 2.5}))
	fmt.Println(reflect.ValueOf(strings.Repeat).Call([]reflect.Value{reflect.ValueOf("ab"), reflect.ValueOf(2)})[0])
	fmt.Printf("%x %x %q\n", sha256.Sum256([]byte(text)), crc32.ChecksumIEEE([]byte(text)), regexp.MustCompile(`b\w+`).FindString(text))
	seed := maphash.MakeSeed()
	println(maphash.String(seed, text) == maphash.Bytes(seed, []byte(text)))

	fmt.Println(time.Date(2000, 2, 28, 0, 0, 0, 0, time.UTC).Add(36*time.Hour), time.Since(time.Now()) < time.Hour)

	fmt.Println(unique.Make(text[4:9]) == unique.Make("quick"), netip.MustParseAddr("fe80::1%zone"))

	_, _, line, _ := runtime.Caller(0)
	runtime.GC()
	log.New(os.Stderr, "log: ", log.Lshortfile).Println(line)
	out := bufio.NewWriter(os.Stdout)
	defer out.Flush()
	fmt.Fprintln(out, "buffered")
}
