package sweep

import (
	"math/rand/v2"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func (s *seen) noteStrip(all *Strips[float32], strip *Strip[float32]) {
	c := &strip.cursor
	inPlace := c.Stride > 0
	for way, taken := range map[string]bool{
		"in place": inPlace, "in place, with fill": inPlace && c.filled != nil,
		"in place, in planes": inPlace && len(c.planes) > 1, "in place, in scratch": inPlace && c.planes[0].node.view == nil,
		"loaded beside": all.count > 1 && !inPlace,
	} {
		if taken {
			s.Store(way, true)
		}
	}
}

func TestLongRowsAreReadInPlace(t *testing.T) {
	var ways seen
	r := rand.New(rand.NewPCG(7, 8))
	for range rounds(60) {
		shape := conformance.Pick(r, []int{9, 1024}, []int{30, 701}, []int{5, 3500}, []int{3, 6, 640})
		check(t, r, graphToy(r, len(shape), &ways), noise(r, conformance.Pick(r, 1, 1, 3, 4), shape))
	}
	ways.require(t, "in place", "in place, with fill", "in place, in planes", "in place, in scratch", "loaded beside")
}
