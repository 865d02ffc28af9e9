# run needs only Go 1.24, and test only Go 1.26. Each other target says what it lacks.

# The packages that switch threads. They are tested on every CPU and in every build mode.
THREADS = ./arch/... ./level... ./threads/... ./internal/test/bare

KIT = github.com/featherweight/featherweight

# The lint target runs go vet, which would add half again to every build of the tests.
TEST = go test -vet=off

# The storms are a module of their own, which needs Go 1.26.
STORM = go -C internal/test/storm test -vet=off

STATICCHECK = honnef.co/go/tools/cmd/staticcheck@v0.8.2
ACTIONLINT = github.com/rhysd/actionlint/cmd/actionlint@v1.7.12

# $(call need,PROGRAM,DEBIAN PACKAGE)
need = @command -v $(1) >/dev/null || { echo "$(1) is missing. On Debian or Ubuntu: sudo apt-get install $(2)" >&2; exit 1; }

# The CPUs that are tested under emulation, and Debian's names for them.
EMULATED = arm64 ppc64le
qemu-arm64 = qemu-aarch64
qemu-ppc64le = qemu-ppc64le
triple-arm64 = aarch64-linux-gnu
triple-ppc64le = powerpc64le-linux-gnu

.PHONY: run test test-long test-threads kernel cross cross-cgo modes objects windows in-wine ports wasm stress lint workflows golangci fuzz bench dist
.PHONY: mutants windows-labs other-qemu old-go newest

# Climb from level 0 to 6 with live threads.
run:
	go run ./examples/tour

test:
	$(TEST) -short ./...
	$(STORM) -short .

# Also the tests that need QEMU, Chromium or other CPUs' standard libraries.
test-long:
	$(TEST) -timeout 40m ./...
	$(STORM) .

# What a new Go release must pass. It includes the runtime's layout on every CPU.
test-threads:
	$(TEST) ./arch/...
	$(TEST) -short $(THREADS)
	$(STORM) -short .

# The releases of Go that take the portable route, each at its first patch. The go command downloads them.
OLD_GO = go1.24.0 go1.25.0
old-go: $(OLD_GO:%=old-%)
	GOTOOLCHAIN=$(firstword $(OLD_GO)) go vet ./...
old-go1.%:
	GOTOOLCHAIN=go1.$* $(TEST) -short $(THREADS)
	GOTOOLCHAIN=go1.$* .ci/library

# The packages whose long tests depend on the release of x/tools or x/arch, or of Go.
SENSITIVE = ./hierarchy/analyzer ./hierarchy/feathervet ./internal/course/machine

# Test the tools with the newest release of each dependency. All else tests the oldest, which go.mod names.
newest:
	.ci/newest sh -c '$(TEST) -short . ./cmd/... ./hierarchy/... ./internal/course/... ./internal/plain && $(TEST) $(SENSITIVE)'

# Boot the kernel on each CPU, with a storm of PREEMPTIONS. test-long does too.
PREEMPTIONS = 50000
kernel:
	$(call need,qemu-system-x86_64,qemu-system-x86 qemu-system-arm qemu-system-ppc)
	$(TEST) -count 1 ./arch/board
	$(TEST) -count 1 -timeout 0 ./internal/course/boot -preemptions $(PREEMPTIONS)
	$(TEST) -count 1 -timeout 0 ./internal/course/hunt

# Run the tests of boot, step and the labs on the QEMU of another Debian suite. docs/qemu.md has more.
SUITE = sid
other-qemu:
	.ci/qemu $(SUITE) $(TEST) -count 1 -timeout 0 ./internal/course/boot ./internal/course/step ./internal/course/lab ./internal/course/hunt

# Test on arm64 and ppc64le, under emulation.
cross: $(EMULATED:%=cross-on-%)
cross-on-%:
	$(call need,$(qemu-$*),qemu-user)
	GOARCH=$* CGO_ENABLED=0 $(TEST) -short -exec $(qemu-$*) $(THREADS)
	GOARCH=$* CGO_ENABLED=0 $(STORM) -short -exec $(qemu-$*) .

# The same with cgo linked in, which moves g into thread-local storage.
cross-cgo: $(EMULATED:%=cgo-on-%)
cgo-on-%:
	$(call need,$(qemu-$*),qemu-user)
	$(call need,$(triple-$*)-gcc,gcc-$(triple-$*))
	GOARCH=$* CGO_ENABLED=1 CC=$(triple-$*)-gcc QEMU_LD_PREFIX=/usr/$(triple-$*) \
		$(STORM) -short -exec $(qemu-$*) -tags cgotest .

# Test in the other build modes.
modes:
	$(call need,gcc,gcc)
	CGO_ENABLED=1 $(STORM) -short -tags cgotest .
	CGO_ENABLED=1 $(TEST) -short -race $(THREADS)
	CGO_ENABLED=1 $(STORM) -short -race .
	$(TEST) -short -tags purego $(THREADS)
	$(STORM) -short -tags purego .
	$(TEST) -short -cover -coverpkg=./arch/...,./level... ./level4
	$(STORM) -short -cover -coverpkg=$(KIT)/arch/...,$(KIT)/level... .
	$(TEST) -short -gcflags='all=-N -l' ./level2 ./level4
	$(STORM) -short -gcflags='all=-N -l' .
	$(TEST) -short -buildmode=pie ./level2 ./level4 ./internal/test/bare
	$(STORM) -short -buildmode=pie .

