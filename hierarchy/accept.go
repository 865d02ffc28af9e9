package hierarchy

import "slices"

// Baseline returns the contents of a [BaselineFile] that lets every present
// violation pass, known or not. An [Unplaced] package is never excused, since
// its uses would then go unchecked.
func (r *Report) Baseline() []byte { return spellBaseline(r.entries()) }

// entries returns those of a fresh baseline. That needs no new entry for a chain that its other entries cut.
func (r *Report) entries() (entries []entry) {
	newChains := false
	for _, f := range r.findings {
		if f.entry.isChain() && !f.known {
			newChains = true
		} else if f.entry != (entry{}) {
			entries = append(entries, f.entry)
		}
	}
	if !newChains {
		return entries
	}
	found := r.findings
	if c, err := r.project.check(r.packages, baselineOf(entries)); err == nil { // else too many entries do no harm
		found = c.found
	}
	for _, f := range found {
		if f.entry.isChain() {
			entries = append(entries, f.entry)
		}
	}
	return entries
}

// A BaselineEdit is a new [BaselineFile], and how it differs from the one that the check read.
type BaselineEdit struct {
	Contents       []byte
	Added, Removed []string // entries, sorted, each as a baseline spells it
}

// RewriteBaseline returns [Report.Baseline], with the entries that it adds and removes.
func (r *Report) RewriteBaseline() BaselineEdit {
	entries := r.entries()
	edit := BaselineEdit{Contents: spellBaseline(entries)}
	if r.project == nil {
		return edit
	}
	for _, e := range entries {
		if !r.project.baseline.has(e) {
			edit.Added = append(edit.Added, e.String())
		}
	}
	slices.Sort(edit.Added)
	fresh := baselineOf(entries)
	edit.Added, edit.Removed = slices.Compact(edit.Added), r.project.baseline.spell(func(e entry) bool { return !fresh.has(e) })
	return edit
}

// PruneBaseline returns the baseline without its [Stale] entries. It adds none, and leaves comments and all else as they are.
func (r *Report) PruneBaseline() (BaselineEdit, error) {
	if r.project == nil {
		return BaselineEdit{}, nil
	}
	contents, err := r.project.baseline.without(r.isStale)
	return BaselineEdit{Contents: contents, Removed: r.project.baseline.spell(r.isStale)}, err
}
