package level2

import (
	"errors"
	"reflect"
	"unsafe"

	"github.com/featherweight/featherweight/arch"
	"github.com/featherweight/featherweight/level0"
)

// A Gate speeds up a generator whose two sides are func values, as those of iter.Pull are.
//
// A func value is never inlined, so it returns after its [Shift], and the CPU
// mispredicts that return. A Gate puts assembly in the func's place. That switches
// without calling it, carries the item in registers, and ends with a jump.
//
// Set both fields. Write both sides in Go, and pass them to [Gate.Next] and [Gate.Yield].
// They run whenever the assembly cannot do the whole job, and so always:
//   - off the direct route;
//   - while a field is nil;
//   - for an item that takes more than four integer or eight floating-point registers,
//     or holds an array of several elements.
//
// A Gate must not be copied, and its fields must not change while either side waits.
type Gate[T any] struct {
	_         [0]*T // so that no conversion can change T
	next      door
	Consumer  *Thread // the slot in which the caller of next waits
	yield     door
	Generator *Thread // and the caller of yield
}

// Next returns a func to call in place of next.
//
// If the generator waits in Generator, that func may Shift to it from Consumer without calling next.
// If the generator then yields through the Gate, the func returns that item and true. If
// anything else resumes Consumer, the func calls next, in which [Reentered] then reports true.
//
// A later call of Next puts another next behind the func that the first call returned.
func (g *Gate[T]) Next(next func() (T, bool)) func() (T, bool) {
	if g.next.slow == nil {
		fit(&g.next, &g.yield, reflect.TypeFor[T]())
	}
	if open(&g.next, &next) {
		return next
	}
	return func() (T, bool) { return behind[func() (T, bool)](&g.next)() }
}

// Yield returns a func to call in place of yield. Call [Gate.Next] first.
//
// If the consumer came through the Gate, that func may Shift to it from Generator without calling
// yield. If the consumer then comes through again, the func returns true. If anything else
// resumes Generator, the func calls yield, in which [Reentered] then reports true. yield must then
// ignore its argument, as the item has been delivered.
//
// A later call of Yield puts another yield behind the func that the first call returned.
func (g *Gate[T]) Yield(yield func(T) bool) func(T) bool {
	if open(&g.yield, &yield) {
		return yield
	}
	return func(item T) bool { return behind[func(T) bool](&g.yield)(item) }
}

// A Gate2 is a [Gate] for items that are pairs. The limits on registers count both values together.
type Gate2[K, V any] struct {
	_         [0]func(K, V)
	next      door
	Consumer  *Thread
	yield     door
	Generator *Thread
}

// Next is [Gate.Next] for pairs.
func (g *Gate2[K, V]) Next(next func() (K, V, bool)) func() (K, V, bool) {
	if g.next.slow == nil {
		fit(&g.next, &g.yield, reflect.TypeFor[K](), reflect.TypeFor[V]())
	}
	if open(&g.next, &next) {
		return next
	}
	return func() (K, V, bool) { return behind[func() (K, V, bool)](&g.next)() }
}

// Yield is [Gate.Yield] for pairs.
func (g *Gate2[K, V]) Yield(yield func(K, V) bool) func(K, V) bool {
	if open(&g.yield, &yield) {
		return yield
	}
	return func(key K, value V) bool { return behind[func(K, V) bool](&g.yield)(key, value) }
}

// Reentered must be the first call in a func that was given to a [Gate], with that side's slot
// as self. If it reports true, the Gate has done the func's Shift, and self has been resumed.
// The func must then do only what follows its Shift.
func Reentered(self *Thread) bool { return arch.Reentered(self) }

// A door is a func value: Go calls its first word, with its address in a register.
// gate.s relies on the order of a Gate's fields: each side's door, and then its slot.
type door struct {
	_    [0]Thread      // for go vet to report a copy
	code uintptr        // in gate.s, or zero on the portable route
	slow unsafe.Pointer // the func value that it stands for
}

// codes has those of gate.s. There is a yield for each number of integer registers.
var codes struct {
	next  uintptr
	yield [5]uintptr

	nextInGo, yieldInGo uintptr
}

// firstRoute is the portable one if this program must never run that code.
var firstRoute, _ = level0.CurrentRoute()

var errNilFunc = errors.New("level2.Gate: the func is nil")

// fit gives both doors their code, for an item that is made of values of these types.
func fit(next, yield *door, item ...reflect.Type) {
	if integers, ok := arch.Carries(item...); ok {
		next.code, yield.code = codes.next, codes.yield[integers]
	} else if firstRoute != level0.Portable {
		next.code, yield.code = codes.nextInGo, codes.yieldInGo
	}
}

// open puts *f behind d, and d in its place. It reports whether that can be called.
func open[Func any](d *door, f *Func) bool {
	value := (*unsafe.Pointer)(unsafe.Pointer(f))
	if *value == nil {
		panic(errNilFunc)
	}
	d.slow, *value = *value, unsafe.Pointer(d)
	return d.code != 0
}

func behind[Func any](d *door) Func { return *(*Func)(unsafe.Pointer(&d.slow)) }
