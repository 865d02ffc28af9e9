module a.example/old

go 1.20
