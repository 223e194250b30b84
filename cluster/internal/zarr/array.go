// Package zarr reads and writes the chunks of Zarr arrays, in versions 2 and 3 of the format.
package zarr

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// The keys of metadata.
const (
	ArrayV2        = ".zarray"
	AttributesV2   = ".zattrs"
	GroupV2        = ".zgroup"
	ConsolidatedV2 = ".zmetadata"
	NodeV3         = "zarr.json"
)

// MainKeys make a folder an array or a group. The first that is there counts.
var MainKeys = []string{NodeV3, ArrayV2, GroupV2}

// IsMetadata says whether a key is one of the above.
func IsMetadata(key string) bool {
	return slices.Contains(MainKeys, key) || key == AttributesV2 || key == ConsolidatedV2
}

const (
	mostChunks   = 1e8
	largestChunk = 1 << 30 // bytes
)

// Array is an array's metadata. Its points use the last Dims axes.
type Array struct {
	Dims int
	// Counts is the number of chunks on each axis. With shards, these are the inner chunks.
	Shape, Chunk, Counts raster.Point
	// Type is the one in memory, which may be wider than the stored one.
	Type Type
	// Layout is the metadata without attributes: all that gives the chunks their meaning.
	Layout []byte
	// Documents are its files of metadata. The one that makes it an array is last.
	Documents []Document

	stored             storedType
	fill               []byte          // one sample of Type
	holes              []describe.Wide // the integers past 2⁵³ that may be read
	wideFill           describe.Wide   // the fill value, if it is such an integer
	swapped            bool            // the chunks have the other byte order than this machine
	prefix, separator  string          // of a chunk's key
	separatorIsGuessed bool            // the metadata has none
	newCodec           func(size int) codec
	decodesParts       bool       // a piece costs less than its whole chunk
	coders             *sync.Pool // of *coder
	shards             *sharding  // or nil
}

// Document is a file of metadata.
type Document struct {
	Key  string
	Text []byte
}

// What Open may find instead of an array.
var (
	ErrNoArray = errors.New("there is no Zarr array")
	ErrGroup   = errors.New("this is a Zarr group")
)

// ErrUnread is for metadata that exists, though reading did not find it.
var ErrUnread = errors.New("is there, but could not be read")

// Unread is ErrUnread for a key.
func Unread(key string) error { return fmt.Errorf("%s %w", key, ErrUnread) }

// find returns the document that makes a store an array, whether or not we can read that.
func find(ctx context.Context, s store.Store) (Document, error) {
	absence := ErrNoArray
	for _, key := range MainKeys {
		text, err := s.Read(ctx, key, nil)
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return Document{}, err
		case key == GroupV2, key == NodeV3 && nodeType(text) == "group":
			absence = ErrGroup
		case key == NodeV3 && nodeType(text) != "array":
			return Document{}, fmt.Errorf("%s describes neither an array nor a group", key)
		default:
			return Document{key, text}, nil
		}
	}
	return Document{}, absence
}

// Exists says whether a store holds an array, of any type and codec.
func Exists(ctx context.Context, s store.Store) (bool, error) {
	_, err := find(ctx, s)
	if errors.Is(err, ErrNoArray) || errors.Is(err, ErrGroup) {
		return false, nil
	}
	return err == nil, err
}

// Open reads the metadata, and refuses by name what it could not read or write.
func Open(ctx context.Context, s store.Store) (*Array, error) {
	main, err := find(ctx, s)
	if err != nil {
		return nil, err
	}
	a := new(Array)
	parse := a.parseV3
	if main.Key == ArrayV2 {
		parse = a.parseV2
		attributes, err := s.Read(ctx, AttributesV2, nil)
		if err == nil {
			a.Documents = []Document{{AttributesV2, attributes}}
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	a.Documents = append(a.Documents, main)
	if err := parse(main.Text); err != nil {
		return nil, fmt.Errorf("%s: %w", main.Key, err)
	}
	if a.separatorIsGuessed {
		return a, a.findSeparator(ctx, s)
	}
	return a, nil
}

// Withdraw removes the metadata, so that no reader takes s for an array. It spares the keys of
// documents that are about to be written.
func Withdraw(ctx context.Context, s store.Store, coming ...Document) error {
	for _, key := range []string{NodeV3, ArrayV2, GroupV2, AttributesV2} {
		if slices.ContainsFunc(coming, func(d Document) bool { return d.Key == key }) {
			continue
		}
		if err := s.Remove(ctx, key); err != nil {
			return err
		}
	}
	return nil
}

// setGrid needs the Type.
func (a *Array) setGrid(shape, chunk []int, separator string) error {
	switch {
	case len(shape) == 0 || len(shape) > raster.MaxAxes:
		return fmt.Errorf("the array has %d axes, want 1 to %d", len(shape), raster.MaxAxes)
	case len(chunk) != len(shape) || slices.Min(chunk) < 1 || slices.Min(shape) < 0:
		return fmt.Errorf("chunks of %v do not suit the shape %v", chunk, shape)
	case separator != "." && separator != "/":
		return unsupported("the separator", separator, ". and /")
	}
	a.Dims, a.separator = len(shape), separator
	a.coders = new(sync.Pool)
	a.Shape, a.Chunk = raster.Pad(shape, 1), raster.Pad(chunk, 1)
	if a.Chunk.Product()*float64(a.Type.Size) > largestChunk {
		return fmt.Errorf("chunks of %v are larger than 1 GB", chunk)
	}
	for axis, length := range a.Shape {
		a.Counts[axis] = geom.DivideUp(length, a.Chunk[axis])
	}
	if a.Counts.Product() > mostChunks {
		return fmt.Errorf("the array has %.3g chunks, and the limit is %.3g", a.Counts.Product(), mostChunks)
	}
	return nil
}

func unsupported(what, name, known string) error {
	return fmt.Errorf("%s %q is not supported, only %s", what, name, known)
}

// Total is the number of chunks.
func (a *Array) Total() int { return int(a.Counts.Product()) }

// Key names the chunk at an index.
func (a *Array) Key(index raster.Point) string {
	var parts []string
	for _, i := range index[raster.MaxAxes-a.Dims:] {
		parts = append(parts, strconv.Itoa(i))
	}
	return a.prefix + strings.Join(parts, a.separator)
}

// Index is the reverse of Key.
func (a *Array) Index(key string) (index raster.Point, isChunk bool) { return a.indexIn(a.Counts, key) }

func (a *Array) indexIn(counts raster.Point, key string) (index raster.Point, ok bool) {
	parts := strings.Split(strings.TrimPrefix(key, a.prefix), a.separator)
	if len(parts) != a.Dims {
		return index, false
	}
	for i, part := range parts {
		axis := raster.MaxAxes - a.Dims + i
		value, err := strconv.Atoi(part)
		if err != nil || value < 0 || value >= counts[axis] {
			return index, false
		}
		index[axis] = value
	}
	return index, a.Key(index) == key
}

// offset is a position's number in array order, in a box of the given size.
func offset(at, size raster.Point) (n int) {
	for axis, length := range size {
		n = n*length + at[axis]
	}
	return n
}
