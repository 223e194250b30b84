package rank

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

var scipyCases = flag.String("scipy", "testdata/scipy.jsonl", "a `file` that testdata/cases.py has printed")

func TestAgainstSciPy(t *testing.T) {
	borders := map[string]grid.Border{"clamp": grid.Clamp, "reflect": grid.Reflect, "mirror": grid.Mirror, "wrap": grid.Wrap, "constant": grid.Constant}
	types := map[string]func(*testing.T, grid.Filter, reference.Array) []float64{
		"uint8": through[uint8], "uint16": through[uint16], "int16": through[int16], "float32": through[float32],
	}
	number := 0
	for line := range bytes.Lines(must(os.ReadFile(*scipyCases))) {
		var c struct {
			Type, Border                                string
			Shape, Size, Anchor                         []int
			Rank                                        int
			Percent                                     float64
			Footprint, Data, Ranked, Percentile, Median []float64
		}
		conformance.Must(t, json.Unmarshal(line, &c))
		number++
		k := must(must(kernel.New(c.Footprint, c.Size...)).WithAnchor(c.Anchor...))
		a := reference.Array{Shape: c.Shape, Channels: 1, Data: c.Data, Border: borders[c.Border], Fill: 100}
		check := func(f *Filter, want []float64) {
			conformance.Near(t, fmt.Sprintf("case %d, %v", number, f), types[c.Type](t, f, a), want, 0)
		}
		check(must(New(k, c.Rank)), c.Ranked)
		check(must(Percentile(k, c.Percent)), c.Percentile)
		check(must(Percentile(k, 50)), c.Median)
		for m := networks; m <= sliding; m++ {
			check(preferring(m, k, c.Rank).filter(), c.Ranked)
		}
	}
	if number == 0 {
		t.Fatal("no cases")
	}
}
