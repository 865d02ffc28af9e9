package main

import "github.com/featherweight/featherweight/kernel"

// Accounts is how many a Bank has.
const Accounts = 3

// A Bank keeps accounts. Any number of threads may call its methods at once, and
// each call takes effect in one step. No balance ever falls below zero.
type Bank struct {
	// Record writes in the ledger, once for each call that changes a balance.
	// Like a disk it may make the thread wait, and other threads then run.
	Record func()

	balances [Accounts]int
	mutex    kernel.Mutex // guards them
	raised   kernel.Cond  // a balance has gone up
}

// Deposit adds amount to an account.
func (b *Bank) Deposit(account, amount int) {
	b.mutex.Lock()
	balance := b.balances[account]
	b.Record()
	b.balances[account] = balance + amount
	b.raised.Broadcast()
	b.mutex.Unlock()
}

// Withdraw waits until an account has amount, and takes that from it. It uses
// no CPU while it waits, and it holds up no other call.
func (b *Bank) Withdraw(account, amount int) {
	b.mutex.Lock()
	for b.balances[account] < amount {
		b.raised.Wait(&b.mutex)
	}
	balance := b.balances[account]
	b.Record()
	b.balances[account] = balance - amount
	b.mutex.Unlock()
}

// Transfer moves amount between accounts, which may be the same. If there is too little, it returns false.
func (b *Bank) Transfer(from, to, amount int) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.balances[from] < amount {
		return false
	}
	b.balances[from] -= amount
	b.Record()
	b.balances[to] += amount
	b.raised.Broadcast()
	return true
}

// Total returns the sum of the balances.
func (b *Bank) Total() (sum int) {
	b.mutex.Lock()
	for account := range Accounts {
		sum += b.balances[account]
	}
	b.mutex.Unlock()
	return sum
}
