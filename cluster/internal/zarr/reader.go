package zarr

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/internal/file/endian"
)

// Reader is safe for concurrent use.
type Reader struct {
	array  *Array
	store  store.Store
	listed func(file int) bool
}

// NewReader takes a file that is not listed for the fill value.
func (a *Array) NewReader(s store.Store, listed func(file int) bool) *Reader {
	return &Reader{a, s, listed}
}

// Expect is a hint of the boxes that will be read.
func (r *Reader) Expect(count int, box func(i int) Box) {}

// Forget is a hint that a box will not be read.
func (r *Reader) Forget(box Box) {}

// Read fills samples with a box, in this machine's byte order.
func (r *Reader) Read(ctx context.Context, box Box, samples []byte) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(r.store.Requests())
	for p := range r.array.Pieces(box) {
		group.Go(func() error {
			if err := r.readPiece(ctx, p, box, samples); err != nil {
				return fmt.Errorf("chunk %s: %w", r.array.Key(p.Index), err)
			}
			return nil
		})
	}
	return group.Wait()
}

func (r *Reader) readPiece(ctx context.Context, p Piece, box Box, samples []byte) (err error) {
	a := r.array
	if err := ctx.Err(); err != nil {
		return err
	}
	if !r.listed(a.Number(p.Index)) {
		for row := range a.rows(p, box, samples) {
			repeat(row, a.fill)
		}
		return nil
	}
	c := a.borrowCoder()
	defer a.coders.Put(c)
	for try := range 4 {
		time.Sleep(time.Duration(try) * 150 * time.Millisecond)
		c.stored, err = r.store.Read(ctx, a.Key(p.Index), c.stored)
		if !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New("it was listed, but now it is not found")
	}
	if err != nil {
		return err
	}
	if err := c.open(c.stored); err != nil {
		return err
	}
	for row, offset := range a.rows(p, box, samples) {
		if err := c.read(row, offset); err != nil {
			return err
		}
		if a.swapped {
			endian.Swap(row, a.Type.Size)
		}
	}
	return nil
}
