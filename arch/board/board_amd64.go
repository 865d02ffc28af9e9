//go:build featherweight_board

package board

import "unsafe"

// A PC, as QEMU's machine pc has it. A Multiboot loader puts the image at 2 MiB.
const (
	memoryStart = 2 << 20 // nothing below is mapped, so a nil pointer faults
	memoryEnd   = 1 << 30

	// The image leaves these pages empty. start fills them.
	pageTables = memoryStart + 0x1000 // four of them
	segments   = memoryStart + 0x5000 // the global descriptor table, and then thread-local storage

	codeSegment, dataSegment, taskSegment = 8, 16, 24

	consolePort = 0xe9  // QEMU's debug console. Its serial port drops bytes when the reader is slow
	powerPort   = 0x604 // ACPI's PM1 control register

	serial           = 0x3f8 // COM1, a 16550, for input only
	serialInterrupts = serial + 1
	serialFormat     = serial + 3
	serialModem      = serial + 4
	serialStatus     = serial + 5
	serialLine       = 4

	ioapic       = 0xfec0_0000   // sends the devices' lines to the CPU. It shares its page with the HPET
	ioapicWindow = ioapic + 0x10 // onto the register whose number was written to ioapic

	hpet        = 0xfed0_0000 // the only clock that tells its own rate
	hpetPeriod  = hpet + 0x04 // in femtoseconds
	hpetControl = hpet + 0x10
	hpetCounter = hpet + 0xf0

	apic         = 0xfee0_0000 // the CPU's interrupt controller, and its timer
	apicServed   = apic + 0x0b0
	apicSpurious = apic + 0x0f0
	apicServing  = apic + 0x110 // a bit for each of the vectors 32 to 63
	apicPending  = apic + 0x210 // likewise
	apicTimer    = apic + 0x320
	apicLine0    = apic + 0x350
	apicStart    = apic + 0x380
	apicCounter  = apic + 0x390
	apicDivider  = apic + 0x3e0

	faults         = 32 // the vectors that the CPU keeps for itself
	inputVector    = 0x2e
	timerVector    = 0x2f
	spuriousVector = 0x3f // for an interrupt that was withdrawn. No source may share it
	callSize       = 5    // of each entry in the table of faults
)

func in8(port uint16) uint8
func out8(port uint16, value uint8)
func out16(port, value uint16)
func entries() (faults, interrupt, spurious uintptr)
func loadTables(gates *[5]uint16)

var (
	gates [spuriousVector + 1][2]uint64
	task  [26]uint32 // the task state segment, of which only a stack for faults is used
)

func startDevices() (clockRate, timerRate uint64) {
	// A fault gets the system stack, as its own may be the trouble.
	const faultStack, ioMap = 9, 25
	task[faultStack], task[ioMap] = memoryEnd, uint32(unsafe.Sizeof(task))<<16
	base := uint64(uintptr(unsafe.Pointer(&task)))
	*at[uint64](segments + taskSegment) = uint64(unsafe.Sizeof(task)-1) | base&0xffffff<<16 | 0x89<<40 | base>>24<<56

	fault, interrupt, spurious := entries()
	for i := range uintptr(faults) {
		gates[i] = gate(fault+i*callSize, 1)
	}
	gates[timerVector], gates[spuriousVector] = gate(interrupt, 0), gate(spurious, 0)
	gates[inputVector] = gates[timerVector]
	base = uint64(uintptr(unsafe.Pointer(&gates)))
	tableRegister = [5]uint16{uint16(unsafe.Sizeof(gates) - 1), uint16(base), uint16(base >> 16)}
	loadTables(&tableRegister)

	// The firmware leaves the old 8254 timer ticking, into the old 8259 controller.
	// Withdraw a tick that is pending there, and let the timer count down once more.
	const oldMask, oldCounter, oldControl, once = 0x21, 0x40, 0x43, 0x10
	out8(oldMask, 0xff)
	out8(oldControl, once)
	out8(oldCounter, 1)

	const masked, enabled, byOne = 1 << 16, 1 << 8, 0b1011
	poke(apicSpurious, enabled|spuriousVector)
	poke(apicLine0, masked) // from the old controller
	poke(apicDivider, byOne)
	poke(apicTimer, timerVector)
	if image.input == deviceInput {
		startInput()
	}
	return measureRates()
}

