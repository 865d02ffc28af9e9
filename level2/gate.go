package level2

import (
	"errors"
	"reflect"
	"unsafe"

	"github.com/featherweight/featherweight/arch"
)

// A Gate speeds up a generator whose two sides are func values, as those of iter.Pull are.
//
// A func value is never inlined, so it returns after its [Shift], and the CPU
// mispredicts that return. A Gate puts assembly in the func's place. That switches
// without calling it, carries the item in registers, and ends with a jump.
//
// Set the fields Consumer and Generator, each a *Thread, to the slots in which the two sides
// wait. Write both sides in Go, and pass them to [Gate.Next] and [Gate.Yield]. They run whenever
// the assembly cannot do the whole job. It never can off the direct route, while a field
// is nil, or for an item that takes more than four integer or eight floating-point registers,
// or holds an array of several elements.
//
// A Gate must not be copied, and its fields must not change while either side waits.
type Gate[T any] struct {
	_ [0]*T // so that no conversion can change T
	gate
}

// Next returns a func to call in place of next.
//
// If the generator waits in Generator, that func may Shift to it from Consumer without calling next.
// If the generator then yields through the Gate, the func returns that item and true. If
// anything else resumes Consumer, the func calls next, in which [Reentered] then reports true.
func (g *Gate[T]) Next(next func() (T, bool)) func() (T, bool) {
	return openNext(&g.gate, next, reflect.TypeFor[T]())
}

// Yield returns a func to call in place of yield. Call [Gate.Next] first.
//
// If the consumer came through the Gate, that func may Shift to it from Generator without calling
// yield. If the consumer then comes through again, the func returns true. If anything else
// resumes Generator, the func calls yield, in which [Reentered] then reports true. yield must then
// ignore its argument, as the item has been delivered.
func (g *Gate[T]) Yield(yield func(T) bool) func(T) bool { return open(&g.yield, yield) }

// A Gate2 is a [Gate] for items that are pairs.
type Gate2[K, V any] struct {
	_ [0]func(K, V)
	gate
}

// Next is [Gate.Next] for pairs.
func (g *Gate2[K, V]) Next(next func() (K, V, bool)) func() (K, V, bool) {
	return openNext(&g.gate, next, reflect.TypeFor[K](), reflect.TypeFor[V]())
}

// Yield is [Gate.Yield] for pairs.
func (g *Gate2[K, V]) Yield(yield func(K, V) bool) func(K, V) bool { return open(&g.yield, yield) }

// Reentered must be the first call in a func that was given to a [Gate], with that side's slot
// as self. If it reports true, the Gate has done the func's Shift, and self has been resumed.
// The func must then do only what follows its Shift.
func Reentered(self *Thread) bool { return arch.Reentered(self) }

// Each side's door stands before its slot.
type gate struct {
	_         [0]Thread // for go vet to report a copy
	next      door
	Consumer  *Thread
	yield     door
	Generator *Thread
}

// A door is a func value: Go calls its first word, with its address in a register.
type door struct {
	code uintptr        // in gate.s, or zero if the item cannot be carried
	slow unsafe.Pointer // the func value that it stands for
}

// codes has those of gate.s. There is a yield for each number of integer registers.
var codes struct {
	next  uintptr
	yield [5]uintptr
}

func openNext[Func any](g *gate, next Func, item ...reflect.Type) Func {
	if integers, ok := arch.Carries(item...); ok {
		g.next.code, g.yield.code = codes.next, codes.yield[integers]
	}
	return open(&g.next, next)
}

func open[Func any](d *door, slow Func) Func {
	if d.slow != nil {
		panic(errors.New("level2.Gate: this side has a func already"))
	}
	if d.slow = *(*unsafe.Pointer)(unsafe.Pointer(&slow)); d.slow == nil {
		panic(errors.New("level2.Gate: the func is nil"))
	}
	if d.code == 0 {
		return slow
	}
	return *(*Func)(unsafe.Pointer(&d))
}
