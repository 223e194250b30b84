package separable

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func weightsOf(values []float64, shape ...int) sweep.Weights {
	anchor := make([]int, len(shape))
	for axis, length := range shape {
		anchor[axis] = length / 2
	}
	return sweep.Weights{Window: geom.WindowOf(shape, anchor), Values: values, Axes: len(shape)}
}

// The rows are long enough to be read in place. Partial sums of the no-data patch overflow,
// and an earlier NaN must not hide that.
func TestNoDataInTheMiddleOfLongRows(t *testing.T) {
	const height, width, noData = 40, 900, -3.4e38
	even, odd, same := []float64{0.25, 0.5, 0.25}, []float64{0.6, 0.6, -0.2}, []float64{1}
	r := rand.New(rand.NewPCG(1, 2))
	for round, lines := range [][2][]float64{{even, even}, {odd, odd}, {even, same}, {odd, same}, {same, odd}} {
		var product []float64
		for _, down := range lines[0] {
			for _, across := range lines[1] {
				product = append(product, down*across)
			}
		}
		shape := []int{len(lines[0]), len(lines[1])}
		w := weightsOf(product, shape...)
		for _, spec := range []sweep.Spec{
			Of([]sweep.Weights{weightsOf(lines[0], shape[0]), weightsOf(lines[1], shape[1])}, 2),
			w.Spec("direct", Direct(w), sweep.Add, Direct),
		} {
			for _, nanRow := range []int{-1, 3, 19} {
				a := reference.New(1, height, width)
				a.Border = grid.Border(r.IntN(5))
				left := conformance.Pick(r, 0, 400, width-9)
				for i := range a.Data {
					switch y, x := i/width, i%width; {
					case y == nanRow && x == 100:
						a.Data[i] = math.NaN()
					case y >= 20 && y < 29 && x >= left && x < left+9:
						a.Data[i] = noData
					default:
						a.Data[i] = float64(r.IntN(4))
					}
				}
				got, err := a.Through(sweep.New(spec))
				conformance.Must(t, err)
				for i, want := range a.Correlate(product, shape, []int{shape[0] / 2, shape[1] / 2}).Data {
					inRange := math.IsNaN(want) || math.Abs(want) <= -noData*1.0001
					near := math.Abs(got.Data[i]-want) <= 1e-5*max(1, math.Abs(want)) || math.IsNaN(want) && math.IsNaN(got.Data[i])
					if inRange && !near {
						t.Fatalf("%s: at row %d, column %d: got %v, want %v", fmt.Sprint(spec.Name, round, a.Border), i/width, i%width, got.Data[i], want)
					}
				}
			}
		}
	}
}
