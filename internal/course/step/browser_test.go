package step

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/course/child"
	"github.com/featherweight/featherweight/internal/test/kittest"
)

// A browser is one tab of Chromium, steered through its DevTools protocol over a pair of pipes.
// Its keys, clicks and reloads are the browser's own, and no script's imitation.
type browser struct {
	t       *testing.T
	to      *os.File
	from    *os.File
	reader  *bufio.Reader
	session string
	calls   int
	loaded  bool
}

type object = map[string]any

func startBrowser(t *testing.T) *browser {
	chromium := kittest.NeedTool(t, "chromium")
	profile, remove, err := child.TempDir()
	require.NoError(t, err)
	commands, to, err := os.Pipe()
	require.NoError(t, err)
	from, answers, err := os.Pipe()
	require.NoError(t, err)
	cmd := child.Command(t.Context(), chromium, "--headless", "--disable-gpu", "--remote-debugging-pipe",
		"--disable-background-networking", "--disable-component-update", "--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--user-data-dir="+profile)
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // or it would not start
	}
	cmd.ExtraFiles = []*os.File{commands, answers}
	require.NoError(t, cmd.Start())
	commands.Close()
	answers.Close()
	t.Cleanup(func() {
		_ = cmd.Wait() // the end of the test's context has killed it
		to.Close()
		from.Close()
		remove()
	})

	b := &browser{t: t, to: to, from: from, reader: bufio.NewReader(from)}
	var tab struct{ TargetID, SessionID string }
	b.call("Target.createTarget", object{"url": "about:blank"}, &tab)
	b.call("Target.attachToTarget", object{"targetId": tab.TargetID, "flatten": true}, &tab)
	b.session = tab.SessionID
	b.call("Page.enable", nil, nil)
	b.call("Runtime.enable", nil, nil)
	return b
}

// run runs a subtest that uses b.
func (b *browser) run(name string, test func(t *testing.T)) {
	parent := b.t
	defer func() { b.t = parent }()
	parent.Run(name, func(t *testing.T) {
		b.t = t
		test(t)
	})
}

// receive returns the next answer or event. An exception in the page fails the test.
func (b *browser) receive() (id int, result json.RawMessage) {
	require.NoError(b.t, b.from.SetReadDeadline(time.Now().Add(5*time.Minute)))
	text, err := b.reader.ReadBytes(0)
	require.NoError(b.t, err)
	var message struct {
		ID            int
		Method        string
		Result, Error json.RawMessage
	}
	require.NoError(b.t, json.Unmarshal(text[:len(text)-1], &message))
	require.False(b.t, message.Error != nil || message.Method == "Runtime.exceptionThrown", "%s", text)
	b.loaded = b.loaded || message.Method == "Page.loadEventFired"
	return message.ID, message.Result
}

func (b *browser) call(method string, params object, result any) {
	b.calls++
	request := object{"id": b.calls, "method": method}
	if params != nil {
		request["params"] = params
	}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	text, err := json.Marshal(request)
	require.NoError(b.t, err)
	_, err = b.to.Write(append(text, 0))
	require.NoError(b.t, err)
	for {
		if id, answer := b.receive(); id == b.calls {
			if result != nil {
				require.NoError(b.t, json.Unmarshal(answer, result))
			}
			return
		}
	}
}

// eval returns the value of an expression in the page.
func eval[T any](b *browser, expression string) T {
	var answer struct {
		Result           struct{ Value T }
		ExceptionDetails json.RawMessage
	}
	b.call("Runtime.evaluate", object{"expression": expression, "returnByValue": true, "awaitPromise": true}, &answer)
	require.Empty(b.t, string(answer.ExceptionDetails))
	return answer.Result.Value
}

// A screen is a window's size in the page's pixels, and how many of the display's make one of those.
type screen struct {
	width, height int
	scale         float64
	phone, dark   bool
}

func (b *browser) use(s screen) {
	b.call("Emulation.setDeviceMetricsOverride", object{"width": s.width, "height": s.height, "deviceScaleFactor": s.scale, "mobile": s.phone}, nil)
	b.call("Emulation.setTouchEmulationEnabled", object{"enabled": s.phone}, nil)
	scheme := map[bool]string{false: "light", true: "dark"}[s.dark]
	b.call("Emulation.setEmulatedMedia", object{"features": []object{{"name": "prefers-color-scheme", "value": scheme}}}, nil)
}

func (b *browser) load(method string, params object) {
	b.loaded = false
	for b.call(method, params, nil); !b.loaded; {
		b.receive()
	}
}

// open shows the page of trace, at the step that fragment names.
func (b *browser) open(trace *Trace, fragment string) {
	name := filepath.Join(b.t.TempDir(), "page.html")
	require.NoError(b.t, os.WriteFile(name, []byte(page(b.t, trace)), 0o600))
	b.load("Page.navigate", object{"url": "file://" + name + fragment})
}

func (b *browser) press(key string) {
	for _, event := range []string{"rawKeyDown", "keyUp"} {
		b.call("Input.dispatchKeyEvent", object{"type": event, "key": key}, nil)
	}
}

// click clicks on whatever lies uppermost at the middle of an element.
func (b *browser) click(selector string) {
	b.clickAt(eval[[2]float64](b, fmt.Sprintf(`(r => [r.x + r.width/2, r.y + r.height/2])(document.querySelector(%q).getBoundingClientRect())`, selector)))
}

func (b *browser) clickAt(at [2]float64) {
	for _, event := range []string{"mousePressed", "mouseReleased"} {
		b.call("Input.dispatchMouseEvent", object{"type": event, "x": at[0], "y": at[1], "button": "left", "clickCount": 1}, nil)
	}
}

func (b *browser) screenshot(name string) {
	var picture struct{ Data []byte }
	b.call("Page.captureScreenshot", nil, &picture)
	require.NoError(b.t, os.WriteFile(name, picture.Data, 0o666))
}
