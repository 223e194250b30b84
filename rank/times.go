package rank

import (
	"math"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// The times here are nanoseconds on one machine. They only rank plans: BenchmarkMethods shows how well.

// speeds are the times of the parts that depend on the CPU level.
type speeds struct {
	step          float64 // of a network, for a simd.KeyBlock
	count, search float64 // a sample in simd.Columns
	place         float64 // that simd.Places scans
	rim, group    float64 // a run in simd.Rim, and a simd.PlaceGroup that a pivot passes
	// boundByStores says that a network gains by more exchanges with fewer stores.
	boundByStores bool
}

func currentSpeeds() speeds {
	return [...]speeds{
		simd.Go:     {step: 58, count: 7, search: 30, place: 1.2, rim: 1.2, group: 130},
		simd.AVX:    {step: 4.8, count: 2, search: 8, place: 0.25, rim: 0.06, group: 11, boundByStores: true},
		simd.AVX2:   {step: 3, count: 1.5, search: 5, place: 0.13, rim: 0.03, group: 7, boundByStores: true},
		simd.AVX512: {step: 3.3, count: 1.5, search: 5, place: 0.07, rim: 0.03, group: 7},
		// Not timed: AVX's, whose integer vectors are as wide.
		simd.NEON: {step: 4.8, count: 2, search: 8, place: 0.25, rim: 0.06, group: 11, boundByStores: true},
	}[simd.Current()]
}

// networkTime is that of a sample.
func (p *pass) networkTime(src sweep.Source, steps float64) float64 {
	key := float64(p.format.Size())
	lanes := min(simd.KeyBlock/key, float64(src.Size[axisX])*float64(src.Channels))
	misses := 1 + float64(p.count)/4096 // the slots outgrow the first cache
	const withCopies = 1.1              // loading the rows and coding their keys
	return withCopies * misses * steps * currentSpeeds().step / lanes
}

// repaysDesign reports whether a network may save more than its design takes, against the given time for a
// sample. What it would have saved in earlier calls counts too, so that many thumbnails get one.
func (e *engine) repaysDesign(p *pass, src sweep.Source, time float64) bool {
	const designPerTap = 15e3
	taps := float64(p.count)
	fewestSteps, design := taps/float64(min(p.height, 4)), designPerTap*taps
	saving := (time - p.networkTime(src, fewestSteps)) * src.Size.Product() * float64(src.Channels)
	return saving > 0 && float64(e.forgone.Add(int64(min(saving, design+1)))) > design
}

// bestSubtile tries sides that are powers of two. It returns the least time for a sample, which
// is infinite if no subtile will do.
func bestSubtile(plane extent, timeOf func(extent) float64) (best extent, least float64) {
	least = math.Inf(1)
	for height := 1; height/2 < min(plane.height, 2048); height *= 2 {
		for width := 1; width/2 < min(plane.width, mostCells); width *= 2 {
			subtile := extent{min(height, plane.height), min(width, plane.width)}
			time := timeOf(subtile) / (float64(subtile.height) * float64(subtile.width))
			if time < least {
				best, least = subtile, time
			}
		}
	}
	return best, least
}

// measures is the size of what a subtile reads.
func (p *pass) measures(subtile extent) (rows, columns, cells float64) {
	rows = float64(subtile.height+p.height-1) * float64(p.planes)
	columns = float64(subtile.width + p.width - 1)
	return rows, columns, rows * columns
}

// sortTime is that of loading a subtile and sorting it, or infinite if that takes too much memory.
func (p *pass) sortTime(subtile extent) float64 {
	rows, _, cells := p.measures(subtile)
	if cells > max(1<<18, 2.25*float64(len(p.member))) {
		return math.Inf(1)
	}
	passes := float64(min(p.format.Size(), 3))
	misses := 1 + min(cells/(1<<17), 1.5)
	return 2000 + 60*rows + cells*(2+2.5*passes)*misses
}

func (p *pass) slidingTime(subtile extent) float64 {
	_, _, cells := p.measures(subtile)
	lines, along, aside := float64(subtile.height), float64(p.runs[axisX]), float64(p.runs[axisY])
	if aside < along {
		lines, along, aside = float64(subtile.width), aside, along
	}
	const perRun = 2.2
	outputs := float64(subtile.height) * float64(subtile.width)
	words := math.Sqrt(along) * cells / float64(p.count) / 64
	return p.sortTime(subtile) + 3*float64(len(p.member)) + perRun*(outputs*along+lines*aside) + outputs*(15+words)
}

func (p *pass) pivotingTime(subtile extent) float64 {
	rows, _, cells := p.measures(subtile)
	sorting := p.sortTime(subtile) + 2*cells
	if key := p.format.Size(); key <= 2 {
		sorting = 2000 + 60*rows + 0.5*float64(int(1)<<(8*key)) + cells*float64(1+key)
	}
	// Across a gradient, a step passes about a row of the subtile's samples.
	s, groups := currentSpeeds(), math.Sqrt(cells)/simd.GroupSize
	output := 8 + s.rim*float64(p.runs[axisY]) + s.group*(2+groups)
	firstRow := 30 + 32*s.rim*float64(p.runs[axisX])
	return sorting + s.group*cells/simd.GroupSize/4 + float64(subtile.width)*(firstRow+float64(subtile.height)*output)
}

func (p *pass) histogramTime(subtile extent) float64 {
	const mostColumns = 4096
	rows, columns, cells := p.measures(subtile)
	if columns > mostColumns || rows >= simd.PlacePitch || cells > max(1<<21, 4*float64(len(p.member))) {
		return math.Inf(1)
	}
	s, height := currentSpeeds(), float64(subtile.height)
	outputs, counted := height*float64(subtile.width), rows+(height-1)*float64(p.planes)
	misses := 1 + float64(simd.ColumnsBytes(int(columns), p.count))/(4<<20)
	// Each row sums its first window for the coarse counts, and for a few sets of fine ones.
	time := 20*columns + 60*counted + misses*(counted*columns*s.count+(outputs+height*float64(p.width)/2)*s.search)
	if p.format.Size() == 1 {
		return time
	}
	return time + p.sortTime(subtile) + outputs*(20+s.place*cells/bucketCount/2)
}
