//go:build featherweight_board

package board

import "github.com/featherweight/featherweight/arch/internal/contract/unhosted"

// resume goes on at a place on another stack, and never returns.
//
//go:noescape
func resume(place *unhosted.Gobuf)
