version: 1
name: "1"
title: flyweight threads
kind: macros
level: 0
intro: >
  A flyweight thread is a stack, and its handle is a stack pointer. Level 1 makes one, names one and resumes one.

edit: [level1.h]
given: [level1.s, level1_test.go]
borrow: [internal/test/bare, level1]

tasks:
  - name: LABEL
    write: [LABEL]
    tests: [Label]
    goal: Deliver a value that is unique to the running thread.
    hint: No two threads share a stack. See READ_SP.

  - name: CHECK
    write: [CHECK]
    uses: [LABEL]
    tests: [Check]
    goal: Record a resumption address, and deliver the handle that leads to it.
    hint: >
      The handle must point at the address, so the order of the two steps matters. The badge is left to the
      macro's user.

  - name: SPLIT
    write: [SPLIT]
    tests: [Split]
    goal: >
      Be entered once and left twice: at once on the new stack, and later on the old one.
    hint: The address goes on the old stack. Both threads leave by the end of the macro, so the badge belongs there.

  - name: LATCH
    write: [LATCH]
    tests: [Latch]
    goal: Resume another thread, and leave nothing behind.
    hint: A handle is a stack pointer, and the resumption address lies on top of that stack. See POP_AND_JUMP.
