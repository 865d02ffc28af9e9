// A module of its own, as its test has a bug on purpose. It does not require the kit.
module example.com/race

go 1.26
