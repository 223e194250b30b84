// Package pick chooses the engine: for a blur by its σ, and for a kernel once the grid is known.
//
// The FFT's effort depends on the grid's shape, and takes no work on the weights to tell. It
// bounds the search among the engines that sum windows, so a large kernel is never compiled
// for one that cannot win.
package pick

import (
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/fft"
	"github.com/imfilter/imfilter/internal/engine/precise"
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

// Correlation describes the correlation with w. Its name and cost are those on a large grid.
func Correlation(w sweep.Weights) sweep.Spec {
	p := NewPlanner(w)
	usual := p.Pick(fft.LargeGrid(w), false)
	return sweep.Spec{
		Name: usual.Name, Axes: w.Axes, Average: p.average, Skips: p.average, Linear: true, Cost: usual.Cost,
		Reach: func(int) geom.Point { return w.Reach() },
		Precise: func() (sweep.Spec, error) {
			spec, err := precise.Kernel(w)()
			return p.finished(spec), err
		},
		Plan: func(in sweep.Signal) sweep.Signal {
			engine, ok := p.picks.Known(conditionsOf(in.Source, in.BytesToBytes()))
			if !ok {
				engine, ok = p.await(in)
			}
			if !ok {
				return in
			}
			return engine.Plan(in)
		},
	}
}

// Planner picks engines for one kernel, and remembers the latest.
type Planner struct {
	weights sweep.Weights
	average bool
	picks   sweep.Memo[conditions[fft.Grid], *sweep.Spec]
	fits    sweep.Memo[conditions[sweep.Fit], *engines]
}

// conditions are what a choice depends on.
type conditions[T comparable] struct {
	grid  T
	bytes bool
	level simd.Level
}

// NewPlanner keeps the weights.
func NewPlanner(w sweep.Weights) *Planner { return &Planner{weights: w, average: w.Average()} }

func conditionsOf(src sweep.Source, bytes bool) conditions[fft.Grid] {
	return conditions[fft.Grid]{fft.GridOf(src), bytes, simd.Current()}
}

func (p *Planner) await(in sweep.Signal) (*sweep.Spec, bool) {
	return sweep.Await(in, len(p.weights.Values), func() *sweep.Spec { return p.Pick(in.Source, in.BytesToBytes()) })
}

// Pick is the quickest engine for a source. bytes is a signal's BytesToBytes.
func (p *Planner) Pick(src sweep.Source, bytes bool) *sweep.Spec {
	return p.picks.Get(conditionsOf(src, bytes), func() *sweep.Spec {
		fit := sweep.FitTo(p.weights.Window, src)
		e := p.fits.Get(conditions[sweep.Fit]{fit, bytes, simd.Current()}, func() *engines { return p.enginesFor(fit, src, bytes) })
		best, least := &e.fft, math.Inf(1)
		for i := range e.summing {
			effort := e.summing[i].effortOn(e.window.Arranged(fit.Layout), src.InLayout(fit.Layout))
			if effort < least {
				best, least = &e.summing[i].Spec, effort
			}
		}
		if least > fft.LeastEffort() && fft.Effort(e.window, src)*fftShare(bytes, src) < least {
			return &e.fft
		}
		return best
	})
}

// fftShare is what is left of the FFT's effort where it need not look for faults, and where
// alpha is likely to be flat.
func fftShare(bytes bool, src sweep.Source) float64 {
	share := 1.0
	if bytes {
		share = 0.88
	}
	if src.Model.HasAlpha() {
		share *= 0.82
	}
	return share
}

// engines are those to choose from, for grids that the weights fit in one way.
type engines struct {
	window  geom.Window
	summing []summing
	fft     sweep.Spec
}

// summing is an engine that sums windows. A share of its work is done for the halo too, either
// above and below the outputs or beside them.
type summing struct {
	sweep.Spec
	above, beside float64
}

// effortOn is for a window and a source in a pass's axes.
func (s *summing) effortOn(w geom.Window, src sweep.Source) float64 {
	size, tile := w.Size(), sweep.WindowPass(w, src, nil)
	height, width := min(tile.Height, src.Size[geom.Y]), min(tile.Width, src.Size[geom.X])
	halo := s.above*float64(size[geom.Y]-1)/float64(height) + s.beside*float64(size[geom.X]-1)/float64(width)
	// Rows are made in whole blocks and bands, unless one long row is cut up to fill a band.
	slowdown := float64(simd.RoundUp(width*src.Channels, simd.Block)) / float64(width*src.Channels)
	if size[geom.Y] > 1 || src.Size[geom.X] < 8*size[geom.X] {
		slowdown *= float64(simd.RoundUp(height, simd.Band)) / float64(height)
	}
	const tall, fromFurther = 32, 1.15 // so many rows come from the second cache
	if size[geom.Y]*w.Planes() > tall {
		slowdown *= fromFurther
	}
	// On a small grid the halo is mostly border, which is slow to load.
	const slower = 2
	loaded := float64(height+size[geom.Y]-1) / float64(height) * float64(width+size[geom.X]-1) / float64(width)
	return s.Effort*slowdown*(1+halo) + slower*simd.FourierEffort().Load*(loaded-1)
}

func (p *Planner) enginesFor(fit sweep.Fit, src sweep.Source, bytes bool) *engines {
	w := p.weights.Folded(fit, sweep.Add)
	// The bound must be the same for all grids of this fit, on some of which tiles fit badly.
	const leeway = 1.5
	if !fit.Folds() {
		src = fft.LargeGrid(w)
	}
	toBeat := leeway * fft.LeastEffort()
	if float64(len(w.Values)) > toBeat {
		toBeat = leeway * fft.Effort(w.Window, src)
	}

	e := &engines{window: w.Window, fft: p.finished(fft.Spec(w))}
	add := func(s summing) {
		e.summing, toBeat = append(e.summing, s), min(toBeat, s.Effort)
	}
	add(summing{Spec: p.finished(direct(w, fit.Layout, toBeat))})
	factored, ok := separable.Factored(w, separable.Factoring{Layout: fit.Layout, ToBeat: toBeat, Bytes: bytes})
	if ok {
		add(summing{Spec: p.finished(factored), above: 0.5})
	}
	// Folding can make an average of a kernel that is none.
	if fit.Folds() && w.Average() != p.average {
		return e
	}
	shuffled, ok := reshuffled(w, fit.Layout, toBeat)
	if ok {
		add(summing{Spec: shuffled, beside: 0.5})
	}
	return e
}

// finished adds the rules for alpha and for missing samples.
func (p *Planner) finished(spec sweep.Spec) sweep.Spec {
	spec.Average = p.average
	return compose.Linear(spec).Spec()
}

func direct(w sweep.Weights, layout geom.Layout, toBeat float64) sweep.Spec {
	spec := separable.DirectSpec(w)
	if spec.Effort < toBeat {
		spec.Effort = w.Arranged(layout).Stencil().Effort()
	}
	return spec
}

// reshuffled spares the planning where the least that it could take is too long.
func reshuffled(w sweep.Weights, layout geom.Layout, toBeat float64) (spec sweep.Spec, ok bool) {
	arranged := w.Arranged(layout)
	if !mayReshuffle(arranged, toBeat) {
		return spec, false
	}
	spec, err := reshuffling(arranged)
	if err != nil {
		return spec, false
	}
	// Its scratch rows compete for the first cache. It also copies each row in and out, which the
	// others do too only where they cut up a long one.
	const cacheMisses = 1.1
	effort := cacheMisses * spec.Effort
	if arranged.Size()[geom.Y] > 1 {
		effort += simd.Effort().Pass
	}
	if layout != geom.Natural {
		spec, err = reshuffling(w)
	}
	spec.Effort = effort
	return spec, err == nil
}

// mayReshuffle counts a group for each unique weight, and a link for each row.
func mayReshuffle(w sweep.Weights, toBeat float64) bool {
	const mostTaps = 1 << 16 // which take 20 ms to plan
	if w.Taps() > mostTaps {
		return false
	}
	e, unique, rows := simd.Effort(), map[float64]bool{}, 0
	for row := range slices.Chunk(w.Values, w.Size()[geom.X]) {
		used, previous := 0, 0.0
		for _, value := range row {
			if value == 0 || value == previous {
				continue
			}
			unique[value], used, previous = true, 1, value
			if e.Step+e.Group*float64(len(unique))+e.Link*float64(max(len(unique), rows)) >= toBeat {
				return false
			}
		}
		rows += used
	}
	return true
}

// reshuffling fails if folding has made the weights too many or too large for a kernel.
func reshuffling(w sweep.Weights) (sweep.Spec, error) {
	size, first := w.Size(), geom.MaxAxes-w.Axes
	k, err := kernel.New(w.Values, size[first:]...)
	if err != nil {
		return sweep.Spec{}, err
	}
	k, err = k.WithAnchor(w.Before[first:]...)
	if err != nil {
		return sweep.Spec{}, err
	}
	f, err := reshuffle.New(k, reshuffle.SingleOutput)
	if err != nil {
		return sweep.Spec{}, err
	}
	return sweep.SpecOf(f)
}
