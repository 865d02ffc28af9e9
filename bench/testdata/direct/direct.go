// Package direct imports the kit itself. TestEverySwitchIsInlined compiles it.
package direct

import (
	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
	"github.com/featherweight/featherweight/level2"
	"github.com/featherweight/featherweight/level5"
	"github.com/featherweight/featherweight/threads/coro"
)

func Badge(self *level0.Thread) { level0.Badge(self) }

func Split(self, flux *level1.Thread, branch func() *level1.Thread) { level1.Split(self, flux, branch) }

func Serve(client *level1.Client) { level1.Serve(client) }

func Shift(self, next *level2.Thread) { level2.Shift(self, next) }

func Grant(self, next *level5.Thread) { level5.Grant(self, next) }

func Resume(c *coro.Coroutine[int, int]) { c.Resume(0) }

func Yield(c *coro.Coroutine[int, int]) { c.Yield(0) }
