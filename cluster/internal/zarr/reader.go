package zarr

import (
	"context"
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/internal/file/parallel"
	"github.com/imfilter/imfilter/internal/raster"
)

// Reader reads boxes of an array as it was listed. It is safe for concurrent use.
type Reader struct {
	array   *Array
	listed  func(file int) bool
	fetcher *fetcher
	keeper  *keeper
	indexes *indexCache // of shards
}

// NewReader takes a file that is not listed for the fill value, with no request. A listed file
// that is not found is tried for about a second, and is then an error.
func (a *Array) NewReader(s store.Store, listed func(file int) bool) *Reader {
	r := &Reader{array: a, listed: listed, fetcher: newFetcher(s, a.chunkBytes())}
	// From a disk, a part of a chunk costs no more to decode when it is needed than beforehand.
	r.keeper = newKeeper(a, a.decodesParts && !r.fetcher.isRemote())
	if a.shards != nil {
		r.indexes = newIndexCache(a.shards.indexSpan().length)
	}
	return r
}

// Expect tells, before any Read, which boxes will be read, in about that order. A chunk is then
// decoded once for all of them, as far as a fixed amount of memory allows. box must not call r.
func (r *Reader) Expect(count int, box func(i int) Box) { r.keeper.expect(count, box) }

// Forget says that an expected box will not be read after all.
func (r *Reader) Forget(box Box) { r.keeper.finish(r.keeper.start(box)) }

// Read fills samples with a box, in this machine's byte order.
func (r *Reader) Read(ctx context.Context, box Box, samples []byte) error {
	wants := r.keeper.start(box)
	defer r.keeper.finish(wants)
	for todo := wants; len(todo) > 0; {
		p := &pass{Reader: r, box: box, samples: samples}
		batches := r.batches(todo)
		read := func(ctx context.Context, _, i int) error { return p.readBatch(ctx, batches[i]) }
		if err := parallel.Each(ctx, r.fetcher.store.Requests(), len(batches), read); err != nil {
			return err
		}
		todo = p.postponed
		if len(todo) == 0 {
			break
		}
		select {
		case <-p.busy:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// batches each lie in one file. On a disk they are single pieces, so that no chunk is claimed long.
func (r *Reader) batches(wants []*want) (batches [][]*want) {
	if !r.fetcher.isRemote() || r.array.shards == nil {
		return slices.Collect(slices.Chunk(wants, 1))
	}
	places := map[int]int{}
	for _, w := range wants {
		file := r.array.fileNumber(w.Index)
		if _, isKnown := places[file]; !isKnown {
			places[file] = len(batches)
			batches = append(batches, nil)
		}
		batches[places[file]] = append(batches[places[file]], w)
	}
	return batches
}

func (r *Reader) locate(ctx context.Context, chunk raster.Point) (_ span, exists bool, err error) {
	file, shards := r.array.fileNumber(chunk), r.array.shards
	if isListed := r.listed(file); !isListed || shards == nil {
		return wholeFile, isListed, nil
	}
	index, err := r.indexes.get(ctx, file, func() (index shardIndex, err error) {
		err = r.fetcher.fetch(ctx, r.array.fileKey(chunk), shards.indexSpan(), func(stored []byte) (err error) {
			index, err = shards.parseIndex(stored)
			return err
		})
		return index, err
	})
	if err != nil {
		return span{}, false, fmt.Errorf("its index of %d bytes: %w", shards.indexSpan().length, err)
	}
	return shards.locate(index, chunk)
}
