// Package misuse stops the machine when a program breaks a rule of the kernel's.
package misuse

import "github.com/featherweight/featherweight/arch/board"

// Rename lets a member of the family report a step's call by its own name for it.
var Rename = func(op string) string { return op }

// Stop reports that a call of op, such as lock.Mutex.Unlock, has broken a rule.
func Stop(op, rule string) { board.Fail(Rename(op) + ": " + rule) }
