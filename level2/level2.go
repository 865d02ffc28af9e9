// Package level2 has featherweight threads: they tell each other apart, and take turns.
//
// [Spawn] starts a thread that knows who started it, and [Shift] passes the
// processor from one thread to another. Nothing decides who runs next but the
// thread that runs now, so this is all that a generator or a scheduler needs.
//
// A [Gate] is the same switch as a func value, for a generator in the style of iter.Pull.
//
// Where stacks come from, and what becomes of a thread that never ends, is left to level4.
package level2

import (
	"github.com/featherweight/featherweight/arch"
	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
)

// A Thread is the handle of a thread. See [level0.Thread].
type Thread = level0.Thread

// Spawn is a [level1.Split] that tells the two apart. The spawnee runs branch,
// and gets in dad the handle that resumes the spawner. The spawner gets nothing:
// its Spawn returns.
//
// dad is the spawner's [level1.Label], unless that is in use.
func Spawn(flux *Thread, branch func(dad *Thread) (next *Thread)) {
	if branch == nil {
		panic(arch.Misuse("branch is nil"))
	}
	dad := level1.Label()
	if dad.State() != level0.Running {
		dad = new(Thread)
	}
	level1.Split(dad, flux, arch.Bind(flux, branch, dad))
}

// Shift suspends the running thread in self, and resumes next. It returns when
// someone resumes self.
//
// self must be a slot that is not in use, or the caller's own handle. next must
// be suspended.
func Shift(self, next *Thread) { shiftDirectly(self, next) }

// ShiftIn is [Shift], for generic code to call, with any of its own type parameters as T.
//
// Generic code is compiled in the package that uses it. If that package gets it through a
// library, and does not import the kit, the compiler there can inline only generic functions
// of the kit. Shift would then be a real call, and its return would be mispredicted.
func ShiftIn[T any](self, next *Thread) { shiftDirectly(self, next) }

// shift is Shift off the direct route. direct.s has the same steps in assembly.
//
//lint:ignore U1000 direct.s uses it
func shift(self, next *Thread) {
	arch.Admit(self, next)
	arch.Lend(self, next)
	level1.Check(self)
	level1.Latch(next)
	level0.Badge(self)
}
