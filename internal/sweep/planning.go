package sweep

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
)

// Memo keeps what was planned for the latest few keys. It is safe for concurrent use.
type Memo[K comparable, V any] struct {
	lock    sync.Mutex
	entries []*memoEntry[K, V] // the latest last
}

type memoEntry[K comparable, V any] struct {
	key      K
	planning sync.Mutex
	ready    atomic.Bool
	value    V
}

// Get is the value for a key, which plan makes unless it is known.
func (m *Memo[K, V]) Get(key K, plan func() V) V {
	entry := m.entry(key)
	if entry.ready.Load() {
		return entry.value
	}
	entry.planning.Lock()
	defer entry.planning.Unlock()
	if !entry.ready.Load() {
		entry.value = plan()
		entry.ready.Store(true)
	}
	return entry.value
}

// Known is the value for a key, if that needs no waiting.
func (m *Memo[K, V]) Known(key K) (value V, ok bool) {
	m.lock.Lock()
	defer m.lock.Unlock()
	for _, entry := range m.entries {
		if entry.key == key && entry.ready.Load() {
			return entry.value, true
		}
	}
	return value, false
}

func (m *Memo[K, V]) entry(key K) *memoEntry[K, V] {
	const kept = 4
	m.lock.Lock()
	defer m.lock.Unlock()
	for _, entry := range m.entries {
		if entry.key == key {
			return entry
		}
	}
	entry := &memoEntry[K, V]{key: key}
	m.entries = append(slices.Delete(m.entries, 0, max(len(m.entries)+1-kept, 0)), entry)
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
	Layout geom.Layout
	size   geom.Point
	border grid.Border
}

// FitTo is for a source in the grid's axes.
func FitTo(w geom.Window, src Source) Fit {
	fit := Fit{Layout: src.LayoutFor(w.Reach())}
	if w.Exceeds(src.Size) {
		fit.size, fit.border = src.Size, src.Border
	}
	return fit
}

// Folded is the weights for the fit, still in the grid's axes.
func (w Weights) Folded(fit Fit, merge func(a, b float64) float64) Weights {
	if fit.size == (geom.Point{}) {
		return w
	}
	return w.Fold(Source{Size: fit.size, Border: fit.border}, merge)
}

// Folds reports whether Folded changes the weights.
func (f Fit) Folds() bool { return f.size != geom.Point{} }
