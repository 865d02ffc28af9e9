//go:build featherweight_board

package contract

const booted = true
