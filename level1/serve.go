package level1

import "github.com/featherweight/featherweight/arch"

// A Client is the calling side of a coroutine. The caller waits in its field Thread, a
// slot, while another thread works for it as a called function would. That thread is its
// servant, and a turn lasts until it resumes the client or ends.
//
// After a call of the method Lend, a caller that is locked to its OS thread lets the servant
// run there, for each turn that begins with [Serve] or level2.Shift.
//
// The zero Client is ready, and has one servant, unless its method Reset clears it. It must not be copied.
type Client = arch.Client

// Hire says what the servant of client will run. As a go statement does, it takes
// the caller's profile labels for the new thread. Unlike one, it starts nothing.
func Hire(client *Client, body func()) { arch.Hire(client, body) }

// Serve is a [Split] from client onto its servant. When the body returns or calls
// runtime.Goexit, the client is resumed, and must be suspended. The program stops
// if a panic leaves the body.
//
// A servant cannot be deleted: its client must ask it to end.
func Serve(client *Client) {
	inline(func() {
		if stack, idle := arch.Engage(client, split); idle != nil {
			handOver(&client.Thread, idle)
		} else {
			splitAnew(&client.Thread, stack)
		}
	})
}
