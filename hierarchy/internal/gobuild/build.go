// Package gobuild answers what the go command would: which files a build
// compiles, and in which folder the source of an import lies. It never downloads.
package gobuild

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A Build is a system, a CPU and build tags, as in linux/amd64+lean.
type Build struct {
	OS, CPU string
	Tags    []string // sorted
	AnyTags bool     // it stands for every choice of tags
}

// ports lists the CPUs of each system, as "go tool dist list -broken" does.
var ports = map[string]string{
	"aix":       "ppc64",
	"android":   "386 amd64 arm arm64",
	"darwin":    "amd64 arm64",
	"dragonfly": "amd64",
	"freebsd":   "386 amd64 arm arm64 riscv64",
	"illumos":   "amd64",
	"ios":       "amd64 arm64",
	"js":        "wasm",
	"linux":     "386 amd64 arm arm64 loong64 mips mips64 mips64le mipsle ppc64 ppc64le riscv64 s390x sparc64",
	"netbsd":    "386 amd64 arm arm64",
	"openbsd":   "386 amd64 arm arm64 mips64 ppc64 riscv64",
	"plan9":     "386 amd64 arm",
	"solaris":   "amd64",
	"wasip1":    "wasm",
	"windows":   "386 amd64 arm arm64",
}

// The names that mean a system or a CPU at the end of a file's name. Some have no port.
var (
	systems = set("aix android darwin dragonfly freebsd hurd illumos ios js linux nacl netbsd openbsd plan9 solaris wasip1 windows zos")
	cpus    = set("386 amd64 amd64p32 arm armbe arm64 arm64be loong64 mips mipsle mips64 mips64le mips64p32 mips64p32le " +
		"ppc ppc64 ppc64le riscv riscv64 s390 s390x sparc sparc64 wasm")
	notUnix = set("js plan9 wasip1 windows")

	// A system that descends from another compiles that one's files too.
	ancestor = map[string]string{"android": "linux", "illumos": "solaris", "ios": "darwin"}
)

func set(names string) map[string]bool {
	s := map[string]bool{}
	for name := range strings.FieldsSeq(names) {
		s[name] = true
	}
	return s
}

// Every returns a build with any tags for each port, beginning with linux/amd64.
var Every = sync.OnceValue(func() []*Build {
	var names []string
	for system, list := range ports {
		for cpu := range strings.FieldsSeq(list) {
			names = append(names, system+"/"+cpu)
		}
	}
	slices.Sort(names)
	const usual = "linux/amd64"
	builds := []*Build{}
	for _, name := range slices.Insert(slices.DeleteFunc(names, func(s string) bool { return s == usual }), 0, usual) {
		system, cpu, _ := strings.Cut(name, "/")
		builds = append(builds, &Build{OS: system, CPU: cpu, AnyTags: true})
	}
	return builds
})

var validTag = regexp.MustCompile(`^[\pL\p{Nd}_.]+$`)

// Parse reads SYSTEM/CPU+TAG+TAG.
func Parse(text string) (*Build, error) {
	parts := strings.Split(text, "+")
	system, cpu, ok := strings.Cut(strings.ReplaceAll(parts[0], `\`, "/"), "/")
	switch {
	case !ok:
		return nil, fmt.Errorf("%q is no build: write SYSTEM/CPU and then any tags, as in linux/amd64+lean+cgo", text)
	case ports[system] == "":
		return nil, fmt.Errorf(`unknown system %q: "go tool dist list" names them all`, system)
	case !set(ports[system])[cpu]:
		return nil, fmt.Errorf("unknown CPU %q for %s, which runs on: %s", cpu, system, ports[system])
	}
	tags := parts[1:]
	for _, tag := range tags {
		if !validTag.MatchString(tag) {
			return nil, fmt.Errorf("%q is no build tag: list the tags that are set, each after a +", tag)
		}
	}
	slices.Sort(tags)
	return &Build{OS: system, CPU: cpu, Tags: slices.Compact(tags)}, nil
}

// String spells the build as Parse reads it.
func (b *Build) String() string {
	return strings.Join(append([]string{b.OS + "/" + b.CPU}, b.Tags...), "+")
}

// LibraryTags are the tags that the go command or the standard library gives a meaning.
var LibraryTags = []string{"cgo", "race", "msan", "asan", "netgo", "netcgo", "osusergo", "purego", "timetzdata"}

// has says whether a tag can be set in b, and whether it can be unset. AnyTags leaves a foreign file only
// LibraryTags, since dependencies hide their tools, fuzzers and generators behind tags that no program sets.
func (b *Build) has(tag string, foreign bool, t *Toolchain) (set, unset bool) {
	if tag == "boringcrypto" {
		tag = "goexperiment.boringcrypto"
	}
	implied := strings.Contains(tag, ".") // as is each tag that the go command sets by itself
	switch {
	case tag == b.OS, tag == b.CPU, tag == ancestor[b.OS], tag == "gc", tag == "unix" && !notUnix[b.OS], slices.Contains(b.Tags, tag):
		set = true
	case systems[tag], cpus[tag], tag == "gccgo", tag == "unix", tag == "ignore":
	case !b.AnyTags:
		set = implied && slices.Contains(t.tags(b), tag)
	case strings.HasPrefix(tag, "go1."), foreign && strings.HasPrefix(tag, "goexperiment."):
		set = slices.Contains(t.tags(Every()[0]), tag) // the same on every port, or nearly
	case !foreign, implied, slices.Contains(LibraryTags, tag):
		return true, true
	}
	return set, !set
}
