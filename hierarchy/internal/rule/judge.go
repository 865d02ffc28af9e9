package rule

import (
	"go/token"
	"slices"
	"strings"
)

// stepOver returns a "<" that has other on its left and l on its right, or nil.
func (l *Layer) stepOver(other *Layer) *step {
	return firstShared(l.down, other.up)
}

// firstShared returns the first element of a that is in b too, or the zero value.
func firstShared[T comparable](a, b []T) (none T) {
	inB := make(map[T]bool, len(b))
	for _, x := range b {
		inB[x] = true
	}
	for _, x := range a {
		if inB[x] {
			return x
		}
	}
	return none
}

// chainFrom returns the breach of a chain from low up to l. It stands at the
// lowest step, and has the reasons of all.
func (l *Layer) chainFrom(low *Layer, d Direction, reasons ...string) *Breach {
	chain := []*Layer{l}
	for l.stepOver(low) == nil {
		for _, st := range l.down {
			if i := slices.IndexFunc(st.lower, func(m *Layer) bool { return m.Above(low) }); i >= 0 {
				l, reasons = st.lower[i], append(reasons, st.Reason)
				break
			}
		}
		chain = append(chain, l)
	}
	lowest := l.stepOver(low)
	chain, reasons = append(chain, low), append(reasons, lowest.Reason)
	slices.Reverse(chain)
	slices.Reverse(reasons)
	reasons = slices.Compact(slices.DeleteFunc(reasons, func(s string) bool { return s == "" }))
	return &Breach{Direction: d, Rule: spell(chain), Pos: lowest.pos, Reason: strings.Join(reasons, "; ")}
}

// JoinReasons adds reason to those in list, unless it is among them.
func JoinReasons(list, reason string) string {
	if reason == "" || strings.Contains("; "+list+"; ", "; "+reason+"; ") {
		return list
	}
	return strings.TrimPrefix(list+"; ", "; ") + reason
}

// A Direction says where a use leads, when it does not lead down.
type Direction int

// The ways to break the order.
const (
	Upward   Direction = iota // to a layer above
	Sibling                   // to a layer in the same comma list
	Apart                     // to a layer that no rule relates to the user's
	Skipping                  // past the layer directly below, under "option strict"
)

// A Breach is the reason why one layer may not use another.
type Breach struct {
	Direction Direction
	Rule      string // the part of the rules that says so
	Pos       token.Position
	Reason    string
	Exempt    Exemption // by the rules that name both layers
}

// Judge returns nil if user may use used.
func (s *Set) Judge(user, used *Layer) *Breach {
	b := s.breach(user, used)
	if b == nil {
		return nil
	}
	if b.Direction == Skipping {
		b.Exempt = append(b.Exempt, s.strict().Exempt...)
	}
	names := map[*Terms]bool{}
	for _, l := range used.lists {
		names[l.Terms] = true
	}
	for _, l := range user.lists {
		if names[l.Terms] {
			b.Exempt = append(b.Exempt, l.Exempt...)
			b.Reason = JoinReasons(b.Reason, l.Reason)
			delete(names, l.Terms)
		}
	}
	return b
}

func (s *Set) strict() *Terms { return s.stricts[len(s.stricts)-1] }

func (s *Set) breach(user, used *Layer) *Breach {
	switch {
	case user == used:
		return nil
	case user.Above(used):
		if len(s.stricts) == 0 || user.stepOver(used) != nil {
			return nil
		}
		return user.chainFrom(used, Skipping, s.strict().Reason)
	case used.Above(user):
		return used.chainFrom(user, Upward)
	}
	if l := firstShared(user.lists, used.lists); l != nil {
		if slices.Index(l.layers, user) > slices.Index(l.layers, used) {
			user, used = used, user
		}
		return &Breach{Direction: Sibling, Rule: user.String() + ", " + used.String(), Pos: l.pos, Reason: l.Reason}
	}
	// A rule that names both, and leaves them apart, has a "*".
	rule := "nothing puts " + used.String() + " below " + user.String()
	for _, l := range user.lists {
		if slices.ContainsFunc(used.lists, func(other *list) bool { return other.Terms == l.Terms }) {
			return &Breach{Direction: Apart, Rule: rule, Pos: l.pos, Reason: l.Reason}
		}
	}
	return &Breach{Direction: Apart, Rule: rule, Pos: user.Written().Pos, Reason: user.lists[0].Reason}
}
