package main

// A row compares one of our benchmarks with its peer. Names lack the prefix Benchmark.
type row struct {
	ours, peer string
	unit       string // ns/op if empty
	benchtime  string // the -benchtime flag, if a count serves better than the usual time
}

var rows = []row{
	{ours: "Shift", peer: "IterPull"},
	{ours: "Grant", peer: "IterPull"},
	{ours: "Shift", peer: "Channel"},
	{ours: "Shift", peer: "BoostContext"},
	{ours: "BareShift", peer: "IterPull"},
	{ours: "BareShift", peer: "BoostContext"},
	{ours: "Marking/Shift", peer: "Marking/IterPull"},
	{ours: "ShiftSchedulerRoute", peer: "IterPull"},
	{ours: "ShiftPortableRoute", peer: "IterPull"},

	{ours: "Life/SplitPooled", peer: "Life/IterPull"},
	{ours: "Life/SpawnPooled", peer: "Life/IterPull"},
	{ours: "Life/BegetPooled", peer: "Life/IterPull"},
	{ours: "Life/Split", peer: "Life/IterPull"},
	{ours: "Life/Spawn", peer: "Life/IterPull"},
	{ours: "Life/Beget", peer: "Life/IterPull"},
	{ours: "CrowdedLife/Spawn", peer: "CrowdedLife/IterPull", benchtime: "3000000x"},
	{ours: "CrowdedLife/Beget", peer: "CrowdedLife/IterPull", benchtime: "3000000x"},

	{ours: "Ring/1000/Shift", peer: "Ring/1000/IterPull"},
	{ours: "Ring/100000/Shift", peer: "Ring/100000/IterPull"},
	{ours: "Ring/1000000/Shift", peer: "Ring/1000000/IterPull"},
	{ours: "Memory/Thread", peer: "Memory/IterPull", unit: "B/thread", benchtime: "1x"},
	{ours: "Memory/Thread", peer: "Memory/Goroutine", unit: "B/thread", benchtime: "1x"},

	{ours: "Pull/coro", peer: "Pull/iter"},
	{ours: "Item/Int/coro", peer: "Item/Int/iter"},
	{ours: "Item/String/coro", peer: "Item/String/iter"},
	{ours: "Item/Pair/coro", peer: "Item/Pair/iter"},
	{ours: "Item/Tree/coro", peer: "Item/Tree/iter"},
	{ours: "Item/Large/coro", peer: "Item/Large/iter"},
	{ours: "Item/Resume", peer: "Item/Int/iter"},
	{ours: "Resume", peer: "Pull/iter"},
	{ours: "Take3/coro", peer: "Take3/iter"},
	{ours: "Take30/coro", peer: "Take30/iter"},
	{ours: "Take1000/coro", peer: "Take1000/iter"},
	{ours: "Zip1000/coro", peer: "Zip1000/iter"},
	{ours: "ParallelTake3/coro", peer: "ParallelTake3/iter"},
	{ours: "Deep/coro", peer: "Deep/iter"},
	{ours: "LockedTake100/lending", peer: "LockedTake100/iter"},
	{ours: "LockedTake100/coro", peer: "LockedTake100/iter"},
	{ours: "Cancel/coro", peer: "Cancel/channels"},
	{ours: "PortableResume/coro", peer: "PortableResume/channels"},
	{ours: "PortableCancel/coro", peer: "PortableCancel/channels"},

	{ours: "SchedYield/sched", peer: "SchedYield/Gosched"},
	{ours: "SchedYield/priority", peer: "SchedYield/Gosched"},
	{ours: "SchedPingPong/semaphore", peer: "SchedPingPong/channel"},
	{ours: "SchedPingPong/mailbox", peer: "SchedPingPong/channel"},
	{ours: "SchedTimedWait/semaphore", peer: "SchedTimedWait/Reset"},
	{ours: "SchedTimedWait/semaphore", peer: "SchedTimedWait/After"},
	{ours: "SchedTimedWait/mailbox", peer: "SchedTimedWait/Reset"},
	{ours: "SchedQueue/sched", peer: "SchedQueue/goroutines"},
	{ours: "SchedLife/sched", peer: "SchedLife/goroutine"},
}
