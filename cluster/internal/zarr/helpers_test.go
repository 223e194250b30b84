package zarr

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/internal/raster"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// memory is a store that counts its reads.
type memory struct {
	store.Store
	files    map[string][]byte
	requests int
	// before may delay a read, or fail it.
	before func(key string) error

	mutex sync.Mutex
	reads int
}

func (m *memory) Requests() int { return max(m.requests, 1) }

func (m *memory) Read(_ context.Context, key string, buffer []byte) ([]byte, error) {
	m.mutex.Lock()
	m.reads++
	m.mutex.Unlock()
	if m.before != nil {
		if err := m.before(key); err != nil {
			return nil, err
		}
	}
	if m.files[key] == nil {
		return nil, fs.ErrNotExist
	}
	return append(buffer[:0], m.files[key]...), nil
}

func (m *memory) ReadPart(ctx context.Context, key string, offset, length int64, buffer []byte) ([]byte, error) {
	data, err := m.Read(ctx, key, buffer)
	if err != nil {
		return nil, err
	}
	if offset < 0 {
		offset += int64(len(data))
	}
	if offset < 0 || offset+length > int64(len(data)) {
		return nil, io.ErrUnexpectedEOF
	}
	return data[offset:][:length], nil
}

func (m *memory) WalkLinked(_ context.Context, visit func(store.File) error) error {
	for _, key := range slices.Sorted(maps.Keys(m.files)) {
		if err := visit(store.File{Key: key}); err != nil {
			return err
		}
	}
	return nil
}

// fixture is a copy of an array that Python wrote.
func fixture(name string) *memory {
	m, folder := &memory{files: map[string][]byte{}}, os.DirFS("../../testdata/"+name)
	return must(m, fs.WalkDir(folder, ".", func(key string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			m.files[key], err = fs.ReadFile(folder, key)
		}
		return err
	}))
}

// described has only metadata, for chunks without compression.
func described(sample, fill, shape, chunk string) *memory {
	return &memory{files: map[string][]byte{NodeV3: fmt.Appendf(nil, `{"zarr_format":3,"node_type":"array","attributes":{},
		"data_type":%q,"fill_value":%s,"shape":%s,"chunk_grid":{"name":"regular","configuration":{"chunk_shape":%s}},
		"chunk_key_encoding":"default","codecs":["bytes"]}`, sample, fill, shape, chunk)}}
}

func (m *memory) edit(key, from, to string) *memory {
	m.files[key] = []byte(strings.Replace(string(m.files[key]), from, to, 1))
	return m
}

// open lists the files as they are now, and counts reads from here on.
func (m *memory) open(t *testing.T) (*Array, *Reader) {
	a, listed := must(Open(t.Context(), m)), map[int]bool{}
	for key := range m.files {
		if file, ok := a.FileOf(key); ok {
			listed[file] = true
		}
	}
	m.reads = 0
	r := a.NewReader(m, func(file int) bool { return listed[file] })
	clear(r.fetcher.pauses)
	return a, r
}

func boxOf(y, x, height, width int) Box {
	return Box{raster.Pad([]int{y, x}, 0), raster.Pad([]int{height, width}, 1)}
}

func all(a *Array) Box { return Box{Size: a.Shape} }

func readBytes(t *testing.T, r *Reader, box Box) ([]byte, error) {
	samples := Aligned(nil, int(box.Size.Product())*r.array.Type.Size)
	return samples, r.Read(t.Context(), box, samples)
}

func readValues(t *testing.T, r *Reader, box Box) (values []float64) {
	r.array.Type.row(must(readBytes(t, r, box))).Change(func(value float64) float64 {
		values = append(values, value)
		return value
	})
	return values
}

// encoded is a store with the array that we write for a.
func encoded(a *Array, samples []byte, noData *float64) *memory {
	a, m := a.Unsharded(), &memory{files: map[string][]byte{}}
	for _, d := range a.Documents {
		m.files[d.Key] = d.Text
	}
	for p := range a.Pieces(all(a)) {
		m.files[a.Key(p.Index)] = must(a.Encode(p, all(a), samples, noData, nil))
	}
	return m
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func wantEqual[T comparable](t *testing.T, got, want []T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func (m *memory) wantReads(t *testing.T, want int) {
	t.Helper()
	if m.reads != want {
		t.Errorf("%d reads, want %d", m.reads, want)
	}
}
