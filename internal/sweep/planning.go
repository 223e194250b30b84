package sweep

import (
	"slices"
	"sync"

	"github.com/imfilter/imfilter/grid"
)

// Memo keeps what was planned for the latest few keys. It is safe for concurrent use.
type Memo[K comparable, V any] struct {
	lock    sync.Mutex
	entries []memoEntry[K, V] // the latest last
}

type memoEntry[K comparable, V any] struct {
	key   K
	value func() V
}

// Get is the value for a key, which plan makes unless it is known.
func (m *Memo[K, V]) Get(key K, plan func() V) V { return m.entry(key, plan).value() }

func (m *Memo[K, V]) entry(key K, plan func() V) memoEntry[K, V] {
	const kept = 4
	m.lock.Lock()
	defer m.lock.Unlock()
	var entry memoEntry[K, V]
	known := slices.IndexFunc(m.entries, func(e memoEntry[K, V]) bool { return e.key == key })
	if known >= 0 {
		entry = m.entries[known]
		m.entries = slices.Delete(m.entries, known, known+1)
	} else {
		entry = memoEntry[K, V]{key, sync.OnceValue(plan)}
		m.entries = slices.Delete(m.entries, 0, max(len(m.entries)+1-kept, 0))
	}
	m.entries = append(m.entries, entry)
	return entry
}

// quickWeights is the size of kernel that any engine plans in a few milliseconds.
const quickWeights = 1 << 12

// Await plans for so many weights. If the call is cancelled meanwhile, it makes the call end
// with that error and ok is false. plan then finishes in the background, for a Memo to keep.
func Await[V any](in Signal, weights int, plan func() V) (value V, ok bool) {
	c := in.call
	switch {
	case c.err != nil:
		return value, false
	case weights <= quickWeights || c.ctx.Done() == nil:
		return plan(), true
	}
	planned := make(chan func() V, 1)
	go func() {
		result := sync.OnceValue(plan) // which panics again for each caller, if plan does
		defer func() {
			_ = recover()
			planned <- result
		}()
		result()
	}()
	select {
	case result := <-planned:
		return result(), true
	case <-c.ctx.Done():
		c.err = c.ctx.Err()
		return value, false
	}
}

// Fit is all that a window's plan takes from a source: the layout, and the axes that it is
// folded to if it is wider than the data.
type Fit struct {
	Layout Layout
	size   Point
	border grid.Border
}

// FitTo is for a source in the grid's axes.
func (w Window) FitTo(src Source) Fit {
	fit := Fit{Layout: src.LayoutFor(w.Reach())}
	if w.Exceeds(src) {
		fit.size, fit.border = src.Size, src.Border
	}
	return fit
}

// Folded is the weights for the fit, still in the grid's axes.
func (w Weights) Folded(fit Fit, merge func(a, b float64) float64) Weights {
	if fit.size == (Point{}) {
		return w
	}
	return w.Fold(Source{Size: fit.size, Border: fit.border}, merge)
}

// Folds reports whether Folded changes the weights.
func (f Fit) Folds() bool { return f.size != Point{} }
