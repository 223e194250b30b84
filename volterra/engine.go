package volterra

import (
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/geom"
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
func (p polynomial) nested(window geom.Window) (sparse, dense *form) {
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
		f.samples, f.linear, f.lower = append(f.samples, sweep.LinkOf(window, i)), append(f.linear, p.linear[i]), append(f.lower, row)
	}
	if used == nil {
		f.samples, f.linear, f.lower = make([]simd.Link, 1), []float64{0}, [][]float64{{0}}
		return &f, nil
	}
	other := f
	other.name, other.compile = "dense", simd.NewDenseQuadratic
	return &f, &other
}

// program is a polynomial's quickest form for one arrangement of its window.
type program struct {
	*form
	window geom.Window
	cost   grid.Cost
	// scaled is the arithmetic for samples that run up to each white.
	scaled sweep.Memo[float32, *simd.Quadratic]
}

func (p polynomial) window() geom.Window {
	anchor := make([]int, len(p.shape))
	for axis, length := range p.shape {
		anchor[axis] = length / 2
	}
	return geom.WindowOf(p.shape, anchor)
}

// arranged is p with its samples in the order of a layout, and its window there.
func (p polynomial) arranged(layout geom.Layout) (polynomial, geom.Window) {
	numbers := sweep.Weights{Window: p.window(), Values: make([]float64, len(p.linear))}
	for i := range numbers.Values {
		numbers.Values[i] = float64(i)
	}
	numbers = numbers.Arranged(layout)
	other := polynomial{linear: make([]float64, len(p.linear)), quadratic: make([]float64, len(p.quadratic))}
	for i, from := range numbers.Values {
		other.linear[i] = p.linear[int(from)]
		for j, second := range numbers.Values[:i+1] {
			other.quadratic[other.index(i, j)] = p.quadratic[p.index(int(from), int(second))]
		}
	}
	return other, numbers.Window
}

func (p polynomial) compile(layout geom.Layout) *program {
	p, window := p.arranged(layout)
	best, dense := p.nested(window)
	cost, least := best.price()
	for _, f := range []*form{dense, p.squares(window)} {
		if f == nil {
			continue
		}
		if c, effort := f.price(); effort < least {
			best, cost, least = f, c, effort
		}
	}
	return &program{form: best, window: window, cost: cost}
}

func (p *program) pass(src sweep.Source) sweep.Pass {
	scaled := p.scaled.Get(src.White, func() *simd.Quadratic { return p.quadratic(src.White) })
	return sweep.WindowPass(p.window, src, func(t *sweep.Tile) { p.run(t, p.window, scaled) })
}

func newEngine(p polynomial) *sweep.Filter {
	natural := p.compile(geom.Natural)
	window := natural.window
	weights := sweep.Weights{Values: p.linear}
	linear := !slices.ContainsFunc(p.quadratic, func(w float64) bool { return w != 0 })
	var programs sweep.Memo[geom.Layout, *program]
	spec := sweep.Spec{
		Name: fmt.Sprintf("volterra %s, %s", window.Label(len(p.shape)), natural.name), Axes: len(p.shape),
		Average: linear && weights.Average(),
		Reach:   func(int) geom.Point { return window.Reach() }, Cost: sweep.Fixed(natural.cost),
	}
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		layout, known := in.LayoutFor(window.Reach()), natural
		if layout != geom.Natural {
			known = programs.Get(layout, func() *program { return p.compile(layout) })
		}
		pass := known.pass(in.Arranged(layout))
		if linear {
			pass.Sum = &sweep.Sum{Gain: weights.Sum()}
		}
		return in.Then(layout, pass)
	}
	if linear {
		return compose.Linear(spec)
	}
	return compose.AsStored(spec, false)
}

func (f *form) run(t *sweep.Tile, window geom.Window, q *simd.Quadratic) {
	n, count, planes := t.Xs.Len()*t.Channels, len(f.linear), window.Planes()
	band := sweep.Band{Step: 1, Xs: t.Xs, Scratch: sweep.Rows[float32](t, simd.Band, n)}
	inputs, filtered := sweep.Table[float32](t, simd.Band*count), sweep.Rows[float32](t, simd.Band*len(f.stencils), n)
	source, out := sweep.Read[float32](t, 0).Strip(&window, t.Xs, simd.Band), sweep.Write[float32](t)
	for i, row := range filtered {
		inputs[i%simd.Band*count+i/simd.Band] = row
	}
	for y := range t.Bands(t.Ys, simd.Band) {
		rows := source.Rows(y)
		for i, s := range f.stencils {
			s.Apply(&simd.Sink{Rows: filtered[i*simd.Band:][:simd.Band]}, rows, n, t.Channels)
		}
		for r := range simd.Band {
			pointAt(inputs[r*count:], f.samples, rows[r*planes:], t.Channels)
		}
		band.Y = y
		out.StoreBand(&band, func(sink *simd.Sink) { q.Apply(sink, inputs, n) })
	}
}

// pointAt has each input start at its link's sample of the first window of the rows.
func pointAt(inputs [][]float32, links []simd.Link, rows [][]float32, channels int) {
	inputs = inputs[:len(links)]
	for i, link := range links {
		inputs[i] = rows[link.Row][int(link.Column)*channels:]
	}
}
