package contract

import (
	"reflect"
	"sync"
	"unsafe"
)

// Registers counts those that a value takes as an argument or a result.
type Registers struct{ Integer, Float int }

// onStack is more than any CPU has.
var onStack = Registers{Integer: 100}

// Plus returns the registers of two values.
func (r Registers) Plus(s Registers) Registers {
	return Registers{r.Integer + s.Integer, r.Float + s.Float}
}

// RegistersOf returns those of a value of type t, on a 64-bit CPU that has enough.
func RegistersOf(t reflect.Type) Registers {
	switch t.Kind() {
	case reflect.Float32, reflect.Float64:
		return Registers{Float: 1}
	case reflect.Complex64, reflect.Complex128:
		return Registers{Float: 2}
	case reflect.String, reflect.Interface:
		return Registers{Integer: 2}
	case reflect.Slice:
		return Registers{Integer: 3}
	case reflect.Array:
		switch t.Len() {
		case 0:
			return Registers{}
		case 1:
			return RegistersOf(t.Elem())
		}
		return onStack
	case reflect.Struct:
		return registersOfStruct(t)
	}
	return Registers{Integer: 1}
}

var structs sync.Map // from reflect.Type to Registers

func registersOfStruct(t reflect.Type) (sum Registers) {
	if known, ok := structs.Load(t); ok {
		return known.(Registers)
	}
	for i := range t.NumField() {
		sum = sum.Plus(RegistersOf(t.Field(i).Type))
	}
	structs.Store(t, sum)
	return sum
}

// rotate is a func value whose code is in known.s. It moves each argument one place on,
// and puts the func value itself first.
var rotate struct{ code uintptr }

// callsAsWritten reports whether abi.h is true.
func callsAsWritten() bool {
	value := unsafe.Pointer(&rotate)
	self, a, b, c, d := (*(*func(a, b, c, d, e uintptr) (_, _, _, _, _ uintptr))(unsafe.Pointer(&value)))(1, 2, 3, 4, 5)
	return [...]uintptr{self, a, b, c, d} == [...]uintptr{uintptr(value), 1, 2, 3, 4}
}
