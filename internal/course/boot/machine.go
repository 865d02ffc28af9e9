package boot

import (
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/featherweight/featherweight/internal/course/qemu"
)

// A machine is what QEMU and its loader need to know of one of arch/board's machines.
type machine struct {
	cpu, qemu              string
	debian                 string   // the package that has qemu
	options                []string // the last takes the image's file
	output, inputAndOutput []string // the options that give the console QEMU's standard streams
	pc                     string   // as the GDB stub names it

	base    uint64 // where the loader puts the image
	text    uint64 // where its code begins. The board builds its tables below
	maxFile uint64 // the most that an image may take
	maxPart int    // if not zero, the most that the loader takes. The rest must come from a second file

	// jump returns an instruction that, at from, leads to to.
	jump func(from, to uint64) []byte

	// header makes the loader find start.
	header func(im *Image, start uint64)
}

const (
	memorySize = 1 << 30
	maxProgram = memorySize / 2 // with all of its variables
)

var le = binary.LittleEndian

var serial = []string{"-serial", "stdio"}

var machines = []*machine{{
	cpu: "amd64", qemu: "qemu-system-x86_64", debian: "qemu-system-x86", pc: "rip",
	// QEMU before 7.2 leaves out AVX and FMA.
	options: []string{"-machine", "pc", "-cpu", "qemu64,+ssse3,+sse4.1,+sse4.2,+popcnt,+xsave,+xsaveopt,+avx,+fma", "-kernel"},
	output:  []string{"-debugcon", "stdio"},
	// Two devices share the streams. The input goes to the one that is named last.
	inputAndOutput: []string{"-chardev", "stdio,id=console,mux=on", "-device", "isa-debugcon,chardev=console", "-device", "isa-serial,chardev=console"},
	base:           0x200000, text: 0x211000, maxFile: maxProgram,
	jump: func(from, to uint64) []byte { return le.AppendUint32([]byte{0xe9}, uint32(to-from-5)) },
	header: func(im *Image, start uint64) {
		// Multiboot's header, in the form that gives the addresses.
		magic, flags, base := uint32(0x1badb002), uint32(1<<16), uint32(im.machine.base)
		for i, word := range []uint32{magic, flags, -magic - flags, base, base, 0, 0, uint32(start)} {
			le.PutUint32(im.flat[4*i:], word)
		}
	},
}, {
	cpu: "arm64", qemu: "qemu-system-aarch64", debian: "qemu-system-arm", pc: "pc",
	// At a breakpoint QEMU's clock skips to the next event. While a tick is pending that would
	// be the end of time, and QEMU would hang. The balloon does nothing but give it one each second.
	options: []string{"-machine", "virt,gic-version=2", "-cpu", "cortex-a72",
		"-device", "virtio-balloon-device,guest-stats-polling-interval=1", "-kernel"},
	output: serial, inputAndOutput: serial,
	base: 0x40080000, text: 0x40091000, maxFile: 100 << 20, // the device tree comes after
	jump: func(from, to uint64) []byte { return le.AppendUint32(nil, 5<<26|uint32(to-from)>>2&(1<<26-1)) },
	header: func(im *Image, start uint64) {
		copy(im.flat, im.machine.jump(im.machine.base, start))
	},
}, {
	cpu: "ppc64le", qemu: "qemu-system-ppc64", debian: "qemu-system-ppc", pc: "pc",
	// The capabilities are defences that an emulated CPU lacks. QEMU would warn of each.
	options: []string{"-machine", "pseries,cap-cfpc=broken,cap-sbbc=broken,cap-ibs=broken,cap-ccf-assist=off",
		"-cpu", "power9", "-bios"},
	output: serial, inputAndOutput: serial,
	base: 0, text: 0x31000, maxFile: 32 << 20, maxPart: 4 << 20, // a jump reaches no further, and firmware is no larger
	jump: func(from, to uint64) []byte { return le.AppendUint32(nil, 18<<26|uint32(to-from)&(1<<26-4)) },
	header: func(im *Image, start uint64) {
		const reset, words = 0x100, 16 // where the CPU begins, big-endian
		for i := range uint64(words) {
			binary.BigEndian.PutUint32(im.flat[reset+4*i:], le.Uint32(im.flat[start+4*i:]))
		}
	},
}}

// CPUs returns the names of those that have a board.
func CPUs() (names []string) {
	for _, m := range machines {
		names = append(names, m.cpu)
	}
	return names
}

func findMachine(cpu string) (*machine, error) {
	if i := slices.Index(CPUs(), cpu); i >= 0 {
		return machines[i], nil
	}
	return nil, fmt.Errorf("no board has the CPU %q: choose from %s", cpu, strings.Join(CPUs(), ", "))
}

// arguments returns those that make QEMU boot file. With icount, the machine's
// clock counts instructions, and so every run is the same. An idle machine skips
// ahead to its next interrupt. But one with live input waits for that in real time,
// or it would keep the host busy until a key is pressed.
func (m *machine) arguments(file string, liveInput bool) []string {
	clock, console := "shift=4,sleep=off", m.output
	if liveInput {
		clock, console = "shift=4,sleep=on", m.inputAndOutput
	}
	return slices.Concat([]string{
		"-no-user-config", "-nodefaults", "-no-reboot", "-display", "none", "-m", "1G",
		"-accel", "tcg", "-icount", clock, "-rtc", "clock=vm,base=2000-01-01",
	}, console, m.options, []string{file})
}

// FindQemu returns the path of the emulator for cpu, or says what to install.
func FindQemu(cpu string) (string, error) {
	m, err := findMachine(cpu)
	if err != nil {
		return "", err
	}
	candidates, install := []string{m.qemu}, "on Debian or Ubuntu: sudo apt-get install "+m.debian
	switch runtime.GOOS {
	case "darwin":
		install = "brew install qemu"
	case "windows": // whose installer leaves the PATH alone
		candidates = append(candidates, filepath.Join(os.Getenv("ProgramFiles"), "qemu", m.qemu))
		install = "from https://www.qemu.org/download/"
	}
	for _, name := range candidates {
		if path, err := exec.LookPath(name); err == nil {
			if err := qemu.Check(path); err != nil {
				return "", err
			}
			return filepath.Abs(path)
		}
	}
	return "", fmt.Errorf("%s is not on the PATH: install QEMU (%s)", m.qemu, install)
}
