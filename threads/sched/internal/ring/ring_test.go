package ring

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRingKeepsItsOrderAsItGrows(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	var r Ring[int]
	for pushed, popped := 0, 0; pushed < 2000; {
		if r.Len() == 0 || random.IntN(5) < 3 {
			r.Push(pushed)
			pushed++
		} else {
			require.Equal(t, popped, r.Pop())
			popped++
		}
	}
}
