package kernel_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/kernel"
)

func TestSquareHasTwoAxes(t *testing.T) {
	k, err := kernel.Square(4)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(k.Shape(), []int{4, 4}) || !slices.Equal(k.Anchor(), []int{2, 2}) || !slices.Equal(k.Unique(), []float64{1.0 / 16}) {
		t.Errorf("shape %v, anchor %v, weights %v", k.Shape(), k.Anchor(), k.Unique())
	}
}

func TestSquareRefusesWrongSides(t *testing.T) {
	for side, cause := range map[int]string{0: "side is 0", -3: "side is -3", 1 << 20: "1048576"} {
		if _, err := kernel.Square(side); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%d: %v", side, err)
		}
	}
}