# Test bare threads and Go threads in a PIE, in plugins and in libraries for C, on each CPU.
objects:
	$(TEST) -count 1 -tags cgotest ./internal/test/objects

# Test on windows/amd64, under Wine. The contract's numbers are compared on Linux, as Wine has no go command.
windows:
	GOOS=windows GOARCH=amd64 CGO_ENABLED=0 .ci/wine $(MAKE) --no-print-directory in-wine
in-wine:
	$(TEST) -short -skip Toolchain $(THREADS) ./examples/...
	$(STORM) -short -skip Toolchain .
	$(MAKE) --no-print-directory stress TIME=$(WINE_TIME)
	go run ./examples/tour
WINE_TIME = 11s

# Build for platforms that nothing here runs: all of the kit, or its threads of both kinds.
ports:
	for port in darwin/arm64 windows/amd64 linux/386 linux/riscv64 js/wasm; do \
		GOOS=$${port%/*} GOARCH=$${port#*/} go build ./... || exit 1; \
	done
	for port in darwin/amd64 darwin/arm64 windows/arm64 freebsd/amd64 freebsd/arm64; do \
		GOOS=$${port%/*} GOARCH=$${port#*/} go build -tags featherweight_direct ./internal/test/bare ./threads/... || exit 1; \
	done

wasm:
	$(call need,node,nodejs)
	GOOS=js GOARCH=wasm $(TEST) -short -exec "$$(go env GOROOT)/lib/wasm/go_js_wasm_exec" $(THREADS)
	GOOS=js GOARCH=wasm $(STORM) -short -exec "$$(go env GOROOT)/lib/wasm/go_js_wasm_exec" .

# Run the storms for TIME in all, as in make stress TIME=20m.
TIME = 1m
stress:
	$(STORM) . -run Storm -count 1 -timeout 0 -v -stress $(TIME)

# gofmt, go vet and staticcheck on every file, go vet on each CPU, and the kit's own layering.
lint:
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "gofmt would change: $$unformatted" >&2; exit 1; }
	GOBIN='$(CURDIR)/bin' go install $(STATICCHECK)
	.ci/lint bin/staticcheck
	cd internal/test/storm && go mod tidy -diff && ../../../.ci/lint ../../../bin/staticcheck
	for cpu in $(EMULATED); do GOARCH=$$cpu go vet ./... || exit 1; done
	go run ./cmd/feather lint

# Check the GitHub Actions workflows, alike whether or not shellcheck and pyflakes are installed.
workflows:
	go run $(ACTIONLINT) -shellcheck= -pyflakes= .github/workflows/*.yml

# Grade wrong answers that are derived from each lab's solution. MUTANTS picks them by name.
# EQUIVALENTS=true also grades those that are listed as equivalent, which must score in full.
MUTANTS = .
EQUIVALENTS = false
mutants:
	$(call need,qemu-aarch64,qemu-user)
	$(call need,qemu-system-x86_64,qemu-system-x86 qemu-system-arm qemu-system-ppc)
	$(TEST) ./internal/course/lab -run EveryMutant -count 1 -timeout 0 -v -mutate '$(MUTANTS)' -equivalents=$(EQUIVALENTS)

# Hand out and grade every lab on windows/amd64, under Wine. It first builds Go for Windows, in bin.
windows-labs:
	.ci/windows-go bin/windows
	GOOS=windows GOARCH=amd64 $(TEST) -c -o bin/windows/lab.exe ./internal/course/lab
	cd internal/course/lab && WINEPATH='Z:$(CURDIR)/bin/windows/bin' GOCACHE='Z:$(CURDIR)/bin/windows/cache' CI= \
		../../../.ci/wine wine ../../../bin/windows/lab.exe -test.v -test.timeout 0

# The golangci-lint plugin is a module of its own. Its test builds golangci-lint with it.
golangci:
	GOBIN='$(CURDIR)/bin' go install $(STATICCHECK)
	cd hierarchy/golangci && go mod tidy -diff && go vet . && ../../bin/staticcheck . && $(TEST) .

# Fuzz each parser for FUZZTIME.
FUZZTIME = 30s
fuzz:
	grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9]*' . | while IFS=': ' read -r file _ target; do \
		go -C "$$(dirname "$$file")" test -vet=off -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) || exit 1; \
	done

# Measure, and print each figure as a ratio to its peer. BENCH picks benchmarks, as go test -bench does.
BENCH = .
bench:
	go run ./bench/ratios -bench '$(BENCH)'

# Pack the last commit as a module zip, in a folder that GOPROXY can name.
DIST = dist
dist:
	go run ./internal/dist '$(DIST)' $(VERSION)
