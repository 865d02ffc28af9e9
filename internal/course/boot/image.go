package boot

import (
	"bytes"
	"cmp"
	"debug/elf"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// An Image is a program that is ready to boot. Its methods may be called side by side.
type Image struct {
	// ELF is the program as it was linked. Its symbols have the image's addresses.
	ELF []byte

	// Jumps are those that the image has at the entry of a function.
	Jumps []Jump

	machine   *machine
	sources   sources
	own       []string // how the names of the program's own functions begin
	flat      []byte   // what the loader puts at machine.base
	symbols   map[string]uint64
	functions []elf.Symbol // by address
}

// A Jump leads from one function to another, which so takes its place.
type Jump struct {
	From, To string
	Refusal  bool // To stops the machine
}

// The layout of arch/board's variables links and image, in the format that this package knows.
const (
	format = 2

	linksFormat, linksChecked, linksStandIns, linksRefusals, linksBorrowed, linksLocated = 0, 8, 16, 24, 32, 40
	imageZeroed, imageHeap, imageSeed, imageMark, imageStoppedAt                         = 0, 8, 16, 24, 32
	imageInput, imageScript, imageScriptSize                                             = 40, 48, 56
)

func newImage(m *machine, file []byte, packages []listed) (*Image, error) {
	program, err := elf.NewFile(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	im := &Image{ELF: file, machine: m, sources: sourcesOf(packages), own: []string{"main."}, symbols: map[string]uint64{}}
	for _, p := range packages {
		if !p.Standard && p.Module.Path != kit {
			im.own = append(im.own, p.ImportPath+".")
		}
	}
	symbols, err := program.Symbols()
	if err != nil {
		return nil, err
	}
	for _, s := range symbols {
		im.symbols[s.Name] = s.Value
		if elf.ST_TYPE(s.Info) == elf.STT_FUNC && s.Size > 0 {
			im.functions = append(im.functions, s)
		}
	}
	slices.SortFunc(im.functions, func(a, b elf.Symbol) int { return cmp.Compare(a.Value, b.Value) })

	zeroed, end, err := im.layOut(program)
	if err != nil {
		return nil, err
	}
	links := im.symbols[boardPackage+".links"]
	if links == 0 || im.word(links+linksFormat) != format {
		return nil, errors.New("the program's release of the kit needs another feather: install that release's")
	}
	if im.word(links+linksChecked) == 0 {
		return nil, errors.New("the kit has not been checked against this release of Go: set GOTOOLCHAIN to one that docs/boot.md names")
	}
	if err := im.link(links); err != nil {
		return nil, err
	}
	im.startKernelFirst(symbols, packages)
	le.PutUint64(im.setting(im.flat, imageZeroed), zeroed)
	le.PutUint64(im.setting(im.flat, imageScript), (end+0xfff)&^0xfff)
	m.header(im, im.symbols["featherweightStart"])
	return im, nil
}

// layOut copies the program's segments to their addresses. It returns where the
// variables that begin as zero, which come last, begin and end.
func (im *Image) layOut(program *elf.File) (zeroed, end uint64, err error) {
	m := im.machine
	segments := slices.DeleteFunc(slices.Clone(program.Progs), func(p *elf.Prog) bool { return p.Type != elf.PT_LOAD })
	for _, p := range segments {
		zeroed, end = (p.Vaddr+p.Filesz+7)&^7, p.Vaddr+p.Memsz
	}
	switch {
	case zeroed-m.base > m.maxFile:
		return 0, 0, fmt.Errorf("the program's code and data take %d KiB, and the loader for %s takes at most %d", (zeroed-m.base)>>10, m.cpu, m.maxFile>>10)
	case end-m.base > maxProgram:
		return 0, 0, fmt.Errorf("the program and its variables take %d MiB, and may take at most %d", (end-m.base)>>20, maxProgram>>20)
	}
	im.flat = make([]byte, zeroed-m.base)
	for _, p := range segments {
		if _, err := p.ReadAt(im.at(p.Vaddr)[:p.Filesz], 0); err != nil {
			return 0, 0, err
		}
	}
	return zeroed, end, nil
}

func (im *Image) at(address uint64) []byte   { return im.flat[address-im.machine.base:] }
func (im *Image) word(address uint64) uint64 { return le.Uint64(im.at(address)) }

// setting returns a field of the board's variable image, in flat or a copy of it.
func (im *Image) setting(flat []byte, field uint64) []byte {
	return flat[im.symbols[boardPackage+".image"]+field-im.machine.base:][:8]
}

// A link is an unhosted.Link.
type link struct {
	names []string // those of its symbols that the program has
	text  string
	local uint64 // the interface's data word
}

// readLinks reads the slice to which the word at address points.
func (im *Image) readLinks(address uint64) (links []link) {
	const size = 32 // a string and an interface
	slice := im.word(address)
	for i := range im.word(slice + 8) {
		at := im.word(slice) + i*size
		l := link{text: string(im.at(im.word(at))[:im.word(at+8)]), local: im.word(at + 24)}
		for name := range strings.FieldsSeq(l.text) {
			if prefix, isPattern := strings.CutSuffix(name, "*"); isPattern {
				for _, f := range im.functions {
					if strings.HasPrefix(f.Name, prefix) {
						l.names = append(l.names, f.Name)
					}
				}
			} else if im.symbols[name] != 0 {
				l.names = append(l.names, name)
			} else if im.symbols[name+onStack] != 0 {
				l.names = append(l.names, name+onStack)
			}
		}
		links = append(links, l)
	}
	return links
}

// onStack ends the name of a function that takes its arguments on the stack, as assembly does.
const onStack = ".abi0"

// link ties the board to the runtime. A function that the linker has dropped needs no stand-in.
func (im *Image) link(links uint64) error {
	tables := []uint64{links + linksStandIns, links + linksRefusals, links + linksBorrowed}
	if more := im.symbols[boardPackage+".huntLinks"]; more != 0 {
		tables = append(tables, more) // whose jumps overwrite those before
	}
	for _, table := range tables {
		for _, l := range im.readLinks(table) {
			local := im.FunctionAt(im.word(l.local)) // a func value points to the address of its code
			if table == links+linksBorrowed {
				if len(l.names) != 1 {
					return fmt.Errorf("the board needs one of %s, and this Go runtime has %d", l.text, len(l.names))
				}
				im.Jumps = append(im.Jumps, Jump{From: local, To: l.names[0]})
				continue
			}
			for _, name := range l.names {
				j := Jump{name, local, table == links+linksRefusals}
				if strings.HasSuffix(name, onStack) {
					j.To += onStack
				}
				im.Jumps = append(im.Jumps, j)
			}
		}
	}
	for _, j := range im.Jumps {
		from, to := im.symbols[j.From], im.symbols[j.To]
		if from == 0 || to == 0 {
			return fmt.Errorf("the board cannot lead %s to %s, as the program lacks one of them", j.From, j.To)
		}
		copy(im.at(from), im.machine.jump(from, to))
	}
	for _, l := range im.readLinks(links + linksLocated) {
		if len(l.names) != 1 {
			return fmt.Errorf("the board needs %s, which this Go runtime lacks", l.text)
		}
		le.PutUint64(im.at(l.local), im.symbols[l.names[0]])
	}
	return nil
}

// startKernelFirst moves the initializers of the kernel, and of all below it, before the others. Go orders
// packages by their names where neither imports the other, and any may start a goroutine or wait for one.
func (im *Image) startKernelFirst(symbols []elf.Symbol, packages []listed) {
	early := map[uint64]bool{}
	var mark func(name string)
	marked := map[string]bool{}
	mark = func(name string) {
		name, _, _ = strings.Cut(name, " [")
		i := slices.IndexFunc(packages, func(p listed) bool { return p.ImportPath == name })
		if i >= 0 && !marked[name] {
			marked[name], early[im.symbols[symbolPrefix(name)+"..inittask"]] = true, true
			for _, below := range packages[i].Deps {
				mark(below)
			}
		}
	}
	for _, name := range []string{kernelPackage, kernelPackage + "/goroutine", kit + "/internal/course/hunt/guest"} {
		mark(name)
	}

	// The linker's list has the address of each package's own list.
	for _, s := range symbols {
		if s.Name != "go:main.inittasks" {
			continue
		}
		var first, rest []byte
		for task := range slices.Chunk(im.at(s.Value)[:s.Size], 8) {
			if early[le.Uint64(task)] {
				first = append(first, task...)
			} else {
				rest = append(rest, task...)
			}
		}
		copy(im.at(s.Value), append(first, rest...))
	}
}

// Locate returns a text from the machine with the paths that its files have on this computer.
func (im *Image) Locate(text string) string { return im.sources.locate(text) }

// Symbol returns the address of a function or a variable, such as main.main, or 0 if there is none.
func (im *Image) Symbol(name string) uint64 {
	return cmp.Or(im.symbols[name], im.symbols[name+onStack])
}

// FunctionAt returns the name of the function that holds address, or "".
func (im *Image) FunctionAt(address uint64) string {
	i, _ := slices.BinarySearchFunc(im.functions, address+1, func(f elf.Symbol, a uint64) int { return cmp.Compare(f.Value, a) })
	if i == 0 || address >= im.functions[i-1].Value+im.functions[i-1].Size {
		return ""
	}
	return im.functions[i-1].Name
}

// Bytes returns the file that the machine's loader takes, for a run with o's seed and input.
func (im *Image) Bytes(o Options) ([]byte, error) {
	flat, err := im.bytes(o)
	if most := im.machine.maxPart; most != 0 && len(flat) > most {
		return nil, fmt.Errorf("the image takes %d KiB, and one file for %s may take %d: let feather boot run it", len(flat)>>10, im.machine.cpu, most>>10)
	}
	return flat, err
}

func (im *Image) bytes(o Options) ([]byte, error) {
	var script []byte
	if im.inputOf(o) == scriptedInput {
		script = o.Input
	}
	switch room := min(MaxInput, int(im.machine.maxFile)-len(im.flat)); {
	case o.Stdin != nil && o.Input != nil:
		return nil, errors.New("a run takes Stdin or Input, and not both")
	case len(script) > room:
		return nil, fmt.Errorf("the input has %d bytes, and this image has room for %d", len(script), room)
	}
	flat := slices.Concat(im.flat, script)
	for name, value := range o.Variables {
		offset := im.symbols[name] - im.machine.base
		if im.symbols[name] == 0 || offset+uint64(len(value)) > uint64(len(im.flat)) {
			return nil, fmt.Errorf("the image has no bytes for a variable %s", name)
		}
		copy(flat[offset:], value)
	}
	le.PutUint64(im.setting(flat, imageSeed), o.Seed)
	le.PutUint64(im.setting(flat, imageInput), im.inputOf(o))
	le.PutUint64(im.setting(flat, imageScriptSize), uint64(len(script)))
	le.PutUint64(im.setting(flat, imageHeap), le.Uint64(im.setting(flat, imageScript))+uint64(len(script)+0xfff)&^0xfff)
	return flat, nil
}

// Command returns the command line that boots those bytes from file.
func (im *Image) Command(file string, o Options) []string {
	return append([]string{im.machine.qemu}, im.machine.arguments(file, im.inputOf(o) == deviceInput)...)
}
