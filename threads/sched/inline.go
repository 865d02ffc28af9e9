package sched

// inline has the compiler inline a function that is over its budget, which is
// ten times larger for a function literal that is called once. The calls that
// usually switch use it to put Shift in the user's own frame, because the CPU
// mispredicts each return that follows a switch, at twice the cost of the switch.
func inline(f func()) { f() }

// The compiler takes one inline inside itself for recursion, so each depth has its own.
func inlineMiddle(f func()) { f() }
func inlineInner(f func())  { f() }
