version: 1
name: alarm
title: sleep, and waits with a time limit
kind: kernel
intro: >
  A thread that waits for a time should use no CPU, and no thread should have to wait for ever. The machine has
  one timer. Share it among any number of alarms, and build time limits and sleep on those.

edit: [kernel/clock/alarm.go, kernel/clock/wait.go]
given: [trial_alarm.go, trial_family.go]
borrow: [kernel/clock, _labs/common]

tasks:
  - name: alarms
    write: [Alarm.Set, Alarm.Stop, Alarm.unlink]
    tests: [Alarm]
    weight: 6
    goal: Keep the list of alarms in order, and the timer set for the first.
    hint: >
      Walk the list with a pointer to a link, and its head is no special case. The timer's epilogue changes the
      same list, so mask before you look at anything.

  - name: time limits
    write: [After, watcher.Watch, watcher.Forget]
    uses: [alarms]
    tests: [Limit]
    weight: 4
    goal: Let any wait be given up at a time.
    hint: An alarm that outlives its wait will end the thread's next one. The longest Duration, added to now, overflows.

  - name: sleep
    write: [sleep]
    uses: [time limits]
    tests: [Sleep]
    weight: 5
    goal: Suspend a thread until a time.
    hint: Interrupts stay off from the setting of the alarm to the wait, or the alarm can ring at an empty bed.
