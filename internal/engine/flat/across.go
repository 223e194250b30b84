package flat

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// pyramid is a way to combine a window along a row. Each of its levels has windows radix times
// as wide as the one before, and an output is a few lookups in the last.
type pyramid struct {
	width, levels int
	// adds says that lookups must not overlap. What a level leaves over is then set aside first.
	adds bool
}

const radix = 4

func pyramidFor(width int, adds bool) pyramid {
	mostLookups := 6
	if adds {
		mostLookups = 8
	}
	l := pyramid{width: width, adds: adds}
	for l.lookups() > mostLookups {
		l.levels++
	}
	return l
}

// widest is the window of the last level.
func (l pyramid) widest() int {
	widest := 1
	for range l.levels {
		widest *= radix
	}
	return widest
}

// lookups is the number of rows that an output is made from.
func (l pyramid) lookups() int { return (l.width + l.widest() - 1) / l.widest() }

func (l pyramid) operations() int {
	count := l.levels*(radix-1) + l.lookups() - 1
	if !l.adds || l.width%l.widest() == 0 {
		return count
	}
	for aside := l.width % l.widest(); aside > 0; aside /= radix {
		count += aside % radix
	}
	return count - 1
}

// across runs a pyramid on a band, which it overwrites.
type across[T simd.Element] struct {
	pyramid
	band     *band[T]
	combiner simd.Combiner
	start    int // where the first output's window starts in the band's memory
	n        int // elements of output in a row
	aside    []T
	sources  [][]T
	// last is where the first output's lookups lie in the last level.
	last [][]T
}

// newAcross is for windows that start at pixel first and the ones after it.
func newAcross[T simd.Element](l pyramid, c simd.Combiner, b *band[T], first, outputs int) *across[T] {
	k := &across[T]{pyramid: l, band: b, combiner: c, start: b.place(first), n: outputs * b.pixel}
	k.sources, k.last = sweep.Table[T](b.tile, max(radix, l.lookups())), sweep.Table[T](b.tile, l.lookups())[:0]
	widest, row := l.widest(), b.memory
	if l.levels == 0 {
		row = row[k.start:]
	}
	for x := 0; x+widest <= l.width; x += widest {
		k.last = append(k.last, row[x*b.pixel:])
	}
	switch {
	case l.width%widest == 0:
	case l.adds:
		k.aside = sweep.Scratch[T](b.tile, len(b.memory)-(l.width-1)*b.pixel)
		k.last = append(k.last, k.aside)
	default:
		k.last = append(k.last, row[(l.width-widest)*b.pixel:])
	}
	return k
}

// grow makes the levels of the first count rows.
func (k *across[T]) grow(count int) {
	memory, pixel := k.band.memory, k.band.pixel
	outputs := (count-1)*k.band.stride + k.n
	start, width, hasAside := k.start, k.width, false
	for level, window := 0, 1; level < k.levels && !k.band.tile.Stopped(); level, window = level+1, window*radix {
		if over := width / window % radix; k.adds && over > 0 {
			sources := k.taps(start, over, window)
			if hasAside {
				sources = append(sources, k.aside)
			}
			simd.Combine(k.combiner, k.aside, sources, simd.RoundUp(outputs, unit[T]()))
			start, width, hasAside = start+over*window*pixel, width-over*window, true
		}
		n := outputs + (width-radix*window)*pixel
		simd.Combine(k.combiner, memory, k.taps(start, radix, window), simd.RoundUp(n, unit[T]()))
		start = 0
	}
}

func (k *across[T]) taps(start, count, window int) [][]T {
	taps := k.sources[:count]
	for i := range taps {
		taps[i] = k.band.memory[start+i*window*k.band.pixel:]
	}
	return taps
}

// lookupsOf is the rows that combine to the outputs of the band's row i.
func (k *across[T]) lookupsOf(i int) [][]T {
	lookups := k.sources[:len(k.last)]
	for l, first := range k.last {
		lookups[l] = first[i*k.band.stride:]
	}
	return lookups
}

// outputs is the Combination that makes outputs from the band's rows, once their levels are grown.
func (k *across[T]) outputs(dst [][]T, stride int) simd.Combination[T] {
	return simd.Combination[T]{Dst: dst, Sources: k.last, Stride: k.band.stride, Ahead: ahead(len(dst), stride)}
}
