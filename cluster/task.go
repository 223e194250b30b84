package cluster

import (
	"context"
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/file/parallel"
	"github.com/imfilter/imfilter/internal/raster"
)

// worker runs one task after another in the same memory.
type worker struct {
	*plan
	threads        int
	source, result []byte
	// encoded has a buffer for each chunk that is being written.
	encoded [][]byte
}

// run writes those of a task's chunks that are not there yet.
func (w *worker) run(ctx context.Context, task int, count func(kept, written int)) error {
	target, window := w.tiling.boxes(task)
	pieces, tag := slices.Collect(w.array.Pieces(target)), w.tagOf(window)
	missing, err := w.missing(ctx, pieces, tag)
	if err != nil {
		return fmt.Errorf("%s: %w", w.Output, err)
	}
	if kept := len(pieces) - len(missing); kept > 0 {
		count(kept, 0)
	}
	if len(missing) == 0 {
		w.reader.Forget(window)
		return nil
	}
	if err := w.compute(ctx, target, window); err != nil {
		return fmt.Errorf("%s: %w", w.Input, err)
	}
	if err := w.save(ctx, missing, target, tag, count); err != nil {
		return fmt.Errorf("%s: %w", w.Output, err)
	}
	return nil
}

// missing leaves out the chunks that are this job's. One without a tag is: a folder takes no other, and
// an earlier release set none.
func (w *worker) missing(ctx context.Context, pieces []zarr.Piece, tag string) (missing []zarr.Piece, err error) {
	if w.isEmpty {
		return pieces, nil
	}
	isOurs := make([]bool, len(pieces))
	err = parallel.Each(ctx, w.output.Requests(), len(pieces), func(ctx context.Context, _, i int) error {
		found, exists, err := w.output.TagOf(ctx, w.written.Key(pieces[i].Index))
		isOurs[i] = exists && (found == tag || found == "")
		return err
	})
	for i, piece := range pieces {
		if !isOurs[i] {
			missing = append(missing, piece)
		}
	}
	return missing, err
}

func (w *worker) save(ctx context.Context, pieces []zarr.Piece, target zarr.Box, tag string, count func(kept, written int)) error {
	if err := w.checkClaim(ctx); err != nil {
		return err
	}
	team := max(w.output.Requests(), w.threads)
	if len(w.encoded) < team {
		w.encoded = make([][]byte, team)
	}
	return parallel.Each(ctx, team, len(pieces), func(ctx context.Context, member, i int) (err error) {
		w.encoded[member], err = w.written.Encode(pieces[i], target, w.result, w.noData(), w.encoded[member])
		if err != nil {
			return err
		}
		if err := w.put(ctx, w.written.Key(pieces[i].Index), w.encoded[member], tag, w.checkLease); err != nil {
			return err
		}
		count(0, 1)
		return nil
	})
}

func (w *worker) compute(ctx context.Context, target, window zarr.Box) error {
	if w.source == nil {
		w.source = zarr.Aligned(nil, int(w.tiling.windowBytes()))
	}
	w.source = zarr.Aligned(w.source, int(window.Size.Product())*w.array.Type.Size)
	w.result = zarr.Aligned(w.result, int(target.Size.Product())*w.array.Type.Size)
	if err := w.reader.Read(ctx, window, w.source); err != nil {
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
	if w.warnOfNaN != nil && w.takesNaNs() && cli.HasNaN(src) {
		w.warnOfNaN()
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
