version: 1
name: "5"
title: lightweight threads
kind: macros
level: 4
intro: Lightweight threads have registers of their own, and code to run.

edit: [level5.h]
given: [level5.s, level5_test.go]
borrow: [internal/test/bare, level5]

tasks:
  - name: YIELD
    write: [YIELD]
    tests: [Yield]
    goal: Switch threads, and keep the full set.
    hint: Each thread saves and restores its own registers, on its own stack. Put level 2's switch between the two.

  - name: GRANT
    write: [GRANT]
    tests: [Grant]
    goal: Switch threads, and keep just the non-volatile set.
    hint: It differs from YIELD only in the set.

  - name: pairings
    uses: [YIELD, GRANT]
    tests: [EveryPairing]
    goal: Let any primitive resume a thread, whichever suspended it.
    hint: The resumer knows nothing of the frame, so the resumption address must be on top.

  - name: functions
    write: [CALL_DEFAULT, CALL_FUNCTION]
    tests: [CallDefault, CallFunction]
    goal: Call the default function, and a function value.
    hint: One is known by name and the other by address. See CALL_SYMBOL and CALL_ADDRESS.

  - name: methods
    write: [CALL_METHOD, CALL_INTERFACE]
    uses: [functions]
    tests: [CallMethod, CallInterface]
    goal: Call a method value, and a method of an interface value.
    hint: >
      value may be ARG0 itself, so fetch its first word into SCRATCH before you load the receiver. An offset is
      written WORD_SIZE(value).
