# What no emulator can show: the direct route on real systems, and arm64's memory order.
# make workflows checks this file. docs/runtime.md says what has run where.
name: platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
    inputs:
      time:
        description: How long the storms last in all, up to 4h
        default: 20m

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.runner }}, Go ${{ matrix.go }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: ${{ inputs.time && 300 || 40 }}
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, windows-2025, windows-11-arm, macos-15, macos-15-intel]
        go: ["1.26", "1.27"]
    defaults:
      run:
        shell: bash
    env:
      GOFLAGS: -tags=featherweight_direct
      GOTOOLCHAIN: local
      STORM_TIME: ${{ inputs.time || '3m' }}
    steps:
      - name: Keep line ends as they are committed
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-go@v6
        with:
          go-version: ${{ matrix.go }}
          check-latest: true

      # On the portable route, all that follows would pass and prove nothing.
      - name: The tour, on the direct route
        run: |
          go run ./examples/tour | tee "$RUNNER_TEMP/tour.txt"
          grep -q '^The route is direct' "$RUNNER_TEMP/tour.txt"
      - name: Storms
        if: ${{ !cancelled() }}
        run: go -C internal/test/storm test -run Storm -count 1 -timeout 0 -v -stress "$STORM_TIME"
      - name: Storms with cgo, which changes where g is kept
        if: ${{ !cancelled() && runner.os != 'Windows' }}
        run: CGO_ENABLED=1 go -C internal/test/storm test -short -tags featherweight_direct,cgotest -count 1 -stress 30s
      # Without CI, a test skips if it needs a tool such as qemu. .ci/run has them all.
      - name: Tests
        if: ${{ !cancelled() }}
        run: CI='' go test -short -count 1 ./... && CI='' go -C internal/test/storm test -short -count 1
      - name: The labs, handed out and graded
        if: ${{ !cancelled() }}
        run: CI='' go test -count 1 -timeout 25m ./internal/course/lab
