package hunt

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/featherweight/featherweight/internal/course/hunt/wire"
)

// A Run is one test under one schedule. Users keep its text, so every form must stay readable:
//
//	TestEvict:7       seed 7, with the ticks that it draws
//	TestEvict:7@1534  seed 7, with one tick at instruction 1534
//	TestEvict:7@0     seed 7, with no tick
type Run struct {
	Test string
	wire.Schedule
}

func (r Run) String() string {
	if r.Tick == wire.ByLot {
		return fmt.Sprintf("%s:%d", r.Test, r.Seed)
	}
	return fmt.Sprintf("%s:%d@%d", r.Test, r.Seed, r.Tick)
}

var runText = regexp.MustCompile(`^([\pL\pN_]+):([0-9]+)(?:@([0-9]+))?$`)

// ParseRun reads what [Run.String] has written.
func ParseRun(text string) (r Run, err error) {
	match := runText.FindStringSubmatch(text)
	if match != nil {
		r.Test, r.Tick = match[1], wire.ByLot
		if r.Seed, err = strconv.ParseUint(match[2], 10, 64); err == nil && match[3] != "" {
			r.Tick, err = strconv.ParseInt(match[3], 10, 64)
		}
	}
	if match == nil || err != nil || r.Tick > wire.MaxInstructions {
		return Run{}, fmt.Errorf("%q names no run: copy one from the last line of a report, such as TestEvict:7@1534", text)
	}
	return r, nil
}
