# This is a lab's manifest. The kit's docs/labs.md explains every key.
version: 1
name: example
title: a gate that opens once
kind: kernel # its tests boot a kernel. For a lab of macros, start with --like 2
intro: >
  Threads often wait for one event, such as the end of a start-up. A gate holds them until it is opened, and
  then stays open. Build one from a mutex and a condition.

# The student works in these. Here they hold the solution.
edit: [gate.go]

# These are handed out as they are.
given: [trial_gate.go, trial_family.go]

# Only the grader has these.
hidden: [trial_secret.go]
borrow: [_labs/common]

tasks:
  - name: the gate
    write: [Gate.Open, Gate.Wait] # the bodies of these are taken out
    tests: [Gate] # each test whose name begins so
    weight: 6
    goal: Write Open and Wait.
    hint: Hold the mutex from the test to the wait, or Open can come between them.

  - name: the count
    write: [Gate.Waiting]
    uses: [the gate] # a fault there is not held against this task
    tests: [Count]
    weight: 4
    goal: Say how many threads wait at the gate.
    hint: Keep a count in Wait.
