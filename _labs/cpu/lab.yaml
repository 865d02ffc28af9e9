version: 1
name: cpu
title: the seam for one CPU
kind: seam
intro: >
  The levels name no instruction. All that they ask of a CPU is one short header. Write it for one CPU, and see
  all seven levels run on it unchanged.

edit: [cpu_amd64.h, cpu_arm64.h, cpu_ppc64le.h]
given: [cpu.s, cpu_test.go, level0.s, level0_test.go, level1.s, level1_test.go, level2.s, level2_test.go, level3.s,
  level3_test.go, level4.s, level4_test.go, level5.s, level5_test.go, level6.s, level6_test.go]
borrow: [arch, internal/test/bare]

tasks:
  - name: data
    write: [MOVE, ADD_TO, SUB_FROM, ALIGN_DOWN]
    tests: [Move, AddTo, SubFrom, AlignDown]
    goal: >
      Copy, add, subtract and round whole words: MOVE, ADD_TO, SUB_FROM and ALIGN_DOWN.
    hint: Each is one instruction, whose result is its last operand. $~15 is a mask that lacks the four lowest bits.

  - name: jumps
    write: [JUMP, JUMP_IF_ZERO, JUMP_UNLESS_ZERO, JUMP_IF_BELOW, TRAP]
    tests: [Jump, Trap]
    goal: Jump always, on zero, unless zero and if below, and stop the program with TRAP.
    hint: Compare all 64 bits, and without sign. The CPUs differ in the order of a comparison's operands.

  - name: the stack
    write: [READ_SP, WRITE_SP, PUSH, POP]
    tests: [ReadSP, WriteSP, Push, Pop]
    goal: Read and write the stack pointer, and PUSH and POP a register.
    hint: >
      A push moves the stack pointer down by SLOT, and stores at its new place. An operand of READ_SP or WRITE_SP
      may be memory.

  - name: resumption
    write: [PUSH_ADDRESS, POP_AND_JUMP]
    uses: [data, the stack]
    tests: [Resumption]
    goal: >
      Push an address that leads to a label, and go to one: PUSH_ADDRESS and POP_AND_JUMP.
    hint: >
      Only arm64 can take a label's address. Elsewhere, take that of a jump to the label, and step over that jump
      with JMP 2(PC) or BL 2(PC). On amd64 that step is SHORT_JUMP_SIZE bytes long.

  - name: calls
    write: [CALL_ADDRESS, CALL_SYMBOL, PUSH_LINK, POP_LINK]
    uses: [resumption]
    tests: [CallSymbol, CallAddress, CallOf]
    goal: Call by name and by address, and keep the way back with PUSH_LINK and POP_LINK.
    hint: >
      A function may switch threads, and then finds other values in every register. What leads back must be on its
      stack.

  - name: register sets
    write: [NONVOLATILE, NONVOLATILE_FLOATS, NONVOLATILE_VECTORS, VOLATILE, PUSH_NONVOLATILE, POP_NONVOLATILE,
      PUSH_VOLATILE, POP_VOLATILE]
    uses: [data]
    tests: [SetOf]
    goal: Push and pop the non-volatile and the volatile registers.
    hint: >
      PROBE_MAP, in your CPU's probe header, lists the registers: + marks the non-volatile, and ! those of neither
      set. Move the stack pointer once, and give each register an offset of its own. A vector's is a multiple of
      16.

  - name: a program
    uses: [jumps, calls, register sets]
    tests: [Routine]
    goal: Let Go call a routine that begets a thread, and takes turns with it.
    hint: >
      A ROUTINE has a frame, so RET there is more than a jump, and the assembler counts what it knows as pushes
      and pops.

  - name: the seven levels
    uses: [jumps, calls, register sets]
    suites: [level0_test.go, level1_test.go, level2_test.go, level3_test.go, level4_test.go, level5_test.go,
      level6_test.go]
    goal: Pass the tests of each level, which are those of labs 0 to 6.
    hint: >
      The levels are the kit's own. Find the macro that the test names in its level's header, and see what it asks
      of yours.
