package conformance

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
)

// calls checks what surrounds the arithmetic, with a filter for images.
func calls(t *testing.T, s Subject) {
	t.Helper()
	t.Run("bad arguments", func(t *testing.T) { badArguments(t, s.Filter) })
	t.Run("empty grids", func(t *testing.T) { emptyGrids(t, s.Filter) })
	t.Run("progress and cancellation", func(t *testing.T) { progress(t, s.Filter) })
	t.Run("panics reach the caller", func(t *testing.T) { panics(t, s.Filter) })
	t.Run("scratch is reused", func(t *testing.T) { reuse(t, s.Filter) })
}

func bytesOf(t *testing.T, data []uint8, channels int, shape ...int) grid.Grid {
	t.Helper()
	g, err := grid.Interleaved(data, channels, shape...)
	Must(t, err)
	return g
}

func badArguments(t *testing.T, f grid.Filter) {
	out := slices.Repeat([]uint8{untouched}, 24)
	dst, src, ctx := bytesOf(t, out, 1, 4, 6), bytesOf(t, make([]uint8, 24), 1, 4, 6), t.Context()
	Refused(t, f.Apply(ctx, dst, grid.Grid{}, nil), "src", "zero Grid")
	Refused(t, f.Apply(ctx, grid.Grid{}, src, nil), "dst", "zero Grid")
	Refused(t, f.Apply(ctx, dst, grid.FromImage(nil), nil), "src", "nil")
	Refused(t, f.Apply(ctx, dst, grid.FromImage(&image.Gray{Rect: image.Rect(0, 0, 6, 4)}), nil), "src", "too short")
	Refused(t, f.Apply(ctx, grid.FromImage(image.NewUniform(color.White)), src, nil), "dst", "draw.Image")
	Refused(t, f.Apply(ctx, bytesOf(t, out, 1, 6, 4), src, nil), "dst", "[6 4]", "[4 6]")
	Refused(t, f.Apply(ctx, bytesOf(t, out, 1, 1, 4, 6), src, nil), "3 axes", "2")
	Refused(t, f.Apply(ctx, bytesOf(t, out, 2, 4, 3), src, nil), "2 channel")
	Refused(t, f.Apply(ctx, dst, src, &grid.Options{Border: 6}), "Border", "6")
	Refused(t, f.Apply(ctx, dst, src, &grid.Options{Workers: -1}), "Workers", "-1")
	Refused(t, f.Apply(ctx, dst, src, &grid.Options{Fill: math.NaN()}), "Fill", "NaN")
	Refused(t, f.Apply(nil, dst, src, nil), "ctx") //nolint:staticcheck // the nil is the test
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	Refused(t, f.Apply(cancelled, dst, src, nil), context.Canceled.Error())
	if slices.Min(out) != untouched || slices.Max(out) != untouched {
		t.Error("a refused call wrote to dst")
	}
}

func emptyGrids(t *testing.T, f grid.Filter) {
	for _, g := range []grid.Grid{bytesOf(t, nil, 1, 0, 5), bytesOf(t, nil, 3, 5, 0), grid.FromImage(&image.RGBA{})} {
		Must(t, f.Apply(t.Context(), g, g, nil))
	}
}

func progress(t *testing.T, f grid.Filter) {
	dst, src := image.NewGray(image.Rect(0, 0, 70, 4000)), grid.FromImage(image.NewGray(image.Rect(0, 0, 70, 4000)))
	for _, workers := range []int{1, 3} {
		var done, total int
		opts := &grid.Options{Workers: workers, Progress: func(now, all int) {
			if now <= done || now > all || total != 0 && all != total {
				t.Errorf("progress went from %d of %d to %d of %d", done, total, now, all)
			}
			done, total = now, all
		}}
		Must(t, f.Apply(t.Context(), grid.FromImage(dst), src, opts))
		if done != total || total == 0 {
			t.Errorf("progress ended at %d of %d", done, total)
		}
	}

	for i := range dst.Pix {
		dst.Pix[i] = untouched
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := f.Apply(ctx, grid.FromImage(dst), src, &grid.Options{Workers: 1, Progress: func(int, int) { cancel() }})
	if rows := 4000 - bytes.Count(dst.Pix, []byte{untouched})/70; !errors.Is(err, context.Canceled) || rows > 256 {
		t.Errorf("a cancelled call wrote %d rows and returned %v", rows, err)
	}
}

type fragile struct{ Foreign }

func (f fragile) At(x, y int) color.Color {
	if y > 300 {
		panic("At")
	}
	return f.Foreign.At(x, y)
}

func (fragile) Set(int, int, color.Color) { panic("Set") }

func panics(t *testing.T, f grid.Filter) {
	sound := image.NewRGBA(image.Rect(0, 0, 100, 600))
	good, bad := grid.FromImage(sound), grid.FromImage(fragile{Foreign{sound}})
	for _, c := range []struct {
		want     string
		dst, src grid.Grid
		progress func(int, int)
	}{{"At", good, bad, nil}, {"Set", bad, good, nil}, {"Progress", good, good, func(int, int) { panic("Progress") }}} {
		func() {
			defer func() {
				if got := recover(); got != c.want {
					t.Errorf("recovered %v, want %v", got, c.want)
				}
			}()
			Must(t, f.Apply(t.Context(), c.dst, c.src, &grid.Options{Workers: 3, Progress: c.progress}))
		}()
	}
}

func reuse(t *testing.T, f grid.Filter) {
	dst, src := grid.FromImage(image.NewRGBA(image.Rect(0, 0, 200, 170))), grid.FromImage(image.NewRGBA(image.Rect(0, 0, 200, 170)))
	allocated := func(calls int) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for range calls {
			Must(t, f.Apply(t.Context(), dst, src, &grid.Options{Workers: 1}))
		}
		runtime.ReadMemStats(&after)
		return (after.TotalAlloc - before.TotalAlloc) / uint64(calls)
	}
	allocated(runtime.GOMAXPROCS(0) + 2) // every idle scratch gets its turn
	if each := allocated(10); each > 16<<10 {
		t.Errorf("each call allocates %d bytes", each)
	}
}
