package sweep

import (
	"fmt"
	"image"
	"image/color"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// The filter is the mean of the two pixels at ±offset. Areas meet at x = 1024 and y = 128, and each
// hidden pixel lies as far from there as the filter reaches.
func TestOpaqueAreasHaveNothingHiddenWithinReach(t *testing.T) {
	wide, tall := image.Rect(0, 0, 1060, 40), image.Rect(0, 0, 40, 160)
	for _, c := range []struct {
		bounds         image.Rectangle
		offset, hidden image.Point
		fill           uint8 // of a Constant border, unless 0
		someOpaque     bool
	}{
		{wide, image.Pt(6, 0), image.Pt(1029, 20), 0, false},
		{wide, image.Pt(6, 0), image.Pt(1018, 20), 0, false},
		{wide, image.Pt(6, 0), image.Pt(1030, 20), 0, true},
		{tall, image.Pt(0, 6), image.Pt(20, 133), 0, false},
		{tall, image.Pt(0, 6), image.Pt(20, 122), 0, false},
		{tall, image.Pt(0, 6), image.Pt(20, 121), 255, true},
		{tall, image.Pt(0, 6), image.Pt(20, 121), 102, false},
	} {
		src, dst := image.NewNRGBA(c.bounds), image.NewRGBA(c.bounds)
		copy(src.Pix, slices.Repeat([]byte{200, 0, 0, 255}, len(src.Pix)/4))
		src.SetNRGBA(c.hidden.X, c.hidden.Y, color.NRGBA{G: 255})
		opts := &grid.Options{Workers: 1}
		if c.fill != 0 {
			opts.Border, opts.Fill = grid.Constant, float64(c.fill)
		}

		w := Weights{Window: geom.WindowOf([]int{2*c.offset.Y + 1, 2*c.offset.X + 1}, []int{c.offset.Y, c.offset.X}), Values: make([]float64, 13)}
		w.Values[0], w.Values[12] = 0.5, 0.5
		someOpaque := false
		mean := func(in Signal) Signal {
			pass := direct(w, new(seen))(in.Source)
			run := pass.Run
			pass.Seamless, pass.Run = true, func(tile *Tile) {
				someOpaque = someOpaque || tile.job.run.onOpaque
				run(tile)
			}
			return in.Then(geom.Natural, pass)
		}
		spec := Spec{Plan: func(in Signal) Signal { return in.As(raster.Premultiplied).WhereOpaque(mean, mean) }}
		conformance.Must(t, New(spec).Apply(t.Context(), grid.FromImage(dst), grid.FromImage(src), opts))

		at := func(p image.Point) color.NRGBA {
			if c.fill != 0 && !p.In(c.bounds) {
				return color.NRGBA{R: c.fill, G: c.fill, B: c.fill, A: c.fill}
			}
			return src.NRGBAAt(min(max(p.X, 0), c.bounds.Dx()-1), min(max(p.Y, 0), c.bounds.Dy()-1))
		}
		got, want := make([]float64, len(dst.Pix)), make([]float64, len(dst.Pix))
		for i := 0; i < len(want); i += 4 {
			p := image.Pt(i/4%c.bounds.Dx(), i/dst.Stride)
			for _, pixel := range [...]color.NRGBA{at(p.Sub(c.offset)), at(p.Add(c.offset))} {
				for channel, value := range [...]uint8{pixel.R, pixel.G, pixel.B, 255} {
					got[i+channel] = float64(dst.Pix[i+channel])
					want[i+channel] += float64(value) * float64(pixel.A) / 255 / 2
				}
			}
		}
		what := fmt.Sprint("hidden at ", c.hidden, ", fill ", c.fill)
		conformance.Near(t, what, got, want, 0.501)
		if someOpaque != c.someOpaque {
			t.Errorf("%s: some area is opaque: %v, want %v", what, someOpaque, c.someOpaque)
		}
	}
}
