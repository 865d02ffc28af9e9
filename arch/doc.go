// Package arch is the ground that the levels stand on: all that the kit knows
// about a CPU or about the Go runtime. Programs import the levels instead.
//
// It offers two processors. The bare one is the CPU itself, behind the macros
// of arch.h. The other runs Go code, and there a thread is a goroutine that
// runs only when another thread resumes it. Its handle is a [Thread], whose
// one word of state says what may be done with it:
//
//	         Occupy           Arm           Wait
//	fresh ----------> running ---> armed ----------> parked
//	                   |  ^          | Wake            | Wake
//	                   |  +------- woken <-------------+
//	               Run |    Wait
//	                   v                 Doom                  Run
//	                finished      armed, parked ---> doomed ---------> deleted
//
// The direct switch, whose pieces are in direct.h, takes one thread from running
// to parked and another from parked to running in a single step. docs/runtime.md
// says why that is safe.
//
// # The levels' plumbing
//
// Only this package may change a Thread's word. So each step of the diagram is a
// function here, which one level calls, and which is of no use without it:
//
//	level0  Setup, Badge    [Arm], [Wait]                       suspend.go
//	level1  Latch           [Wake]                              suspend.go
//	        Label           [Current]                           label.go
//	        Split           [Occupy], [Stack.Run]               stack.go
//	        Hire, Serve     [Hire], [Engage]                    client.go
//	level2  Shift           [Admit]                             suspend.go
//	                        [Lend]                              loan.go
//	        Gate            [Carries], [Reentered]              gate.go
//	        Spawn           [Bind]                              bind.go
//	level3  Store, Clear    [FrameLayouts]                      frame.go
//	level4  New, Pool       [NewStack], [Stack] and its methods stack.go
//	        Delete          [Doom]                              unwind.go
//	level6  Exit            [Bequeath]                          unwind.go
//	        Foster          [Foster]                            foster.go
//
// [Misuse] and [Build] serve several levels.
//
// Each CPU has a folder here, with the same files. What the kit knows about the
// Go runtime is in internal/contract.
package arch
