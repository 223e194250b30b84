package sweep

import (
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// inTile calls look with a tile of 20 rows of 512 floats, which lie stride bytes apart in both the
// source and the destination. It also gets the source's samples.
func inTile(t *testing.T, stride int, look func(tile *Tile, src []float32)) {
	t.Helper()
	shape, strides := []int{20, 512}, []int{stride / 4}
	data, tiles := make([]float32, shape[0]*strides[0]), 0
	src, err := grid.Strided(data, 1, shape, strides)
	conformance.Must(t, err)
	dst, err := grid.Strided(make([]float32, len(data)), 1, shape, strides)
	conformance.Must(t, err)
	pass := Pass{Tiling: Tiling{Height: shape[0], Width: shape[1]}, Run: func(tile *Tile) {
		tiles++
		look(tile, data)
	}}
	spec := Spec{Plan: func(in Signal) Signal { return in.Then(geom.Natural, pass) }}
	conformance.Must(t, New(spec).Apply(t.Context(), dst, src, &grid.Options{Workers: 1}))
	if tiles != 1 {
		t.Fatalf("%d tiles ran, want 1", tiles)
	}
}

func TestRowsThatWouldAliasAreCopiedForAWindow(t *testing.T) {
	const height = 11 - simd.Band // a band reads ten rows
	window := geom.WindowOf([]int{height, 1}, []int{0, 0})
	for stride, want := range map[int]bool{2048: false, 4096: false, 6144: false, 2048 + 64: true, 4096 + 64: true} {
		inTile(t, stride, func(tile *Tile, src []float32) {
			in := Read[float32](tile, 0)
			strips := in.Strips(&window)
			for what, got := range map[string]bool{
				"InPlace": in.InPlace(&window).Len() > 0, "QuickInPlace": in.QuickInPlace(tile.Xs, 10),
				"Strips": &strips.All()[0].Rows(0)[0][0] == &src[0],
			} {
				if got != want {
					t.Errorf("rows %d bytes apart are in place by %s: %v, want %v", stride, what, got, want)
				}
			}
		})
	}
}

func TestRowsThatWouldAliasAbreastAreCopied(t *testing.T) {
	for _, c := range []struct {
		stride, abreast int
		inPlace         bool
	}{{4096, 0, true}, {4096, 8, true}, {4096, 9, false}, {2048, 16, true}, {2048, 17, false}, {4096 + 64, 17, true}} {
		inTile(t, c.stride, func(tile *Tile, src []float32) {
			cursor := Read[float32](tile, 0).Cursor(Access{Xs: tile.Xs, Height: 17, Abreast: c.abreast})
			if got := &cursor.Rows(0, 17)[0][0] == &src[0]; got != c.inPlace {
				t.Errorf("%d rows %d bytes apart are in place: %v, want %v", c.abreast, c.stride, got, c.inPlace)
			}
		})
	}
}

func TestFewRowsThatWouldAliasAreWrittenTogether(t *testing.T) {
	for stride, want := range map[int]int{4096: 4, 2048: 8, 3072: 16, 4096 + 64: 64} {
		inTile(t, stride, func(tile *Tile, _ []float32) {
			out := Write[float32](tile)
			if got := out.MostRows(); got != want {
				t.Errorf("rows %d bytes apart: got %d, want %d", stride, got, want)
			}
		})
	}
}

func TestShortRowsAreLoadedEarlyButNotPastTheTile(t *testing.T) {
	window := geom.WindowOf([]int{1, 3}, []int{0, 1})
	for width, want := range map[int][]int{128: {16, 16, 16, 16, 20}, 512: {4, 8, 12, 16, 20}} {
		inTile(t, 2048, func(tile *Tile, src []float32) {
			for i := range src {
				src[i] = float32(i)
			}
			tile.Xs.Hi = width
			strip := Read[float32](tile, 0).Strip(&window, tile.Xs, simd.Band)
			for band, loaded := range want {
				last := (band+1)*simd.Band - 1
				got := strip.Rows(band * simd.Band)[simd.Band-1][1]
				if strip.cursor.loaded.Hi != loaded || got != src[last*512] {
					t.Errorf("width %d: row %d starts with %v, and %v are loaded, want up to %d", width, last, got, strip.cursor.loaded, loaded)
				}
			}
		})
	}
}
