//go:build featherweight_board

package board

import (
	"math/bits"
	"strconv"
	"unsafe"
)

// QEMU's machine pseries, with a POWER9. The image is its firmware, at address 0.
// A hypervisor has the console, and the CPU has the timer.
const (
	memoryStart = 0x1000 // nothing below is mapped, so a nil pointer faults
	memoryEnd   = 1 << 30

	// The image leaves these empty: a root of 64 KiB, three more levels, and the table of processes.
	pageTables   = 0x10000
	processTable = pageTables + 0x13000

	deviceVector, timerVector = 0x500, 0x900

	consoleLine = 0x1100 // as the interrupt controller, an XICS, numbers it
)

// The hypervisor's calls, from the platform's specification, LoPAR.
const (
	hypercallBusy                    = 1
	hypercallLongBusy, longBusyKinds = 9900, 6

	getCharacters   = 0x54
	putCharacters   = 0x58
	endInterrupt    = 0x64
	setPriority     = 0x68 // of the CPU. Only a lower number interrupts it
	interruptCPU    = 0x6c
	takeInterrupt   = 0x74
	cede            = 0xe0
	setMode         = 0x31c
	useProcessTable = 0x37c
	callFirmware    = 0xf000 // QEMU's own
)

func hypercall(number, a, b, c, d uintptr) (status, x, y, z uintptr)
func entries() (fault, interrupt uintptr)
func publishCode(address uintptr)
func startTranslation()
func resetFloats()
func startTimer(counts uint32)
func readTimer() int32

// insist repeats a hypercall for as long as the hypervisor is busy, and returns its results.
// If the hypervisor refuses, the machine stops.
func insist(number, a, b, c uintptr) (x, y, z uintptr) {
	for {
		status, x, y, z := hypercall(number, a, b, c, 0)
		if status == 0 {
			return x, y, z
		}
		if status != hypercallBusy && status-hypercallLongBusy >= longBusyKinds {
			refused(number, int64(status))
		}
	}
}

// refused does the work of Fail, which needs a heap and a runtime that may not have started.
func refused(number uintptr, status int64) {
	if number != putCharacters { // or there is no way to say it
		announce(verdictFailed)
		text := append(make([]byte, 0, 128), "fault: the hypervisor or its firmware has refused call 0x"...)
		text = append(strconv.AppendUint(text, uint64(number), 16), ", with status "...)
		for _, b := range append(strconv.AppendInt(text, status, 10), '\n') {
			putByte(b)
		}
	}
	powerOff()
}

func startDevices() (clockRate, timerRate uint64) {
	resetFloats()

	const littleEndian, ofInterrupts = 1, 4
	insist(setMode, littleEndian, ofInterrupts, 0)

	// An interrupt goes to its vector, a fixed address, with translation off.
	// The code there loads R3 with the vector, and jumps.
	const loadR3, jump = 14<<26 | 3<<21, 18<<26 | 2
	fault, interrupt := entries()
	for vector := uintptr(0x200); vector < memoryStart; vector += 0x20 {
		code := [2]uint32{loadR3 | uint32(vector), jump | uint32(fault)}
		if vector == timerVector || vector == deviceVector {
			code[0] = jump | uint32(interrupt)
		}
		*at[[2]uint32](vector) = code
		publishCode(vector)
	}
	mapMemory()

	stopTimer()
	if image.input == deviceInput {
		const routeLine, firstCPU = 0x200a, 0
		if status := firmware(routeLine, consoleLine, firstCPU, inputPriority); status != 0 {
			refused(routeLine, int64(status))
		}
	}
	return 512_000_000, 512_000_000 // on every such machine
}

// stopTimer does the next best thing. The timer cannot be stopped, so a spurious interrupt comes in four seconds.
func stopTimer() { startTimer(1<<31 - 16) }

// timerLeft takes a timer that is further off than SetTimer allows for one that was stopped.
func timerLeft() (counts uint32, isSet bool) {
	counts = uint32(max(readTimer(), 0))
	return counts, counts <= timerCounts(longestTimer)+2
}

// The controller's priorities.
const mostUrgent, inputPriority, leastUrgent = 0, 5, 0xff

