version: 1
name: "3"
title: register sets and segments
kind: macros
level: 2
intro: >
  Level 3 says what a stack holds, and where it begins. Read the register lists of your CPU in featherweight.h
  first.

edit: [level3.h]
given: [level3.s, level3_test.go]
borrow: [internal/test/bare, level3]

tasks:
  - name: non-volatile set
    write: [STORE_NONVOLATILE, CLEAR_NONVOLATILE]
    tests: [StoreNonVolatile, ClearNonVolatile]
    goal: Push and pop the registers that the C ABI has a function keep, and no others.
    hint: Only the bare processor knows which they are. See PUSH_NONVOLATILE.

  - name: full set
    write: [STORE_FULL, CLEAR_FULL]
    uses: [non-volatile set]
    tests: [StoreFull, ClearFull]
    goal: Push and pop every general-purpose register.
    hint: Push the volatile registers first, as storing the others may overwrite SCRATCH. Pop in the opposite order.

  - name: TOP
    write: [TOP]
    tests: [Top]
    goal: Find the first stack pointer of a segment at any address, of any size.
    hint: Stacks grow down, so start from the segment's end. Align last, and change no register but flux.
