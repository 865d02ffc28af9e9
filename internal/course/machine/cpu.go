package machine

import (
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"strings"

	"golang.org/x/arch/arm64/arm64asm"
	"golang.org/x/arch/ppc64/ppc64asm"
	"golang.org/x/arch/x86/x86asm"
)

// This file holds all that the tools know of each CPU beyond what the headers,
// the decoders and the GDB stub tell them.

// A CPU is one that the kit's macros support.
type CPU struct {
	Name   string // as GOARCH has it
	Qemu   string // the emulator's command
	SP, PC string // as the GDB stub names them

	// Free matches the stub's names for the general registers that Go does not reserve,
	// and Wide those for the floats and vectors.
	Free, Wide *regexp.Regexp

	// Conditions are the bits of each register of flags that ordinary instructions set.
	Conditions map[string]uint64

	// Mask is the bit that keeps interrupts out.
	Mask Mask

	// Pushed is what the CPU itself puts on the stack at an interrupt, the newest word first.
	Pushed []string

	// text is where a routine is linked. A process can lie there, and a board has spare memory there.
	text uint64

	// decode decodes the instruction at the start of code. size is 0 if it cannot.
	decode func(code []byte, pc uint64) (gnu, goSyntax string, size int)

	// rules match an instruction in GNU syntax. effect.go says what their groups mean.
	rules []*regexp.Regexp

	// implied gives, in the words of the rules, what some instructions do
	// without saying so.
	implied []rewrite

	// copyRules say which words an instruction moves, once spelledOut has made its operands explicit.
	copyRules  []copyRule
	spelledOut []rewrite

	// aliases turn the decoder's name for a register into those that a stub may use.
	aliases []rewrite

	// lowWord matches the decoder's names for the low word of a vector register.
	lowWord *regexp.Regexp
}

// PushedFlags is the word of Pushed that is a copy of the Mask's register.
const PushedFlags = "flags"

// A Mask is the bit of a register that decides whether the CPU takes interrupts.
type Mask struct {
	Register, Name string
	Bit            uint64
	Open           uint64 // the register's Bit while it takes them
	Ones           uint64 // the register's bits that are always set
}

// Shown returns the bits of a register that are worth showing. Of a register of flags, those
// are the conditions and the mask. Its other bits differ between one emulator and the next.
func (c *CPU) Shown(register string) uint64 {
	bits, ok := c.Conditions[register]
	switch {
	case !ok:
		return math.MaxUint64
	case register == c.Mask.Register:
		return bits | c.Mask.Bit | c.Mask.Ones
	}
	return bits
}

// The forms of an address, for copyRules.
const (
	amd64Address   = `(?P<at>[-\w]*)\((?:%(?P<base>\w+))?(?:,%(?P<index>\w+),(?P<scale>\d))?\)`
	arm64Address   = `\[(?P<base>\w+)(?:,#(?P<at>[-\w]+)|,(?P<index>x\w+)(?:,lsl #(?P<shift>\d))?)?\]`
	ppc64leAddress = `(?:(?P<at>-?\d+)\((?P<base>\w+)\)|(?P<base>\w+),(?P<index>r\d+))`
)

