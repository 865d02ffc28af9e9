//go:build featherweight_board

package board

// QEMU's machine virt. Its loader puts the image at 512 KiB into memory, and enters it at EL1.
const (
	memoryStart = 1 << 30
	memoryEnd   = 2 << 30

	//lint:ignore U1000 only the assembly uses it
	pageTables = memoryStart + 0x81000 // two pages that the image leaves empty. start fills them

	distributor  = 0x0800_0000 // of the interrupt controller, a GICv2
	cpuInterface = 0x0801_0000
	timerLine    = 27 // that of the CPU's virtual timer
	serialLine   = 33

	serial         = 0x0900_0000 // a PL011
	serialFlags    = serial + 0x18
	serialDivisor  = serial + 0x24
	serialFraction = serial + 0x28 // of the divisor, in 64ths
	serialFormat   = serial + 0x2c
	serialControl  = serial + 0x30
	serialCauses   = serial + 0x38 // that may raise its line
)

func counterRate() uint64
func startTimer(counts uint32)
func stopTimer()
func readTimer() (counts int64, on bool)
func systemOff()

func startDevices() (clockRate, timerRate uint64) {
	// The port must be off while it is set up, and takes a divisor only when the format is written.
	// Its queues stay off, as turning them on would drop a byte that has come already.
	const enabled, transmit, receive, eightBits = 1, 1 << 8, 1 << 9, 0b11 << 5
	drainConsole()
	poke(serialControl, 0)
	poke(serialDivisor, 13) // 115,200 baud, from a clock of 24 MHz
	poke(serialFraction, 1)
	poke(serialFormat, eightBits)
	poke(serialControl, enabled|transmit|receive)
	poke(serialCauses, 0)

	// Both lines are made level-sensitive: each falls when its device has been served.
	// So a handler that serves only the timer need not talk to the controller.
	const size, setEnable, clearEnable, priorities, targets, triggers, priorityMask = 0x04, 0x100, 0x180, 0x400, 0x800, 0xc00, 0x04
	for i := range uintptr(peek(distributor+size)&0x1f + 1) { // in words of 32 lines
		poke(distributor+clearEnable+4*i, 1<<32-1)
	}
	for _, line := range [...]uintptr{timerLine, serialLine} {
		const everyByte = 0x01010101                  // a word has a byte for each of four lines
		poke(distributor+priorities+line/4*4, 0)      // all are equal, so the lower line goes first
		poke(distributor+targets+line/4*4, everyByte) // the first CPU
		poke(distributor+triggers+line/16*4, 0)
		poke(distributor+setEnable+line/32*4, 1<<(line%32))
	}
	poke(distributor, enabled)
	poke(cpuInterface+priorityMask, 0xff)
	poke(cpuInterface, enabled)

	return counterRate(), counterRate()
}

func timerLeft() (counts uint32, isSet bool) {
	left, on := readTimer()
	return uint32(max(left, 0)), on
}

func acknowledge() Source {
	const take, finish, noLine = 0x0c, 0x10, 1023
	line := peek(cpuInterface + take)
	if line == timerLine {
		stopTimer()
	}
	if line != noLine {
		poke(cpuInterface+finish, line)
	}
	if line == serialLine {
		return Input
	}
	return Timer
}

// listen lets the port raise its line while it holds a byte.
func listen(on bool) {
	var causes uint32
	if on {
		causes = 1 << 4
	}
	poke(serialCauses, causes)
}

func getByte() (b byte, ok bool) {
	const empty = 1 << 4
	if peek(serialFlags)&empty != 0 {
		return 0, false
	}
	return byte(peek(serial)), true
}

func putByte(b byte) {
	const full = 1 << 5
	for peek(serialFlags)&full != 0 {
	}
	poke(serial, uint32(b))
}

// drainConsole waits until the port has sent its last bit.
func drainConsole() {
	const busy = 1 << 3
	for peek(serialFlags)&busy != 0 {
	}
}

func powerOff() {
	drainConsole()
	systemOff()
}

func (f *fault) wasMasked() bool { return f.status&(1<<7) != 0 }

// classify reads the exception's class from the code, which is the syndrome register.
func (f *fault) classify() string {
	const unknown, supervisorCall, fetch, oddPC, data, oddSP, breakpoint = 0x00, 0x15, 0x21, 0x22, 0x25, 0x26, 0x3c
	switch class := f.code >> 26 & 0x3f; class {
	case unknown, breakpoint:
		return illegal
	case supervisorCall:
		f.pc -= 4 // the CPU gives the next instruction
		return systemCall
	case fetch, oddPC:
		return badJump
	case data:
		return badAddress
	case oddSP:
		return "a misaligned stack pointer"
	default:
		return "exception class " + hex(class)
	}
}
