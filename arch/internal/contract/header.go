package contract

import (
	_ "embed"
	"runtime"
	"strconv"
	"strings"
)

//go:embed runtime.h
var header string

// A clause is one line of runtime.h: the macro that it defines, if any, and what it says.
type clause struct{ macro, value, kind, subject string }

// clauses holds those of this platform.
var clauses = readHeader(runtime.GOOS, runtime.GOARCH)

func readHeader(goos, cpu string) (all []clause) {
	applies := true
	for line := range strings.Lines(header) {
		code, comment, _ := strings.Cut(strings.TrimSpace(line), "// ")
		var c clause
		c.kind, c.subject, _ = strings.Cut(comment, " ")
		switch words := strings.Fields(code); {
		case len(words) == 2 && words[0] == "#ifdef":
			applies = words[1] == "GOOS_"+goos || words[1] == "GOARCH_"+cpu
		case code == "#else":
			applies = !applies
		case code == "#endif":
			applies = true
		case applies && len(words) == 3:
			c.macro, c.value = words[1], words[2]
			all = append(all, c)
		case applies && c.kind == "func":
			all = append(all, c)
		}
	}
	return all
}

func constant(macro string) uint32 {
	for _, c := range clauses {
		if n, err := strconv.Atoi(c.value); c.macro == macro && err == nil {
			return uint32(n)
		}
	}
	panic("arch: runtime.h has no " + macro)
}

var (
	statusRunning   = constant("STATUS_RUNNING")
	statusWaiting   = constant("STATUS_WAITING")
	statusLeaked    = constant("STATUS_LEAKED")
	reasonSleep     = uint8(constant("REASON_SLEEP"))
	statusHeld      = constant("STATUS_HELD")
	reasonCoroutine = uint8(constant("REASON_COROUTINE"))
	blockGeneric    = uint8(constant("BLOCK_GENERIC"))
)
