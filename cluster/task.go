package cluster

import (
	"context"
	"fmt"

	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// worker runs one task after another in the same memory.
type worker struct {
	*plan
	threads        int
	buffers        *zarr.Buffers
	source, result []byte
}

func (p *plan) newWorker(threads int) *worker {
	return &worker{plan: p, threads: threads, buffers: p.array.NewBuffers()}
}

// run writes those of a task's chunks that are not there yet.
func (w *worker) run(ctx context.Context, task int, count func(kept, written int)) error {
	target, window := w.tiling.boxes(task)
	var missing []zarr.Piece
	kept := 0
	for piece := range w.array.Pieces(target) {
		isThere, err := w.output.Has(ctx, w.array.Key(piece.Index))
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", w.Output, err)
		case isThere:
			kept++
		default:
			missing = append(missing, piece)
		}
	}
	if kept > 0 {
		count(kept, 0)
	}
	if len(missing) == 0 {
		return ctx.Err()
	}
	if err := w.compute(ctx, target, window); err != nil {
		return fmt.Errorf("%s: %w", w.Input, err)
	}
	if err := w.checkClaim(ctx); err != nil {
		return fmt.Errorf("%s: %w", w.Output, err)
	}
	for _, piece := range missing {
		if err := w.buffers.Write(ctx, w.output, piece, target, w.result); err != nil {
			return fmt.Errorf("%s: %w", w.Output, err)
		}
		count(0, 1)
	}
	return nil
}

func (w *worker) compute(ctx context.Context, target, window zarr.Box) error {
	if w.source == nil {
		w.source = aligned(nil, int(w.tiling.windowBytes()))
	}
	w.source = aligned(w.source, int(window.Size.Product())*w.array.Type.Size)
	w.result = aligned(w.result, int(target.Size.Product())*w.array.Type.Size)
	if err := w.buffers.Read(ctx, w.input, window, w.source); err != nil {
		return err
	}
	// Coordinates count from the window, since the array's own may be too large for a grid.
	src, err := w.view(w.source, raster.Point{}, window.Size)
	if err != nil {
		return err
	}
	dst, err := w.view(w.result, target.Min.Minus(window.Min), target.Size)
	if err != nil {
		return err
	}
	options := w.options
	options.Workers = w.threads
	return w.filter.Apply(ctx, dst, src, &options)
}

func (w *worker) view(memory []byte, origin, size raster.Point) (grid.Grid, error) {
	first := raster.MaxAxes - w.array.Dims
	g, err := w.array.Type.View(memory, size[first:])
	if err != nil {
		return g, err
	}
	return g.WithOrigin(origin[first:]...)
}

// aligned is memory that suits any type of sample: the old, if that is enough.
func aligned(old []byte, size int) []byte {
	if cap(old) >= size {
		return old[:size]
	}
	return raster.BytesOf(make([]float64, geom.DivideUp(size, 8)))[:size]
}
