package machine

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func placeText(p Place) string {
	switch {
	case !p.InMemory:
		return p.Register
	case p.Index != "":
		return fmt.Sprintf("[%s+%s*%d%+d]", p.Base, p.Index, p.Scale, p.Offset)
	}
	return fmt.Sprintf("[%s%+d]", p.Base, p.Offset)
}

// The rules read the decoder's text, so each case goes through the assembler and the decoder.
func TestAnInstructionsCopiesAreDecoded(t *testing.T) {
	for cpu, cases := range [][][2]string{{
		{"MOVQ AX, BX", "rax>rbx"},
		{"MOVQ -8(AX)(CX*8), BX", "[rax+rcx*8-8]>rbx"},
		{"MOVQ BX, 16(SP)", "rbx>[rsp+16]"},
		{"MOVQ $1, (AX)", ">[rax+0]"},
		{"MOVB CX, 1(AX)", "cl>[rax+1]"},
		{"LEAQ 8(AX), BX", ">rbx"},
		{"LEAL 8(AX), BX", ">ebx"},
		{"ADDQ (AX), BX", "[rax+0]>"},
		{"CMPQ (AX), $1", "[rax+0]>"},
		{"MOVBQZX (AX), BX", "[rax+0]>"},
		{"MOVUPS (AX), X1", "[rax+0]> [rax+8]>"},
		{"MOVOU X1, (AX)", ">[rax+0] >[rax+8]"},
		{"PUSHQ_SCRATCH", "rax>[rsp-8]"},
		{"POPQ_SCRATCH", "[rsp+0]>rax"},
		{"CALL (AX)", "[rax+0]>"},
		{"RET", "[rsp+0]>"},
		{"IRETQ", "[rsp+0]> [rsp+8]> [rsp+16]> [rsp+24]> [rsp+32]>"},
	}, {
		{"MOVD RSP, R1", "sp>x1"},
		{"MOVD (R0)(R1<<3), R2", "[x0+x1*8+0]>x2"},
		{"MOVD -8(R0), R2", "[x0-8]>x2"},
		{"MOVD.P 16(RSP), R2", "[sp+0]>x2"},
		{"MOVD.W R2, -16(RSP)", "x2>[sp-16]"},
		{"LDP 16(R0), (R1, R2)", "[x0+16]>x1 [x0+24]>x2"},
		{"STP (R1, R2), (R0)", "x1>[x0+0] x2>[x0+8]"},
		{"MOVBU 1(R0), R1", "[x0+1]>"},
		{"FMOVQ (R0), F1", "[x0+0]> [x0+8]>"},
		{"CMP R0, R1", ""},
	}, {
		{"MOVD R3, R4", "r3>r4"},
		{"MOVD -8(R3), R4", "[r3-8]>r4"},
		{"MOVD (R3)(R5), R4", "[r5+r3*1+0]>r4"},
		{"MOVDU R4, -16(R1)", "r4>[r1-16]"},
		{"MOVWZ 4(R3), R4", "[r3+4]>"},
		{"FMOVD F1, 8(R3)", ">[r3+8]"},
		{"LVX (R1)(R12), V20", "[r12+r1*1+0]> [r12+r1*1+8]>"},
		{"MOVD $5, R4", ""},
	}} {
		var body strings.Builder
		for _, c := range cases {
			fmt.Fprintln(&body, c[0])
		}
		p, err := assemble(t, CPUs[cpu], body.String())
		require.NoError(t, err)
		for i, c := range cases {
			in := p.Functions[0].Code[i]
			var got []string
			for _, word := range in.Copies {
				got = append(got, placeText(word.From)+">"+placeText(word.To))
			}
			assert.Equal(t, c[1], strings.Join(got, " "), in.GNU)
		}
	}
}
