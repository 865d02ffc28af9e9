//go:build !featherweight_board || !gc || !go1.26 || go1.28

package unhosted

// Checked says whether this is an image, from a release of Go that the contract has been checked against.
const Checked = false
