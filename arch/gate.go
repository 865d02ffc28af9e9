package arch

import (
	"reflect"

	"github.com/featherweight/featherweight/arch/internal/contract"
)

// A gate is a direct switch that Go calls as a func value, and that carries an
// item in registers. level2 assembles it. This file has its two steps in Go.

// The most registers that an item may take. A gate keeps its integers in others meanwhile.
const (
	mostIntegers = 4
	mostFloats   = 8
)

// Carries reports whether a gate can carry an item that is made of values of these
// types, and how many integer registers it then takes.
func Carries(types ...reflect.Type) (integers int, ok bool) {
	if allowed() != Direct {
		return 0, false
	}
	var sum contract.Registers
	for _, t := range types {
		sum = sum.Plus(contract.RegistersOf(t))
	}
	return sum.Integer, sum.Integer <= mostIntegers && sum.Float <= mostFloats
}

// Reentered reports whether the caller was suspended in self by a gate, and has just been
// resumed by something else. If so, it does what is left of a [Wait].
func Reentered(self *Thread) bool { return self != nil && self.sp == reentered && self.reenter() }

//go:noinline
func (t *Thread) reenter() bool {
	t.sp = handedOut // as it may have been
	t.goOn()
	return true
}
