package main

import (
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFormatIsReadInAnyCase(t *testing.T) {
	cmd, format := new(cobra.Command), newFormatFlag(map[string]int{"text": 1, "json": 2})
	format.addTo(cmd, "text")
	for given, want := range map[string]int{"text": 1, "JSON": 2, " json\r": 2} {
		require.NoError(t, cmd.Flags().Set("format", given))
		got, err := format.chosen()
		assert.NoError(t, err)
		assert.Equal(t, want, got, given)
	}
	require.NoError(t, cmd.Flags().Set("format", "xml"))
	_, err := format.chosen()
	assert.EqualError(t, err, `unknown format "xml": choose from json, text`)
}
