// Package explore searches for a schedule that breaks a program. It stands behind
// sched.Explorer, and knows a kernel only through package seam.
//
// [Search] makes one seed after another, and a [Run] steers one kernel as its seed says.
// A run has two phases. The first is unfair: a strategy may starve a thread, and the run
// is perturbed as real locks and clocks would perturb it. A correct program need not end
// under such a schedule, so after several times its usual length the run turns fair.
// Threads and waiters then take turns at random, and only those steps count towards
// the bound that defines a livelock.
//
// Users keep seeds. So no change here may add, drop or reorder a draw of a random
// number, unless it is behind a new option or the number of a new strategy.
package explore
