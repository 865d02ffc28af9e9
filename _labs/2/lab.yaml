version: 1
name: "2"
title: featherweight threads
kind: macros
level: 1
intro: Featherweight threads tell each other apart and take turns. They still share every register.

edit: [level2.h]
given: [level2.s, level2_test.go]
borrow: [internal/test/bare, level2]

tasks:
  - name: SHIFT
    write: [SHIFT]
    tests: [Shift]
    goal: Suspend the running thread and resume another, saving no register.
    hint: >
      It takes three primitives of the levels below, and no other instruction. Ask where the thread should go on
      when it is resumed.

  - name: SPAWN
    write: [SPAWN]
    tests: [Spawn]
    goal: Split, and give the spawnee the spawner's handle and the spawner zero.
    hint: >
      Leave each thread's answer on its own stack before SPLIT, and POP it afterwards. The handle will be one SLOT
      below the stack pointer with which SPLIT is entered.
