version: 1
name: device
title: a driver for the console
kind: kernel
intro: >
  Input comes when it likes, and threads read when they like. A driver stands between the two, with a buffer and
  a handler in two halves. Write one that loses no byte, and never spins.

edit: [kernel/console/console.go]
given: [trial_device.go, trial_family.go, input.txt]
input: input.txt
borrow: [kernel/console, _labs/common]

tasks:
  - name: the prologue
    write: [fill]
    uses: [the epilogue, the buffer]
    tests: [Prologue]
    weight: 5
    goal: Move bytes from the device into the buffer.
    hint: A device that has a byte interrupts until that is read. With no room for it, only EnableInput can quiet it.

  - name: the epilogue
    write: [wakeReaders]
    uses: [the prologue]
    tests: [Epilogue]
    weight: 3
    goal: Wake the threads that wait for input.
    hint: One epilogue may stand for many bytes, or for the end. It runs with interrupts on, and a Queue needs them off.

  - name: the buffer
    write: [reader.Read]
    uses: [the prologue]
    tests: [Read]
    weight: 6
    goal: Give each byte to one reader, and make room for more.
    hint: The prologue changes count between any two instructions, unless you mask. Who turns the device on again?
