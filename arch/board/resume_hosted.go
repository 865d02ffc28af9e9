//go:build !featherweight_board

package board

import "github.com/featherweight/featherweight/arch/internal/contract/unhosted"

func resume(*unhosted.Gobuf) { panic(hosted) }
