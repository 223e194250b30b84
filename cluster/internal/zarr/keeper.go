package zarr

import (
	"cmp"
	"slices"
	"sync"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// keptBudget is the most bytes of pieces that wait for their boxes.
const keptBudget = 32 << 20

// keeper passes the pieces of a decoded chunk on to the other boxes that need them. When its
// pages run out, it gives up the pieces that are needed last.
type keeper struct {
	// isOff lets every box decode for itself.
	isOff bool

	mutex sync.Mutex
	forecast
	// decoding has a channel for each claimed chunk, which is closed on its release.
	decoding map[raster.Point]chan struct{}
	kept     []*want // by rank
	spare    int     // pages that may still be used
	free     []*page
}

func newKeeper(a *Array, isOff bool) *keeper {
	return &keeper{isOff: isOff, forecast: newForecast(a), decoding: map[raster.Point]chan struct{}{}, spare: keptBudget / pageSize}
}

func (k *keeper) expect(count int, box func(i int) Box) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if !k.isOff {
		k.next, k.count, k.box = 0, count, box
		k.extend()
	}
}

// start gives the wants of a box, for finish.
func (k *keeper) start(box Box) []*want {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.begin(box)
}

func (k *keeper) finish(wants []*want) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	for _, w := range wants {
		k.close(w)
		k.reuse(k.takePages(w))
	}
}

// claim gives a piece's pages, for giveBack, or a channel to wait on before the next try. If it
// gives neither, the caller decodes the chunk, and then releases it.
func (k *keeper) claim(w *want) (pages []*page, busy <-chan struct{}) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if w.pages == nil && !k.isOff {
		if busy := k.decoding[w.Index]; busy != nil {
			return nil, busy
		}
		k.decoding[w.Index] = make(chan struct{})
	}
	k.close(w)
	return k.takePages(w), nil
}

func (k *keeper) release(chunk raster.Point) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if !k.isOff {
		close(k.decoding[chunk])
		delete(k.decoding, chunk)
	}
}

func (k *keeper) giveBack(pages []*page) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.reuse(pages)
}

// share keeps what other boxes want of a claimed chunk.
func (k *keeper) share(chunk raster.Point, src rowSource) {
	for _, w := range k.lacking(chunk) {
		s := spool{pages: k.reserve(w)}
		if s.pages == nil {
			continue
		}
		// Damage in another box's piece is for that box to report.
		if k.copyPiece(&s, src, w.Piece) != nil {
			k.giveBack(s.pages)
			continue
		}
		k.keep(w, s.pages)
	}
}

func (k *keeper) copyPiece(dst *spool, src rowSource, p Piece) error {
	size := k.array.stored.Size
	for _, inChunk := range k.array.rowStarts(p, Box{}) {
		if err := dst.write(src, inChunk*size, p.size[raster.X]*size); err != nil {
			return err
		}
	}
	return nil
}

func (k *keeper) lacking(chunk raster.Point) []*want {
	if k.isOff {
		return nil
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return slices.DeleteFunc(slices.Clone(k.byChunk[chunk]), func(w *want) bool { return w.pages != nil })
}

// reserve is nil if the pieces that are needed sooner leave no room.
func (k *keeper) reserve(w *want) []*page {
	count := geom.DivideUp(int(w.size.Product())*k.array.stored.Size, pageSize)
	k.mutex.Lock()
	defer k.mutex.Unlock()
	first, room := len(k.kept), k.spare
	for room < count && first > 0 && k.kept[first-1].rank > w.rank {
		first--
		room += len(k.kept[first].pages)
	}
	if room < count {
		return nil
	}
	for len(k.kept) > first {
		k.reuse(k.takePages(k.kept[len(k.kept)-1]))
	}
	for len(k.free) < count {
		k.free = append(k.free, new(page))
	}
	rest := len(k.free) - count
	pages := slices.Clone(k.free[rest:])
	k.free = k.free[:rest]
	k.spare -= count
	return pages
}

func (k *keeper) keep(w *want, pages []*page) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if !w.isOpen {
		k.reuse(pages)
		return
	}
	w.pages = pages
	k.kept = slices.Insert(k.kept, k.placeOf(w), w)
}

// The methods below need the mutex.

func (k *keeper) placeOf(w *want) int {
	place, _ := slices.BinarySearchFunc(k.kept, w, func(a, b *want) int { return cmp.Compare(a.rank, b.rank) })
	return place
}

func (k *keeper) takePages(w *want) []*page {
	pages := w.pages
	if pages != nil {
		place := k.placeOf(w)
		k.kept = slices.Delete(k.kept, place, place+1)
		w.pages = nil
	}
	return pages
}

func (k *keeper) reuse(pages []*page) {
	k.free = append(k.free, pages...)
	k.spare += len(pages)
}
