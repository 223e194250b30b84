package zarr

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// A shard has inner chunks in any order, and at one end an index with an offset and a length for
// each, as uint64. Both are all ones for a missing chunk.
const (
	shardingCodec  = "sharding_indexed"
	indexEntrySize = 16
	mostInner      = 1 << 22
)

type sharding struct {
	// chunks is the number of inner chunks in a shard, and counts that of the shards, on each axis.
	chunks, counts raster.Point

	indexAtStart, indexHasChecksum, indexIsBigEndian bool

	unsharded *Array
}

type shardSettings struct {
	ChunkShape    []int           `json:"chunk_shape"`
	Codecs        json.RawMessage `json:"codecs"`
	IndexCodecs   []extension     `json:"index_codecs"`
	IndexLocation string          `json:"index_location"`
}

// Unsharded is the array that we write for a: a itself, or the same with the shards' inner chunks
// as its chunks.
func (a *Array) Unsharded() *Array {
	if a.shards == nil {
		return a
	}
	return a.shards.unsharded
}

// parseSharded takes metadata whose only codec is that of shards.
func (a *Array) parseSharded(text []byte, shardShape []int) error {
	config, err := parseShardSettings(text)
	if err != nil {
		return err
	}
	plain, err := withoutShards(text, config)
	if err != nil {
		return err
	}
	shards := &sharding{unsharded: plain}
	if err := cmp.Or(shards.setGrid(shardShape, config.ChunkShape), shards.setIndex(config)); err != nil {
		return err
	}
	documents := a.Documents
	*a = *plain
	a.Documents, a.shards = documents, shards
	a.Layout, err = json.Marshal([]any{json.RawMessage(plain.Layout), shardShape, config.IndexCodecs, shards.indexAtStart})
	return err
}

func parseShardSettings(text []byte) (shardSettings, error) {
	var m struct {
		Codecs []struct {
			Settings shardSettings `json:"configuration"`
		} `json:"codecs"`
	}
	if err := json.Unmarshal(withoutNaN(text), &m); err != nil {
		return shardSettings{}, err
	}
	config := m.Codecs[0].Settings
	var inner []extension
	if json.Unmarshal(config.Codecs, &inner) != nil || len(inner) == 0 {
		return config, errors.New("the shards have no list of codecs")
	}
	if inner[0].Name == shardingCodec {
		return config, errors.New("shards inside shards are not supported")
	}
	return config, nil
}

func withoutShards(text []byte, config shardSettings) (*Array, error) {
	shape, err := json.Marshal(config.ChunkShape)
	if err != nil {
		return nil, err
	}
	text, err = withField(text, "chunk_grid", fmt.Appendf(nil, `{"name": "regular", "configuration": {"chunk_shape": %s}}`, shape))
	if err != nil {
		return nil, err
	}
	text, err = withField(text, "codecs", config.Codecs)
	if err != nil {
		return nil, err
	}
	var m struct{ Codecs json.RawMessage }
	// With a second field of that name, the parsing would never end.
	if json.Unmarshal(withoutNaN(text), &m) != nil || !bytes.Equal(m.Codecs, config.Codecs) {
		return nil, errors.New("there is more than one list of codecs")
	}
	plain := &Array{Documents: []Document{{NodeV3, text}}}
	return plain, plain.parseV3(text)
}

func (s *sharding) setGrid(shard, inner []int) error {
	divides := func(whole, part int) bool { return whole > 0 && part > 0 && whole%part == 0 }
	if len(inner) != s.unsharded.Dims || !slices.EqualFunc(shard, inner, divides) {
		return fmt.Errorf("chunks of %v do not divide shards of %v", inner, shard)
	}
	for axis, length := range raster.Pad(shard, 1) {
		s.chunks[axis] = length / s.unsharded.Chunk[axis]
		s.counts[axis] = geom.DivideUp(s.unsharded.Shape[axis], length)
	}
	if s.chunks.Product() > mostInner {
		return fmt.Errorf("a shard has %.3g chunks, and the limit is %d", s.chunks.Product(), mostInner)
	}
	return nil
}

func (s *sharding) setIndex(config shardSettings) error {
	codecs, hasChecksum := cutChecksum(config.IndexCodecs)
	switch {
	case len(codecs) == 0:
		return errors.New("the shards' index has no codecs")
	case len(codecs) > 1 || codecs[0].Name != "bytes":
		return unsupported("the index's codec", codecs[len(codecs)-1].Name, "bytes, and then "+checksumCodec)
	case !slices.Contains([]string{"", "start", "end"}, config.IndexLocation):
		return unsupported("the index_location", config.IndexLocation, "start and end")
	}
	s.indexAtStart = config.IndexLocation == "start"
	s.indexHasChecksum = hasChecksum
	s.indexIsBigEndian = codecs[0].Settings.Endian == "big"
	return nil
}

// span is a range of a file's bytes. A negative offset counts from the end.
type span struct{ offset, length int64 }

func (s span) end() int64 { return s.offset + s.length }

func (s *sharding) indexSpan() span {
	length := int64(s.chunks.Product()) * indexEntrySize
	if s.indexHasChecksum {
		length += checksumSize
	}
	if s.indexAtStart {
		return span{0, length}
	}
	return span{-length, length}
}

// shardIndex has verified entries, little-endian.
type shardIndex []byte

// parseIndex copies what it keeps.
func (s *sharding) parseIndex(stored []byte) (_ shardIndex, err error) {
	if s.indexHasChecksum {
		stored, err = verified(stored)
		if err != nil {
			return nil, err
		}
	}
	index := slices.Clone(stored)
	if s.indexIsBigEndian {
		endian.Swap(index, 8)
	}
	return index, nil
}

// locate finds a chunk of the array in its shard's index.
func (s *sharding) locate(index shardIndex, chunk raster.Point) (_ span, exists bool, err error) {
	for axis, count := range s.chunks {
		chunk[axis] %= count
	}
	entry := index[offset(chunk, s.chunks)*indexEntrySize:]
	start, length := le.Uint64(entry), le.Uint64(entry[8:])
	if start == math.MaxUint64 && length == math.MaxUint64 {
		return span{}, false, nil
	}
	if start > math.MaxInt64/2 || length == 0 || length > uint64(s.unsharded.largestStored()) {
		return span{}, false, fmt.Errorf("its index is damaged: a chunk cannot have %d bytes at offset %d", length, start)
	}
	return span{int64(start), int64(length)}, true, nil
}
