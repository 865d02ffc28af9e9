//go:build !featherweight_board

package board

// Booted is true in a program that feather boot has built.
const Booted = false

// Under an operating system there is no board. These are the names that each CPU supplies.

const hosted = `this program needs a machine of its own: run it with "feather boot", not with "go run"`

const memoryEnd = 1 << 30

func startDevices() (clockRate, timerRate uint64) { panic(hosted) }
func mask() bool                                  { panic(hosted) }
func unmask()                                     { panic(hosted) }
func idle()                                       { panic(hosted) }
func readClock() uint64                           { panic(hosted) }
func startTimer(uint32)                           { panic(hosted) }
func stopTimer()                                  { panic(hosted) }
func timerLeft() (uint32, bool)                   { panic(hosted) }
func acknowledge() Source                         { panic(hosted) }
func listen(bool)                                 { panic(hosted) }
func getByte() (byte, bool)                       { panic(hosted) }
func putByte(byte)                                { panic(hosted) }
func powerOff()                                   { panic(hosted) }
func currentStack() *Stack                        { panic(hosted) }
func (*fault) classify() string                   { panic(hosted) }
func (*fault) wasMasked() bool                    { panic(hosted) }

const callWrite, callFcntl, callPrlimit = 1, 2, 3
