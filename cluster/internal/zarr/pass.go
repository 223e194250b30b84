package zarr

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/imfilter/imfilter/internal/file/parallel"
)

// Ranges of a shard are joined in one request across a gap that costs less than a request would.
const (
	largestGap    = 64 << 10
	largestJoined = 2 << 20
)

// pass reads those pieces of a box whose chunks nobody else is decoding.
type pass struct {
	*Reader
	box     Box
	samples []byte

	mutex     sync.Mutex
	postponed []*want
	busy      <-chan struct{} // of one of those
}

// located is a want with the place of its chunk in a file.
type located struct {
	*want
	span
}

func (p *pass) readBatch(ctx context.Context, batch []*want) error {
	err := p.readFile(ctx, batch)
	if err == nil {
		return nil
	}
	kind := "chunk"
	if p.array.shards != nil {
		kind = "shard"
	}
	return fmt.Errorf("%s %s: %w", kind, p.array.fileKey(batch[0].Index), err)
}

func (p *pass) readFile(ctx context.Context, batch []*want) error {
	stored, err := p.locateOrFill(ctx, batch)
	if err != nil {
		return err
	}
	var claimed []located
	defer func() {
		for _, l := range claimed {
			p.keeper.release(l.Index)
		}
	}()
	for _, l := range stored {
		pages, busy := p.keeper.claim(l.want)
		switch {
		case pages != nil:
			err = p.array.decodePiece(&spool{pages: pages}, l.Piece, p.box, p.samples)
			p.keeper.giveBack(pages)
		case busy != nil:
			p.postpone(l.want, busy)
		default:
			claimed = append(claimed, l)
		}
		if err != nil {
			return err
		}
	}
	runs := joined(claimed)
	read := func(ctx context.Context, _, i int) error { return p.readRun(ctx, runs[i]) }
	return parallel.Each(ctx, p.fetcher.store.Requests(), len(runs), read)
}

func (p *pass) postpone(w *want, busy <-chan struct{}) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.postponed = append(p.postponed, w)
	p.busy = busy
}

// locateOrFill fills the pieces of missing chunks, and gives the others.
func (p *pass) locateOrFill(ctx context.Context, batch []*want) (stored []located, err error) {
	for _, w := range batch {
		part, exists, err := p.locate(ctx, w.Index)
		switch {
		case err != nil:
			return nil, err
		case exists:
			stored = append(stored, located{w, part})
		default:
			p.array.fillPiece(w.Piece, p.box, p.samples)
		}
	}
	return stored, nil
}

// run is the chunks that one request fetches.
type run struct {
	span
	chunks []located
}

// joined sorts the chunks of one file.
func joined(chunks []located) (runs []run) {
	slices.SortFunc(chunks, func(a, b located) int { return cmp.Compare(a.offset, b.offset) })
	for _, l := range chunks {
		last := len(runs) - 1
		if last < 0 || l.offset-runs[last].end() > largestGap || l.end()-runs[last].offset > largestJoined {
			runs = append(runs, run{l.span, []located{l}})
			continue
		}
		runs[last].length = max(runs[last].end(), l.end()) - runs[last].offset
		runs[last].chunks = append(runs[last].chunks, l)
	}
	return runs
}

func (p *pass) readRun(ctx context.Context, r run) error {
	return p.fetcher.fetch(ctx, p.array.fileKey(r.chunks[0].Index), r.span, func(data []byte) error {
		if r.span == wholeFile {
			return p.decode(r.chunks[0].Piece, data)
		}
		for _, l := range r.chunks {
			if err := p.decode(l.Piece, data[l.offset-r.offset:][:l.length]); err != nil {
				return fmt.Errorf("the chunk at byte %d: %w", l.offset, err)
			}
		}
		return nil
	})
}

func (p *pass) decode(piece Piece, stored []byte) error {
	c := p.array.borrowCoder()
	defer p.array.coders.Put(c)
	if err := c.open(stored); err != nil {
		return err
	}
	p.keeper.share(piece.Index, c)
	return p.array.decodePiece(c, piece, p.box, p.samples)
}
