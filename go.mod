module github.com/featherweight/featherweight

go 1.24

require (
	github.com/spf13/cobra v1.8.0
	github.com/stretchr/testify v1.8.4
	github.com/yuin/goldmark v1.7.0
	go.yaml.in/yaml/v3 v3.0.2
	golang.org/x/arch v0.7.0
	golang.org/x/mod v0.20.0
	golang.org/x/text v0.14.0
	golang.org/x/tools v0.24.1
)

require (
	github.com/davecgh/go-spew v1.1.1 // indirect
	github.com/inconshreveable/mousetrap v1.1.0 // indirect
	github.com/pmezard/go-difflib v1.0.0 // indirect
	github.com/spf13/pflag v1.0.5 // indirect
	golang.org/x/sync v0.8.0 // indirect
	gopkg.in/yaml.v3 v3.0.1 // indirect
)
