package level1_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/featherweight/featherweight/internal/test/kittest"
	"github.com/featherweight/featherweight/level0"
	"github.com/featherweight/featherweight/level1"
)

func TestAServantResumesItsClientHoweverItEnds(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		for _, end := range []func(){func() {}, runtime.Goexit} {
			for _, lock := range []func(){func() {}, runtime.LockOSThread} {
				var client level1.Client
				client.Lend()
				var servant *level1.Thread
				var log []string
				level1.Hire(&client, func() {
					defer func() { log = append(log, "deferred") }()
					servant = level1.Check(nil)
					log = append(log, "begun")
					level1.Latch(&client.Thread)
					level0.Badge(servant)
					end()
				})
				assert.Empty(t, log)

				lock()
				level1.Serve(&client)
				log = append(log, "between")
				level1.Check(&client.Thread)
				level1.Latch(servant)
				level0.Badge(&client.Thread)
				runtime.UnlockOSThread()
				assert.Equal(t, []string{"begun", "between", "deferred"}, log)
				assert.Equal(t, level0.Finished, servant.State())
			}
		}
	})
}

func TestMisuseOfAClientIsNamed(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		var client level1.Client
		const none = "level1.Serve: the client has hired no servant that is still to begin"
		assert.PanicsWithError(t, "level1.Hire: client is nil", func() { level1.Hire(nil, func() {}) })
		assert.PanicsWithError(t, "level1.Hire: body is nil", func() { level1.Hire(&client, nil) })
		assert.PanicsWithError(t, none, func() { level1.Serve(nil) })
		assert.PanicsWithError(t, none, func() { level1.Serve(&client) })

		level1.Hire(&client, func() {})
		level1.Serve(&client)
		assert.PanicsWithError(t, none, func() { level1.Serve(&client) })
		assert.PanicsWithError(t, "level1.Hire: the client has had a servant already", func() { level1.Hire(&client, func() {}) })
	})
}

func TestAClientIsResetOnlyIfNobodyCanLookAtIt(t *testing.T) {
	kittest.OnEveryRoute(t, func(t *testing.T) {
		route, _ := level0.CurrentRoute()
		var (
			c    *level1.Client
			slot *level1.Thread
		)
		turn := func(self, next *level1.Thread) {
			level0.Setup(self)
			level1.Latch(next)
			level0.Badge(self)
		}
		pause := func() { turn(slot, &c.Thread) }
		for name, body := range map[string]func(){
			"":                           pause,
			"it has asked for its label": func() { level1.Label(); pause() },
			"another has waited in slot": func() {
				done := make(chan struct{})
				go func() { defer close(done); pause() }()
				<-done
			},
		} {
			c, slot = new(level1.Client), new(level1.Thread)
			level1.Hire(c, body)
			level1.Serve(c)
			kittest.AwaitParked()
			assert.False(t, c.Reset(slot), "it has not ended")
			turn(&c.Thread, slot)
			assert.Equal(t, name == "" && route != level0.Portable, c.Reset(slot), name)
		}
		assert.Regexp(t, "slot is nil", func() (refusal any) {
			defer func() { refusal = recover() }()
			return c.Reset(nil)
		}())
	})
}
