package volterra

import (
	"fmt"
	"slices"
	"sync"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// form is a way to compute a polynomial: as another one, whose inputs are either samples of
// the window or linear filters of it.
type form struct {
	name     string
	samples  []simd.Link
	stencils []*simd.Stencil
	linear   []float64
	lower    [][]float64
	compile  func(linear []float32, lower [][]float32) *simd.Quadratic
}

// quadratic is for samples that run up to white. Scaling them and the result comes down to
// dividing the quadratic weights.
func (f *form) quadratic(white float32) *simd.Quadratic {
	scaled := func(weights []float64, divisor float32) []float32 {
		out := make([]float32, len(weights))
		for i, w := range weights {
			out[i] = float32(w / float64(divisor))
		}
		return out
	}
	lower := make([][]float32, len(f.lower))
	for i, row := range f.lower {
		lower[i] = scaled(row, white)
	}
	return f.compile(scaled(f.linear, 1), lower)
}

func (f *form) price() (cost grid.Cost, effort float64) {
	q := f.quadratic(1)
	additions, multiplications := q.Operations()
	cost, effort = grid.Cost{Additions: float64(additions), Multiplications: float64(multiplications)}, q.Effort()
	for _, s := range f.stencils {
		cost, effort = sweep.Plus(cost, sweep.Products(s.Taps()), 1), effort+s.Effort()+simd.Effort().Line
	}
	return cost, effort
}

// nested is the forms whose inputs are the samples that have a weight.
func (p polynomial) nested(window sweep.Window) (sparse, dense *form) {
	var used []int
	for i, w := range p.linear {
		for j := 0; j < len(p.linear) && w == 0; j++ {
			w = p.quadratic[p.index(i, j)]
		}
		if w != 0 {
			used = append(used, i)
		}
	}
	f := form{name: "sparse", compile: simd.NewSparseQuadratic}
	for n, i := range used {
		row := make([]float64, n+1)
		for m := range row {
			row[m] = p.quadratic[p.index(i, used[m])]
		}
		f.samples, f.linear, f.lower = append(f.samples, window.Link(i)), append(f.linear, p.linear[i]), append(f.lower, row)
	}
	if used == nil {
		f.samples, f.linear, f.lower = make([]simd.Link, 1), []float64{0}, [][]float64{{0}}
		return &f, nil
	}
	other := f
	other.name, other.compile = "dense", simd.NewDenseQuadratic
	return &f, &other
}

func newEngine(p polynomial) *sweep.Filter {
	anchor := make([]int, len(p.shape))
	for axis, length := range p.shape {
		anchor[axis] = length / 2
	}
	window := sweep.WindowOf(p.shape, anchor)
	best, dense := p.nested(window)
	cost, least := best.price()
	for _, f := range []*form{dense, p.squares(window)} {
		if f != nil {
			if c, effort := f.price(); effort < least {
				best, cost, least = f, c, effort
			}
		}
	}
	var compiled [simd.Float32 + 1]func() *simd.Quadratic
	for format := range compiled {
		compiled[format] = sync.OnceValue(func() *simd.Quadratic { return best.quadratic(simd.Format(format).Largest()) })
	}
	return sweep.New(sweep.Spec{
		Name: fmt.Sprintf("volterra %s, %s", window.Label(len(p.shape)), best.name), Axes: len(p.shape),
		Average: sweep.Average(p.linear) && !slices.ContainsFunc(p.quadratic, func(w float64) bool { return w != 0 }),
		Reach:   func(int) sweep.Point { return window.Reach() }, Cost: sweep.Fixed(cost),
		Plan: func(src sweep.Source) []sweep.Pass {
			q := compiled[src.Format]()
			return []sweep.Pass{window.Pass(src, func(t *sweep.Tile) { best.run(t, window, q) })}
		},
	})
}

func (f *form) run(t *sweep.Tile, window sweep.Window, q *simd.Quadratic) {
	n, count, planes := t.Xs.Len()*t.Channels, len(f.linear), window.Planes()
	band, inputs, filtered := t.Rows(simd.Band, n), t.Table(simd.Band*count), t.Rows(simd.Band*len(f.stencils), n)
	for y, rows := range t.Windows(window, t.Ys) {
		for i, s := range f.stencils {
			s.Apply(&simd.Sink{Rows: filtered[i*simd.Band:][:simd.Band]}, rows, n, t.Channels)
		}
		for r := range simd.Band {
			for i, link := range f.samples {
				inputs[r*count+i] = rows[r*planes+int(link.Row)][int(link.Column)*t.Channels:]
			}
			for i := range f.stencils {
				inputs[r*count+i] = filtered[i*simd.Band+r]
			}
		}
		t.StoreBand(band, y, 1, func(sink *simd.Sink) { q.Apply(sink, inputs, n) })
	}
}
