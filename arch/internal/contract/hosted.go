//go:build !featherweight_board

package contract

//lint:ignore U1000 unknown.go uses it
const booted = false
