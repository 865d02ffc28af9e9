package machine

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/featherweight/featherweight/internal/course/macro"
)

// A listed symbol is one as the assembler's -S flag prints it.
type listed struct {
	Symbol
	text  bool
	bytes []byte
	spans []span // by rising offset
}

// A span begins the bytes that one line of the flat file produced.
type span struct{ offset, line int }

var (
	symbolLine = regexp.MustCompile(`^(\S+) (S[A-Z]+) (.*?)size=(\d+)`)
	spanLine   = regexp.MustCompile(`^\t0x[0-9a-f]+ (\d+) \(.*?:(\d+)\)\t`)
	bytesLine  = regexp.MustCompile(`^\t0x[0-9a-f]+((?: [0-9a-f]{2}){1,16})  `)
)

func parseListing(listing string) ([]*listed, error) {
	var symbols []*listed
	s := new(listed)
	for line := range strings.Lines(listing) {
		if m := symbolLine.FindStringSubmatch(line); m != nil {
			s = &listed{text: strings.HasPrefix(m[2], "STEXT")}
			s.Name, s.Static = strings.TrimPrefix(m[1], "main."), strings.Contains(m[3], "static")
			s.Size, _ = strconv.Atoi(m[4])
			symbols = append(symbols, s)
		} else if m := spanLine.FindStringSubmatch(line); m != nil {
			offset, _ := strconv.Atoi(m[1])
			number, _ := strconv.Atoi(m[2])
			s.spans = append(s.spans, span{offset, number})
		} else if m := bytesLine.FindStringSubmatch(line); m != nil {
			s.bytes, _ = hex.AppendDecode(s.bytes, []byte(strings.ReplaceAll(m[1], " ", "")))
		}
	}
	for _, s := range symbols {
		if s.text && (len(s.bytes) != s.Size || len(s.spans) == 0) {
			return nil, fmt.Errorf("cannot read the assembler's listing of %s: this Go release may be too new", s.Name)
		}
	}
	return symbols, nil
}

// function decodes s, and ties each instruction to the statement in which its
// first byte lies. folders is from kitFolders.
func (p *Program) function(s *listed, folders map[string]string) (*Function, error) {
	statements := p.Source.Statements
	for _, sp := range s.spans {
		if sp.line < 1 || sp.line > len(statements) {
			return nil, fmt.Errorf("the assembler's listing of %s names line %d, which does not exist", s.Name, sp.line)
		}
	}
	labels := map[string]bool{}
	for _, st := range statements[s.spans[0].line:] {
		if st.Tokens[0] == "TEXT" {
			break
		}
		labels[st.Label()] = true
	}

	fn := &Function{Symbol: s.Symbol}
	spans, reached := s.spans, s.spans[0].line
	for offset := 0; offset < len(s.bytes); {
		for len(spans) > 1 && spans[1].offset <= offset {
			spans = spans[1:]
		}
		line := spans[0].line
		in := Instruction{Address: uint64(offset), From: &statements[line-1]}
		size := p.CPU.describe(&in, s.bytes[offset:])
		if size == 0 { // the decoder does not know it, so show what was written
			size = len(s.bytes) - offset
			if len(spans) > 1 {
				size = min(size, spans[1].offset-offset)
			}
			in.GNU, in.Go = in.From.String(), in.From.String()
		}
		in.Bytes = s.bytes[offset : offset+size]
		in.Refers = refers(in.From, labels)
		in.Chain = primitivesOf(in.From, folders)
		for ; reached < line; reached++ {
			if st := &statements[reached]; st.Label() != "" {
				in.Labels = append(in.Labels, st.Label())
				if slices.Contains(st.Chain, "BADGE") {
					in.Badge = &Badge{st, primitivesOf(st, folders)}
				}
			}
		}
		fn.Code = append(fn.Code, in)
		offset += size
	}
	return fn, nil
}

// primitivesOf returns the macros that produced s, in lower case and without those of arch/.
func primitivesOf(s *macro.Statement, folders map[string]string) (chain []string) {
	for _, name := range s.Chain {
		if folders[name] != "arch" && !strings.HasPrefix(name, "BOARD_") {
			chain = append(chain, strings.ToLower(name))
		}
	}
	return chain
}

// describe fills in what code, found at in.Address, begins with, and returns its size.
func (c *CPU) describe(in *Instruction, code []byte) int {
	gnu, goSyntax, size := c.decode(code, in.Address)
	if size > 0 {
		in.GNU, in.Go = strings.TrimSpace(gnu), strings.TrimSpace(goSyntax)
		in.Effect, in.Copies = c.effect(in.GNU), c.copies(in, size)
	}
	return size
}

// refers returns the label or the symbol among the operands of s.
func refers(s *macro.Statement, labels map[string]bool) string {
	for i, t := range s.Tokens[1:] {
		if labels[t] {
			return t
		}
		if t == "SB" {
			operand := s.Tokens[1:max(i, 1)]
			for slices.Contains(operand, ",") {
				operand = operand[1:]
			}
			return strings.NewReplacer("$", "", "<>", "", "·", "").Replace(strings.Join(operand, ""))
		}
	}
	return ""
}
