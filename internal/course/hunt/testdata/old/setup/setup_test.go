package setup

import (
	"os"
	"testing"
)

func TestMain(m *testing.M) {
	os.MkdirTemp("", "") // here
	m.Run()
}

func TestNothing(t *testing.T) {}
