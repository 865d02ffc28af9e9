package step

import (
	"maps"

	"github.com/featherweight/featherweight/internal/course/machine"
)

// A handle resumes its thread once. If the thread later waits at the same depth,
// its new handle is the same number as the old one. So the value cannot tell a
// used handle from a good one, and this file follows the copies of each.

// A location is a register, or else the word of memory at an address.
type location struct {
	register string
	address  uint64
}

// locate finds a place of the instruction that is about to run.
func (n *narrator) locate(p machine.Place) location {
	if !p.InMemory {
		return location{register: p.Register}
	}
	return location{address: n.registers[p.Base].low + n.registers[p.Index].low*uint64(p.Scale) + uint64(p.Offset)}
}

// follow notes what s reads and writes, even where no value changes,
// and where it takes used handles. The registers are still those from before s.
func (n *narrator) follow(s sample) {
	n.read, n.written, n.set = nil, map[uint64]bool{}, map[string]bool{}
	used := map[location]bool{} // of each location that s sets
	for name := range s.registers {
		used[location{register: name}] = false
	}
	for _, w := range s.writes {
		used[location{address: w.address}] = false
	}
	if s.in != nil {
		for _, c := range s.in.Copies {
			from, to := n.locate(c.From), n.locate(c.To)
			if c.From.InMemory {
				n.read = append(n.read, from.address)
			}
			if to != (location{}) {
				used[to] = n.used[from] && to.register != n.program.CPU.SP
			}
		}
	}
	for at := range used {
		if at.register == "" {
			n.written[at.address] = true
		} else {
			n.set[at.register] = true
		}
	}
	maps.Copy(n.used, used)
}

// useUp marks every copy of handle as used.
func (n *narrator) useUp(handle uint64) {
	for name, v := range n.registers {
		if v == (value{low: handle}) && name != n.program.CPU.SP {
			n.used[location{register: name}] = true
		}
	}
	for _, r := range n.memory {
		for address := r.base; address < r.end(); address += wordSize {
			if valueOf(r.from(address)).low == handle {
				n.used[location{address: address}] = true
			}
		}
	}
}