// startInput leaves the port's queue off, as turning it on would drop a byte that has come already.
func startInput() {
	const eightBits, connectLine, routes = 0b11, 1 << 3, 0x10
	out8(serialFormat, eightBits)
	out8(serialModem, connectLine)
	poke(ioapic, routes+2*serialLine)
	poke(ioapicWindow, inputVector) // to the first CPU, each time that the line rises
}

var tableRegister [5]uint16

// gate returns an interrupt gate, which turns interrupts off. Stack 0 is the running one.
func gate(entry uintptr, stack uint64) [2]uint64 {
	return [2]uint64{uint64(entry)&0xffff | codeSegment<<16 | stack<<32 | 0x8e<<40 | uint64(entry)>>16<<48}
}

// measureRates times the CPU's clock and timer, whose rates depend on the model.
func measureRates() (clockRate, timerRate uint64) {
	poke(hpetControl, 1)
	poke(apicStart, 1<<32-1)
	var known, timer, clock [2]uint64
	for i := range 2 {
		for start := readClock(); readClock()-start < 200_000; {
		}
		known[i], timer[i], clock[i] = uint64(peek(hpetCounter)), uint64(peek(apicCounter)), readClock()
	}
	poke(apicStart, 0)
	femtoseconds := (known[1] - known[0]) * uint64(peek(hpetPeriod))
	return scale(clock[1]-clock[0], 1e15, femtoseconds), scale(timer[0]-timer[1], 1e15, femtoseconds)
}

func startTimer(counts uint32) {
	poke(apicServed, 0) // for a handler that does not call Acknowledge. If it has, this does nothing
	poke(apicStart, counts)
}

func stopTimer() { poke(apicStart, 0) }

// timerLeft returns how far off the timer's interrupt is, which is 0 if it is pending. isSet is false if none is to come.
func timerLeft() (counts uint32, isSet bool) {
	counts = peek(apicCounter)
	if peek(apicPending)&(1<<(timerVector-32)) != 0 {
		return 0, true
	}
	return counts, counts != 0
}

func acknowledge() Source {
	source := Timer
	if image.input == deviceInput && peek(apicServing)&(1<<(inputVector-32)) != 0 {
		source = Input
	}
	poke(apicServed, 0)
	return source
}

// listen lets the port raise its line while it holds a byte.
func listen(on bool) {
	var causes uint8
	if on {
		causes = 1
	}
	out8(serialInterrupts, causes)
}

func getByte() (b byte, ok bool) {
	const received = 1
	if in8(serialStatus)&received == 0 {
		return 0, false
	}
	return in8(serial), true
}

func putByte(b byte) { out8(consolePort, b) }

func powerOff() {
	const sleep = 1 << 13 // in state 0, which is off
	for {
		out16(powerPort, sleep)
	}
}

func (f *fault) wasMasked() bool { return f.status&(1<<9) == 0 }

// classify takes the vector from the code, which is where its entry's call would return.
func (f *fault) classify() string {
	const divide, breakpoint, opcode, stack, protection, page = 0, 3, 6, 12, 13, 14
	first, _, _ := entries()
	switch vector := (f.code-first)/callSize - 1; {
	case vector == divide:
		return badDivision
	case vector == opcode && *at[[2]byte](f.pc) == [2]byte{0x0f, 0x05}: // SYSCALL, which is left off
		return systemCall
	case vector == opcode || vector == breakpoint:
		return illegal
	case vector == page && f.address == f.pc:
		return badJump
	case vector == page:
		return badAddress
	case vector == protection || vector == stack:
		return "general protection: an impossible or misaligned address, or a forbidden instruction"
	default:
		return "exception " + decimal(vector)
	}
}
