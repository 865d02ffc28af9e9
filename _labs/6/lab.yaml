version: 1
name: "6"
title: begetting a thread
kind: macros
level: 5
intro: Level 6 makes a thread in one step. The son waits until someone resumes it, and then runs its hook for ever.

edit: [level6.h]
given: [level6.s, level6_test.go]
borrow: [internal/test/bare, level6]

tasks:
  - name: the hook
    write: [BEGET]
    tests: [BegetWaits, BegetRuns]
    goal: Make a thread that waits to be resumed, and then runs a hook of any form, again and again.
    hint: >
      SPAWN tells the two apart. The dad jumps to the end, and the son switches straight back to him before it
      starts its loop.

  - name: the registers
    uses: [the hook]
    tests: [BegetLeaves, BegetPasses]
    goal: Pass the registers on to the son, and leave the dad his.
    hint: >
      Only one switch keeps the full set. flux is the only register to spare, so let it take the dad's handle too.

  - name: the segment
    uses: [the hook]
    tests: [BegetStays]
    goal: Fit the son into the least segment that NEW accepts.
    hint: MIN_SEGMENT has room for one full set and one address. The hook starts on an empty stack.
