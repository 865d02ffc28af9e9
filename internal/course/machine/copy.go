package machine

import "regexp"

// A Copy is a word that an instruction moves. From is the zero Place if the
// instruction computes the word, and To is if it only looks at it.
type Copy struct{ From, To Place }

// A Place is a register, or the word of memory at Base + Index*Scale + Offset.
// Base and Index are registers, with their values from before the instruction.
type Place struct {
	Register string

	InMemory      bool
	Base, Index   string
	Scale, Offset int
}

// A direction says which way an instruction's words go.
type direction int

const (
	between direction = iota // registers
	load
	store
)

// A copyRule matches instructions in GNU syntax that move so many words. Its
// groups from and to are registers, and base, index, scale, shift and at give an address.
type copyRule struct {
	direction direction
	words     int
	pattern   *regexp.Regexp
}

func copying(d direction, words int, pattern string) copyRule {
	return copyRule{d, words, regexp.MustCompile(pattern)}
}

// copies applies the first rule that matches in, which is size bytes long.
func (c *CPU) copies(in *Instruction, size int) (all []Copy) {
	text := apply(c.spelledOut, in.GNU)
	for _, rule := range c.copyRules {
		match := rule.pattern.FindStringSubmatch(text)
		if match == nil {
			continue
		}
		groups := map[string][]string{}
		for i, name := range rule.pattern.SubexpNames() {
			if match[i] != "" {
				groups[name] = append(groups[name], match[i])
			}
		}
		group := func(name string, i int) string {
			if i >= len(groups[name]) {
				return ""
			}
			return groups[name][i]
		}
		memory := Place{
			InMemory: true, Base: group("base", 0), Index: group("index", 0),
			Scale: max(number(group("scale", 0)), 1) << number(group("shift", 0)), Offset: number(group("at", 0)),
		}
		if memory.Base == c.PC { // which by then leads to the next instruction
			memory.Offset += size
		}
		for i := range rule.words {
			word := Copy{Place{Register: group("from", i)}, Place{Register: group("to", i)}}
			switch rule.direction {
			case load:
				word.From = memory
			case store:
				word.To = memory
			}
			all = append(all, word)
			memory.Offset += WordSize
		}
		break
	}
	return all
}
