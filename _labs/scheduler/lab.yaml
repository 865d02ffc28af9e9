version: 1
name: scheduler
title: a round-robin scheduler
kind: macros
level: 6
intro: >
  The kit has no scheduler: it leaves open who runs next, and how a thread ends. Decide both, and change no level.

edit: [scheduler.h]
given: [scheduler.s, scheduler_test.go]
borrow: [internal/test/bare]

tasks:
  - name: ENQUEUE
    write: [ENQUEUE]
    tests: [Enqueue]
    goal: Put a thread at the end of the ready queue.
    hint: tail points at the word to overwrite, so an empty queue is no special case. A record's link may hold junk.

  - name: DEQUEUE
    write: [DEQUEUE]
    uses: [ENQUEUE]
    tests: [Dequeue]
    goal: Take the first thread off the queue.
    hint: When the last thread goes, tail must point at head again, whose address is s.

  - name: START
    write: [START]
    uses: [ENQUEUE]
    tests: [Start]
    goal: Make a thread, and mark it ready.
    hint: BEGET can store the handle straight into the record.

  - name: PAUSE
    write: [PAUSE]
    uses: [DEQUEUE, START]
    tests: [Pause]
    goal: Let every other ready thread run once.
    hint: >
      Queue the running thread before you choose the next, and a thread that is alone resumes itself. Update
      running before the switch, and work in volatile registers.

  - name: QUIT
    write: [QUIT]
    uses: [PAUSE]
    tests: [Quit]
    goal: End the running thread.
    hint: Nobody will resume it, so it needs no handle. Level 1 has the switch for that. Update running first.
