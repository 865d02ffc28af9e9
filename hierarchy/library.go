package hierarchy

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"github.com/featherweight/featherweight/hierarchy/internal/gobuild"
	"github.com/featherweight/featherweight/hierarchy/internal/rule"
)

//go:embed std.txt
var stdList string

// publicLibrary lists the standard library's public packages, sorted, for a machine without Go.
var publicLibrary = sync.OnceValue(func() []string { return slices.Sorted(strings.FieldsSeq(stdList)) })

// A library is the standard library of the Go that builds the project.
type library struct {
	installed func() []string // empty without Go
}

// has reports whether importPath is a standard package.
func (l *library) has(importPath string) bool {
	_, public := slices.BinarySearch(publicLibrary(), importPath)
	return public || l.matches(rule.Name{Path: importPath})
}

// matches reports whether n covers a standard package, which may be internal or newer than the list.
func (l *library) matches(n rule.Name) bool {
	if gobuild.HasHost(n.Path) {
		return false
	}
	if slices.ContainsFunc(publicLibrary(), n.Match) {
		return true
	}
	if installed := l.installed(); len(installed) > 0 {
		return slices.ContainsFunc(installed, n.Match)
	}
	// Without Go, an internal package is taken on trust.
	owner, _, internal := strings.Cut("/"+n.Path+"/", "/internal/")
	return internal && (owner == "" || slices.ContainsFunc(publicLibrary(), rule.Name{Path: owner[1:], Tree: true}.Match))
}
