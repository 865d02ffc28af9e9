version: 1
name: "0"
title: a resumption address
kind: macros
level: arch
intro: A thread that stops must be able to go on. Level 0 records where, and names that place.

edit: [level0.h]
given: [level0.s, level0_test.go]
borrow: [internal/test/bare, level0]

tasks:
  - name: SETUP and BADGE
    write: [BADGE, SETUP]
    tests: [Setup, Badge]
    goal: Record a resumption address on the stack, and mark the place that it names.
    hint: >
      Write BADGE first: it is a label and no instruction. For SETUP, one macro of the bare processor pushes a
      label's address.
