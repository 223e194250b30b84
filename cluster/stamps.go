package cluster

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// stamps have a hash of the size and time of each of the input's chunks or shards, or 0 if it is missing.
// They let a job go on after a damaged chunk was repaired, without keeping stale results.
type stamps []byte

const stampSize = 4

func (s stamps) of(file int) []byte { return s[file*stampSize:][:stampSize] }

func (s stamps) lists(file int) bool { return binary.LittleEndian.Uint32(s.of(file)) != 0 }

// lost counts the files that an earlier listing had, and s has not. It also counts those that s has.
func (s stamps) lost(before stamps) (lost, left int) {
	for file := 0; file < len(s)/stampSize && len(before) == len(s); file++ {
		if s.lists(file) {
			left++
		} else if before.lists(file) {
			lost++
		}
	}
	return lost, left
}

func stampOf(f store.File) uint32 {
	return max(crc32.ChecksumIEEE(fmt.Append(nil, f.Size, f.Modified.UnixNano())), 1)
}

func (p *plan) stampInput(ctx context.Context) (stamps, error) {
	all := make(stamps, stampSize*p.array.Files())
	metadata, sawMetadata := p.array.Documents[len(p.array.Documents)-1].Key, false
	err := p.input.WalkLinked(ctx, func(f store.File) error {
		sawMetadata = sawMetadata || f.Key == metadata
		if file, ok := p.array.FileOf(f.Key); ok {
			binary.LittleEndian.PutUint32(all.of(file), stampOf(f))
			return nil
		}
		if f.IsBrokenLink() && chunkKey.MatchString(f.Key) {
			return fmt.Errorf("the folder of chunks %s is a link to nothing", f.Key)
		}
		return p.array.CheckKey(f.Key)
	})
	if err == nil && !sawMetadata { // an empty listing would pass for an array of fill values
		err = errors.New("it went away while it was listed")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Input, err)
	}
	return all, nil
}

// tagOf stands for all that the chunks of a task depend on.
func (p *plan) tagOf(window zarr.Box) string {
	parts := [][]byte{p.record}
	for file := range p.array.FilesIn(window) {
		parts = append(parts, p.stamps.of(file))
	}
	return hashOf(parts...)
}

func hashOf(parts ...[]byte) string {
	hash := sha256.Sum256(bytes.Join(parts, nil))
	return hex.EncodeToString(hash[:12])
}

// removeStale removes the chunks of every task whose input has changed.
func (p *plan) removeStale(ctx context.Context, before, now stamps) error {
	for task := range p.tiling.count() {
		target, window := p.tiling.boxes(task)
		if len(before) == len(now) && !p.changed(window, before, now) {
			continue
		}
		var keys []string
		for piece := range p.array.Pieces(target) {
			keys = append(keys, p.written.Key(piece.Index))
		}
		if err := p.remove(ctx, keys); err != nil {
			return err
		}
	}
	return nil
}

func (p *plan) changed(window zarr.Box, before, now stamps) bool {
	for file := range p.array.FilesIn(window) {
		if !bytes.Equal(before.of(file), now.of(file)) {
			return true
		}
	}
	return false
}
