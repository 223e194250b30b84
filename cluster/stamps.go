package cluster

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// stamps have a hash of the size and time of each of the input's chunks, or 0 if it is missing.
// They let a job go on after a damaged chunk was repaired, without keeping stale results.
type stamps []byte

const stampSize = 4

func (s stamps) of(chunk int) []byte { return s[chunk*stampSize:][:stampSize] }

func (p *plan) stampInput(ctx context.Context) (stamps, error) {
	all := make(stamps, stampSize*p.array.Total())
	err := p.input.Walk(ctx, func(f store.File) error {
		if index, isChunk := p.array.Index(f.Key); isChunk {
			hash := crc32.ChecksumIEEE(fmt.Append(nil, f.Size, f.Modified.UnixNano()))
			binary.LittleEndian.PutUint32(all.of(p.array.Number(index)), max(hash, 1))
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Input, err)
	}
	return all, nil
}

// removeStale removes the chunks of every task whose input has changed.
func (p *plan) removeStale(ctx context.Context, now stamps) error {
	before, err := p.readOutput(ctx, stampsKey)
	if err != nil || bytes.Equal(before, now) {
		return err
	}
	for task := range p.tiling.count() {
		target, window := p.tiling.boxes(task)
		if len(before) == len(now) && !p.changed(window, before, now) {
			continue
		}
		for piece := range p.array.Pieces(target) {
			if err := p.output.Remove(ctx, p.array.Key(piece.Index)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *plan) changed(window zarr.Box, before, now stamps) bool {
	for piece := range p.array.Pieces(window) {
		chunk := p.array.Number(piece.Index)
		if !bytes.Equal(before.of(chunk), now.of(chunk)) {
			return true
		}
	}
	return false
}
