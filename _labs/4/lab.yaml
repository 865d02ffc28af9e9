version: 1
name: "4"
title: a stack as an object
kind: macros
level: 3
intro: Level 4 turns memory into a stack that is known to hold a thread. The memory stays the caller's.

edit: [level4.h]
given: [level4.s, level4_test.go]
borrow: [internal/test/bare, level4]

tasks:
  - name: NEW
    write: [NEW]
    tests: [New]
    goal: Deliver a stack pointer, or jump away if the segment is too small.
    hint: >
      Compare before you change flux: see JUMP_IF_BELOW, whose first operand must be a register. A segment of
      exactly MIN_SEGMENT bytes is large enough.

  - name: DELETE
    write: [DELETE]
    tests: [Delete]
    goal: Stop whoever tries to free a stack.
    hint: NEW allocated nothing, so there is nothing to free. The bare processor has a macro that stops the program.
