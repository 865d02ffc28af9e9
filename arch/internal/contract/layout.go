package contract

import (
	"errors"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

// A program carries a description of each of its types, the runtime's among them.
// So no field is taken on trust, even from a toolchain that its vendor has patched.

// A field is the offset of a T in a record of the runtime.
type field[Record, T any] uintptr

func (f field[Record, T]) of(r *Record) *T { return (*T)(unsafe.Add(unsafe.Pointer(r), f)) }

func inG[T any](name string) field[G, T] { return field[G, T](want("g."+name, unsafe.Sizeof(*new(T)))) }
func inM[T any](name string) field[M, T] { return field[M, T](want("m."+name, unsafe.Sizeof(*new(T)))) }

var (
	runtimeG = typeOfG()
	wanted   []clause // the fields that Go code uses
)

func want(path string, size uintptr) (offset uintptr) {
	subject := "runtime." + path + " " + strconv.Itoa(int(size))
	offset, _ = find(subject)
	wanted = append(wanted, clause{value: strconv.Itoa(int(offset)), kind: "field", subject: subject})
	return offset
}

// find returns the offset of a field such as "runtime.g.sched.sp 8", if it has that size.
func find(subject string) (offset uintptr, ok bool) {
	path, size, _ := strings.Cut(strings.TrimPrefix(subject, "runtime."), " ")
	typ := runtimeG
	for name := range strings.SplitSeq(strings.TrimPrefix(path, "g."), ".") {
		if typ != nil && typ.Kind() == reflect.Pointer { // from g.m to the m
			typ, offset = typ.Elem(), 0
		}
		if typ == nil || typ.Kind() != reflect.Struct {
			return 0, false
		}
		f, _ := typ.FieldByName(name)
		typ, offset = f.Type, offset+f.Offset
	}
	return offset, typ != nil && strconv.Itoa(int(typ.Size())) == size
}

// checkLayout writes nothing, and reads a g only once all its fields are known.
func checkLayout() error {
	missing := func(what string) error {
		return errors.New("the start-up check did not find " + what + " where " + runtime.Version() + " should have it")
	}
	for _, c := range slices.Concat(clauses, wanted) {
		if c.kind != "field" {
			continue
		}
		if offset, ok := find(c.subject); !ok || strconv.Itoa(int(offset)) != c.value {
			return missing(strings.Fields(c.subject)[0])
		}
	}
	if gp := Current(); status.of(gp).Load()&^statusHeld != statusRunning {
		return missing("runtime._Grunning")
	}
	if !callsAsWritten() {
		return missing("a call's arguments")
	}
	return nil
}

// ByChoice reports whether it took Tag to admit this platform.
func ByChoice() bool { return !slices.Contains(byDefault, runtime.GOOS+"/"+runtime.GOARCH) }
