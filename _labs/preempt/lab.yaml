version: 1
name: preempt
title: preemption by the timer
kind: kernel
intro: >
  So far a thread has kept the CPU until it gave it up. Now a timer takes it, between any two instructions, and
  the kernel's own are no exception.

edit:
  - kernel/mask.go
  - file: kernel/preempt.s
    starter: starter/preempt.s
  - kernel/preempt.go
  - file: kernel/thread.go
    lines: board\.(Mask|Restore)\(
given: [trial_preempt.go, trial_kernel.go, kernel/unwritten.go, kernel/booted.go, kernel/doc.go, kernel/hosted.go,
  kernel/report.go, kernel/sleep.go, kernel/start.go, kernel/sync.go, kernel/thread.s]
borrow: [_labs/flat]

tasks:
  - name: masking
    write: [DisableInterrupts, EnableInterrupts]
    tests: [Mask]
    weight: 3
    goal: >
      Hold off the timer, in calls that nest: DisableInterrupts and EnableInterrupts.
    hint: Count the depth in the running thread, and remember only what the outermost call found.

  - name: the tick
    write: [kernel/preempt.s, tick]
    uses: [masking]
    tests: [Tick]
    weight: 7
    goal: >
      Take the CPU from a thread that never yields: the interrupt's entry, and tick.
    hint: >
      An interrupt is no call, so every register is live. Set the timer before the switch: what follows it runs
      only at this thread's next turn.

  - name: the ready queue
    write: [Create, Yield, end, Thread.Join]
    uses: [the tick]
    tests: [Queue]
    weight: 4
    goal: Let a tick fall anywhere in thread.go, and lose no thread.
    hint: >
      Look for the uses of ready, living, spare and joiners. Mask before a test, and not only before the act that
      depends on it. A thread that is ready in a deadlock has fallen out of the queue.