func acknowledge() Source {
	if readTimer() <= 0 {
		stopTimer()
		return Timer
	}
	if image.input != deviceInput {
		return Timer
	}
	taken, _, _ := insist(takeInterrupt, 0, 0, 0)
	if line := taken & (1<<24 - 1); line == 0 {
		return Timer
	}
	insist(interruptCPU, 0, leastUrgent, 0) // which withdraws that of listen
	insist(endInterrupt, taken, 0, 0)
	return Input
}

// The hypervisor hands over up to 16 bytes at a time. They wait here.
var (
	received [16]byte
	unread   []byte
)

func inputWaits() bool {
	if len(unread) == 0 {
		n, first, second := insist(getCharacters, 0, 0, 0)
		for i := range 8 {
			received[i], received[8+i] = byte(first>>(56-8*i)), byte(second>>(56-8*i))
		}
		unread = received[:n]
	}
	return len(unread) > 0
}

// listen lets the console interrupt. That does so only when a byte comes and it has
// no other. So while some are waiting, the CPU sends an interrupt to itself.
func listen(on bool) {
	cpuPriority, ownPriority := uintptr(mostUrgent), uintptr(leastUrgent)
	if on {
		cpuPriority = leastUrgent
		if inputWaits() {
			ownPriority = inputPriority
		}
	}
	insist(interruptCPU, 0, ownPriority, 0)
	insist(setPriority, cpuPriority, 0, 0)
}

func getByte() (b byte, ok bool) {
	if !inputWaits() {
		return 0, false
	}
	b, unread = unread[0], unread[1:]
	return b, true
}

// mapMemory maps memory at its own address, in a radix tree. Its entries are big-endian.
func mapMemory() {
	const (
		table = 1<<63 | 9                      // of 9 bits
		leaf  = 3<<62 | 0x180 | 0b1111         // referenced and changed; privileged, to read, write and execute
		root  = 2<<61 | 5<<5 | pageTables | 13 // 52-bit addresses, of which it takes 13

		gigabytes, megabytes, pages = pageTables + 0x10000, pageTables + 0x11000, pageTables + 0x12000
	)
	set := func(table, index uintptr, entry uint64) { *at[uint64](table + 8*index) = bits.ReverseBytes64(entry) }
	set(processTable, 0, root)
	set(pageTables, 0, table|gigabytes)
	set(gigabytes, 0, table|megabytes)
	set(megabytes, 0, table|pages)
	for i := uintptr(1); i < 512; i++ {
		set(megabytes, i, leaf|uint64(i)<<21)
		set(pages, i, leaf|uint64(i)<<12)
	}
	const newRadixTable = 0x1c // without the right to use tlbie, which a hypervisor may refuse
	insist(useProcessTable, newRadixTable, processTable, 0)
	startTranslation()
}

func putByte(b byte) { insist(putCharacters, 0, 1, uintptr(b)<<56) }

// firmwareCall holds a call's number, its counts of arguments and of results, and then those. The words are big-endian.
var firmwareCall [8]uint32

// firmware makes a call of RTAS, the firmware's interface, and returns its status.
func firmware(number uint32, arguments ...uint32) int32 {
	words := append(append(firmwareCall[:0], number, uint32(len(arguments)), 1), arguments...)
	for i, word := range words {
		words[i] = bits.ReverseBytes32(word)
	}
	if status, _, _, _ := hypercall(callFirmware, uintptr(unsafe.Pointer(&firmwareCall)), 0, 0, 0); status != 0 {
		return int32(status)
	}
	return int32(bits.ReverseBytes32(firmwareCall[len(words)]))
}

func powerOff() {
	const turnOff = 0x2003
	for {
		firmware(turnOff, 0, 0)
	}
}

func (f *fault) wasMasked() bool { return f.status&0x8000 == 0 }

// classify takes the code for the vector.
func (f *fault) classify() string {
	const data, dataSegment, fetch, fetchSegment, alignment, program, call, emulation = 0x300, 0x380, 0x400, 0x480, 0x600, 0x700, 0xc00, 0xe40
	switch f.code {
	case data, dataSegment, alignment:
		return badAddress
	case fetch, fetchSegment:
		return badJump
	case program, emulation:
		return illegal
	case call:
		f.pc -= 4 // the CPU gives the next instruction
		return systemCall
	default:
		return "interrupt " + hex(f.code)
	}
}
