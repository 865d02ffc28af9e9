version: 1
name: locks
title: semaphores and mutexes
kind: kernel
intro: >
  Masking stops every other thread, and protects nothing once its thread waits. A lock stops only those that want
  the same thing. Build two kinds out of masking, and use them.

edit:
  - kernel/lock.go
  - file: bank.go
    starter: starter/bank.go
given: [trial_locks.go, trial_kernel.go, kernel/booted.go, kernel/doc.go, kernel/hosted.go, kernel/mask.go,
  kernel/preempt.go, kernel/preempt.s, kernel/report.go, kernel/sleep.go, kernel/start.go, kernel/sync.go,
  kernel/thread.go, kernel/thread.s]
borrow: [_labs/flat]

tasks:
  - name: Semaphore
    write: [Semaphore.Acquire, Semaphore.Release]
    tests: [Semaphore]
    weight: 6
    goal: Write Acquire and Release.
    hint: >
      Interrupts stay off from the test to the wait, or the wake-up can come between them and be lost. A permit
      that goes to a waiter is never free.

  - name: Mutex
    write: [Mutex.Lock, Mutex.Unlock]
    uses: [Semaphore]
    tests: [Mutex]
    weight: 6
    goal: Write Lock and Unlock.
    hint: Unlock makes the first waiter the holder before that thread runs, so no latecomer can slip in.

  - name: the bank
    write: [bank.go]
    uses: [Mutex]
    tests: [Bank]
    weight: 4
    goal: Mend bank.go, which loses money, shows transfers half done, and spins while it waits.
    hint: >
      Record may wait, so masking will not do. One Mutex and one Cond are enough. Test in a loop, and ask which of
      the waiters a deposit may help.
