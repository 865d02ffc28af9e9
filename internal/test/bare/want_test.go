//go:build (linux || darwin || freebsd || windows) && (amd64 || arm64 || ppc64le)

package bare

// What a contract says of the step that has just been taken.

import "slices"

// interrupted is set when a lab's grader makes the trials overwrite the free stack.
var interrupted bool

// settle fails a strict test for any change that has not been accounted for.
func (m *machine) settle() {
	if m.strict && len(m.changed) > 0 {
		m.fail("these registers should have kept their values: %v", m.changed)
	}
	if m.strict && !interrupted && len(m.written) > 0 {
		m.fail("it should not have written %s", m.show(m.written[0]))
	}
	m.changed, m.written = nil, nil
}

func (m *machine) want(what string, got, want word) {
	if got != want {
		m.fail("%s is %s, and should be %s", what, m.show(got), m.show(want))
	}
}

func (m *machine) wantSP(want word) { m.want("the stack pointer", m.sp, want) }

// wantIn wants a result in an operand.
func (m *machine) wantIn(o operand, want word) { m.want(string(o), m.result(o), want) }

// wantAt wants a result in a word of memory.
func (m *machine) wantAt(what string, address, want word) {
	m.allowAt(address)
	m.want(what, *m.at(address), want)
}

// result allows an operand to have changed, and returns its value.
func (m *machine) result(o operand) word {
	if address, ok := o.addressIn(&rig.registers); ok {
		m.allowAt(address)
		return *m.at(address)
	}
	m.allow(o)
	return m.registers[roles()[string(o)]]
}

// wantRegisters wants the values of an image in a class of registers, but for some.
func (m *machine) wantRegisters(c class, values image, but ...operand) {
	var wrong []place
	for _, p := range c.places() {
		if m.registers[p] != values[p] && !slices.ContainsFunc(but, func(o operand) bool { return roles()[string(o)] == p }) {
			wrong = append(wrong, p)
		}
	}
	if wrong != nil {
		m.fail("these registers should have kept their values: %v", wrong)
	}
	m.allowPlaces(c.places()...)
}

// wantNoDeeper takes back, in a strict test, the leave to use the free stack below sp.
func (m *machine) wantNoDeeper(sp word) {
	for _, address := range m.dirtied {
		if m.regionOf(sp).from <= address && address < sp {
			m.written = append(m.written, address)
		}
	}
}

func (m *machine) allow(register operand) { m.allowPlaces(roles()[string(register)]) }

func (m *machine) allowPlaces(places ...place) {
	m.changed = slices.DeleteFunc(m.changed, func(p place) bool { return slices.Contains(places, p) })
}

func (m *machine) allowAt(address word) { m.allowBetween(address, address+8) }

// allowBelow allows the use of a stack's free room.
func (m *machine) allowBelow(sp word) {
	if r := m.regionOf(sp); r.name != "" {
		m.allowBetween(r.from, sp)
	}
}

func (m *machine) allowBetween(from, to word) {
	m.written = slices.DeleteFunc(m.written, func(address word) bool { return from <= address && address < to })
}

// wantCall wants that the trial has entered TRIAL_CALLEE with nothing changed
// but what a call changes. It lets the function return as any may, with other
// values in the volatile registers.
func (m *machine) wantCall(then exit) {
	m.allowPlaces(facts.link)
	for _, p := range volatile.places() {
		m.registers[p] = theirs()[p]
	}
	m.resumeAsIs(m.sp, then)
	m.allowPlaces(append(volatile.places(), facts.link)...)
}

// wantSon resumes a thread that was begotten on the stack top, with a hook that
// takes the exit called at once. It must have the dad's registers, but for flux.
func (m *machine) wantSon(handle, top word, dads image, flux operand) {
	m.scribble(m.regionOf(m.sp).from, m.sp) // the dad uses his stack
	m.resume(handle, called)
	m.wantSP(top)
	if m.strict {
		m.wantRegisters(full, dads, flux, "SCRATCH")
	}
	m.wantNoDeeper(top - full.size() - facts.slot)
}
