version: 1
name: priority
title: priorities, with donation
kind: kernel
intro: >
  The kernel leaves it to a policy to say which thread runs. Write one that runs the most urgent. Then keep an
  urgent thread from being held up by a lesser one that holds its mutex.

edit: [kernel/priority/priority.go]
given: [trial_priority.go, trial_family.go]
borrow: [kernel/priority, _labs/common]

tasks:
  - name: the policy
    write: [policy.Add, policy.Next, policy.Outranks]
    uses: [changes]
    tests: [Policy]
    weight: 4
    goal: Run the most urgent thread that is ready, and let equals take turns.
    hint: Keep the bits of occupied true, and go by the effective priority everywhere.

  - name: changes
    write: [policy.WaitersChanged]
    uses: [the policy]
    tests: [Change]
    weight: 3
    goal: Put a thread's new priority into effect at once.
    hint: A ready thread is in the list of its old priority. Take it out before you change that.

  - name: donation
    uses: [changes]
    tests: [Donation]
    weight: 4
    goal: Lend the holder of a mutex the priority of its most urgent waiter.
    hint: Do not remember donations. Work the priority out afresh, from the threads that wait now.

  - name: chains
    uses: [changes]
    tests: [Chain]
    weight: 4
    goal: Pass a donation on through nested locks, and take it back the same way.
    hint: A waiter lends its effective priority, and not only its own. Go on to its Blocker for as long as something changes.
