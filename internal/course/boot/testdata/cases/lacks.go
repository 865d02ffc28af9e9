package main

import (
	"flag"
	"log"
	"os"
	"runtime"
	"time"
)

func AFile() {
	os.ReadFile("notes.txt")
	// Reports:
	// the kernel has no system calls, such as number …, which os.ReadFile needs: use println or fmt.Println for output, kernel/console for input, and embed for data
	// thread "main" is running, at os.ReadFile("notes.txt")
}

func ASystemCallInstruction() {
	work(systemCall)
	// Reports:
	// fault: a system call, but there is no operating system: use println…
	// thread "worker" is running, at CALL_SYSTEM
}

func TheCollectorsFigures() {
	runtime.ReadMemStats(new(runtime.MemStats))
	// Reports:
	// the kernel has no collector or profiler, …
	// thread "main" is running, at runtime.ReadMemStats(…
}

func TheDateAndTheCommandLineAreMadeUp() {
	flag.Parse()
	log.Println(os.Args, os.Getenv("HOME") == "", time.Now().Format("MST"))
	// Prints:
	// 1970/01/01 00:00:00 [kernel] true UTC
}
