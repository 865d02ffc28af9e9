package kernel

import "github.com/featherweight/featherweight/arch/board"

// The steps are joined here. Go runs this before any package that imports the
// kernel, on the stack that the board made. That code becomes the first thread.
func init() {
	if !board.Booted {
		return
	}
	running = &Thread{name: "main", stack: board.CurrentStack()}
	living = append(living, running)
	idle = newThread("idle", rest)
	board.Attach(board.Kernel{Report: report, Exit: end, Acquire: acquire, Release: release})

	jitter = board.Seed()
	onTick = func() {
		wakeSleepers()
		patrol()
	}
	setTimer(quantum)
	board.Restore(true)
}
