// Program fails if the second goroutine runs first.
package main

import (
	"log"
	"os"
)

func main() {
	c := make(chan string)
	go func() { c <- "first" }()
	go func() { c <- "second" }()
	if got := <-c; got != "first" {
		log.Fatal("got ", got, ", with ", os.Args[1:])
	}
}
