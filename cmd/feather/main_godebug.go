//go:build go1.26

// go.mod names an old Go for the sake of libraries. That would also bring back
// its behaviour here, such as a GOMAXPROCS that ignores a container's limit.

//go:debug default=go1.26

package main