// CPUs lists them all.
var CPUs = []*CPU{{
	Name: "amd64", Qemu: "qemu-x86_64", SP: "rsp", PC: "rip", text: 0x1001_1000,
	Free:       regexp.MustCompile(`^r([a-d]x|[sd]i|bp|[89]|1[0-35])$`),
	Wide:       regexp.MustCompile(`^xmm\d+$`),
	Conditions: map[string]uint64{"eflags": 0xcd5},
	Mask:       Mask{Register: "eflags", Name: "IF", Bit: 1 << 9, Open: 1 << 9, Ones: 1 << 1},
	Pushed:     []string{"interrupted address", "code segment", PushedFlags, "interrupted SP", "stack segment"},
	decode: func(code []byte, pc uint64) (string, string, int) {
		in, err := x86asm.Decode(code, 64)
		if err != nil || in.Op == 0 {
			return "", "", 0
		}
		return x86asm.GNUSyntax(in, pc, nil), x86asm.GoSyntax(in, pc, nil), in.Len
	},
	rules: patterns(
		`^(?:lea (?P<add>\S+)\(%rsp\)|add \$(?P<add>\w+)|sub \$(?P<sub>\w+)),%rsp$`,
		`^(?P<switch>mov|xchg) \S+,%rsp$`,
		`^mov %(?P<word>r\w+),(?P<at>[-\w]*)\(%rsp\)$`,
		`^(?P<call>call)`,
		`\[(?:store (?P<word>\w*), )?move (?P<add>-?8)\]$`,
	),
	implied: rewrites(
		`^push %(\w+)$`, "$0 [store $1, move -8]",
		`^(push|call).*[^\]]$`, "$0 [store , move -8]",
		`^(pop|ret)q?\b.*`, "$0 [move 8]",
	),
	copyRules: []copyRule{
		copying(between, 0, `^(nop|prefetch)`),
		copying(between, 1, `^(?:mov %(?P<from>\w+)|lea \S+),%(?P<to>\w+)$`),
		copying(store, 2, `^v?mov(?:[au]p|dq)\w %\w+,`+amd64Address+`$`),
		copying(store, 1, `^mov %(?P<from>\w+),`+amd64Address+`$`),
		copying(store, 1, `^(?:v?mov|set|pop|f?xsave|fi?st|v?stmxcsr)\w* (?:[^(]*[,:])?`+amd64Address+`$`),
		copying(load, 5, `^iretq `+amd64Address),
		copying(load, 2, `^v?mov(?:[au]p|dq)\w `+amd64Address),
		copying(load, 1, `^mov `+amd64Address+`,%(?P<to>\w+)$`),
		copying(load, 1, amd64Address),
	},
	spelledOut: rewrites(
		`^push (%\w+)$`, "mov $1,-8(%rsp)",
		`^pop (%\w+)$`, "mov (%rsp),$1",
		`^(i?ret|popf?)q?\b.*`, "${1}q (%rsp),",
	),
}, {
	Name: "arm64", Qemu: "qemu-aarch64", SP: "sp", PC: "pc", text: 0x5001_1000,
	Free:       regexp.MustCompile(`^x(1?\d|2[0-79]|30)$`),
	Wide:       regexp.MustCompile(`^[vz]\d+$`),
	Conditions: map[string]uint64{"cpsr": 0xf000_0000},
	Mask:       Mask{Register: "cpsr", Name: "I", Bit: 1 << 7},
	decode: func(code []byte, pc uint64) (string, string, int) {
		in, err := arm64asm.Decode(code)
		if err != nil {
			return "", "", 0
		}
		gnu := arm64asm.GNUSyntax(in)
		for _, arg := range in.Args { // show where a branch leads, as the other decoders do
			if rel, ok := arg.(arm64asm.PCRel); ok && in.Op != arm64asm.ADRP {
				gnu = strings.Replace(gnu, rel.String(), fmt.Sprintf("%#x", pc+uint64(rel)), 1)
			}
		}
		return gnu, arm64asm.GoSyntax(in, pc, nil, nil), 4
	},
	rules: patterns(
		`^(?:add sp, sp, #(?P<add>\w+)|sub sp, sp, #(?P<sub>\w+))$`,
		`\[sp,#(?P<add>[-\w]+)\]!$|\[sp\],#(?P<add>[-\w]+)$`,
		`^(?P<switch>mov) sp,`,
		`^stu?[rp] (?P<word>[xd]\w+), (?:(?P<word>[xd]\w+), )?\[sp(?:,#(?P<at>[-\w]+)\]|\]|,#[-\w]+\]!)$`,
		`^(?P<call>blr?) `,
	),
	copyRules: []copyRule{
		copying(between, 1, `^mov (?P<to>\w+), (?P<from>\w+)$`),
		copying(between, 1, `^(?:add|sub) (?P<to>\w+),`),
		copying(store, 4, `^stp q.* `+arm64Address),
		copying(store, 2, `^(?:stp (?P<from>[xd]\w+), (?P<from>\w+)|stu?r q\w+), `+arm64Address),
		copying(store, 1, `^st(?:[ul]?r (?P<from>\w+),|.*) `+arm64Address),
		copying(load, 4, `^ldp q.* `+arm64Address),
		copying(load, 2, `^(?:ldp (?P<to>[xd]\w+), (?P<to>\w+)|ldu?r q\w+), `+arm64Address),
		copying(load, 1, `^ld(?:[ua]?r (?P<to>\w+),|.*) `+arm64Address),
	},
	aliases: rewrites(`^[bhsdqv](\d+)$`, "v$1 z$1"),
	lowWord: regexp.MustCompile(`^[bhsd]\d+$`),
}, {
	Name: "ppc64le", Qemu: "qemu-ppc64le", SP: "r1", PC: "pc", text: 0x1001_1000,
	Free:       regexp.MustCompile(`^(r([3-9]|1[0-24-9]|2\d|31)|lr|ctr)$`),
	Wide:       regexp.MustCompile(`^(f|vr)\d+$`),
	Conditions: map[string]uint64{"cr": 0xffff_ffff, "xer": 0xe00c_0000},
	Mask:       Mask{Register: "msr", Name: "EE", Bit: 1 << 15, Open: 1 << 15},
	decode: func(code []byte, pc uint64) (string, string, int) {
		in, err := ppc64asm.Decode(code, binary.LittleEndian)
		if err != nil || in.Op == 0 {
			return "", "", 0
		}
		return ppc64asm.GNUSyntax(in, pc), ppc64asm.GoSyntax(in, pc, nil), in.Len
	},
	rules: patterns(
		`^addi r1,r1,(?P<add>\S+)$`,
		`^stdu (?P<word>\w+),(?P<add>\S+)\(r1\)$`,
		`^(?P<switch>or|mr|ld) r1,`,
		`^stf?d (?P<word>\w+),(?P<at>\S+)\(r1\)$`,
		`^stvx (?P<vector>\w+),(?:r1,(?P<index>\w+)|(?P<index>\w+),r1)$`,
		`^mf(?P<fetch>cr|lr) `,
		`^(?P<call>bl|bctrl|blrl)\b`,
	),
	copyRules: []copyRule{
		copying(between, 1, `^(?:mr|or) (?P<to>\w+),(?P<from>\w+)`),
		copying(between, 1, `^addi (?P<to>\w+),`),
		copying(store, 2, `^st(?:vx|xv\w*) \w+,`+ppc64leAddress+`$`),
		copying(store, 1, `^st(?:du?x? (?P<from>\w+)|[bhwf]\w* \w+),`+ppc64leAddress+`$`),
		copying(load, 2, `^l(?:vx|xv\w*) \w+,`+ppc64leAddress+`$`),
		copying(load, 1, `^l(?:du?x? (?P<to>\w+)|[bhwdf]\w* \w+),`+ppc64leAddress),
	},
	aliases: rewrites(`^v(\d+)$`, "vr$1"),
}}
