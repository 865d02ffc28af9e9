package gdb

import (
	"errors"
	"slices"
)

// A feature is a group of registers outside the core, such as the vectors.
//
// A stub may not serve a feature as it describes it. QEMU 11.1 on ppc64le numbers
// the vectors one lower than it says, so that asking for vr20 gives vr21, and vr0 is
// out of reach. QEMU 5.2 on arm64 sends half of vg. So a feature is tried before its first use.
type feature struct {
	registers []Register
	tried     bool
}

// try keeps those registers of f that the stub serves, under the numbers at which it
// serves most of them. A tie goes to the described numbers.
func (c *Client) try(f *feature) error {
	var best []Register
	for _, shift := range []int{0, -1, 1} {
		var served []Register
		for _, r := range f.registers {
			if r.size > chunk { // such as arm64's matrix of 64 KiB
				continue
			}
			r.number += shift
			reply, err := c.request("p%x", r.number)
			if err != nil && !errors.Is(err, errAnswer) {
				return err
			}
			if len(reply) == 2*r.size {
				served = append(served, r)
			}
		}
		if len(served) > len(best) {
			best = served
		}
		if len(best) == len(f.registers) {
			break
		}
	}
	f.registers, f.tried = best, true
	return nil
}

// Others returns the registers outside the core for whose names chosen is true.
// It leaves out any that the stub describes but does not serve.
func (c *Client) Others(chosen func(name string) bool) (found []Register, err error) {
	for _, f := range c.features {
		if !f.tried && slices.ContainsFunc(f.registers, func(r Register) bool { return chosen(r.Name) }) {
			if err := c.try(f); err != nil {
				return nil, err
			}
		}
		for _, r := range f.registers {
			if chosen(r.Name) {
				found = append(found, r)
			}
		}
	}
	return found, nil
}
