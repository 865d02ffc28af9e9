//go:build featherweight_board

package kernel

// beget makes son a bare thread in memory, which will call begin. dad is the caller.
func beget(son, dad *Thread, memory []byte)

// shift suspends self, which is the caller, and resumes next.
func shift(self, next *Thread)
