//go:build go1.26

package featherweight_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/featherweight/featherweight/internal/test/kittest"
)

func TestTheCommandsDoNotBehaveAsTheOldGoThatGoModNames(t *testing.T) {
	list := exec.Command(kittest.NeedTool(t, "go"), "list", "-f", `{{if eq .Name "main"}}{{.Dir}} {{.DefaultGODEBUG}}{{end}}`, "./cmd/...", "./hierarchy/...")
	output, err := list.Output()
	require.NoError(t, err)
	require.GreaterOrEqual(t, strings.Count(string(output), "\n"), 2, "feather and feathervet")
	assert.NotContains(t, string(output), "containermaxprocs=0", "the default of Go 1.24")
	assert.NotContains(t, string(output), "urlstrictcolons=0", "the default of Go 1.25")
}
