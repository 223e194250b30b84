package cluster

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "gocloud.dev/blob/memblob"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func TestMain(m *testing.M) {
	beam.Init()
	os.Exit(m.Run())
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func storeAt(address string) store.Store {
	return must(store.Open(context.Background(), must(store.Parse(address))))
}

// inMemory is an address that no other test has.
func inMemory() string { return fmt.Sprintf("mem://%x", rand.Uint64()) }

// noise is whole numbers from 0 to 255.
func noise(seed uint64, shape ...int) reference.Array {
	a, random := reference.New(1, shape...), rand.New(rand.NewPCG(seed, 0))
	for i := range a.Data {
		a.Data[i] = float64(random.IntN(256))
	}
	return a
}

// save writes an uncompressed array of type <f4, <f8 or |u1, without the code under test.
func save(address string, a reference.Array, dtype string, chunk ...int) {
	ctx, s := context.Background(), storeAt(address)
	counts := make([]int, len(chunk))
	for axis := range counts {
		counts[axis] = (a.Shape[axis] + chunk[axis] - 1) / chunk[axis]
	}
	reference.Each(counts, func(_ int, index []int) {
		var data []byte
		reference.Each(chunk, func(_ int, at []int) {
			n := 0
			for axis, length := range a.Shape {
				n = n*length + min(index[axis]*chunk[axis]+at[axis], length-1)
			}
			switch dtype {
			case "|u1":
				data = append(data, byte(a.Data[n]))
			case "<f8":
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(a.Data[n]))
			default:
				data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(a.Data[n])))
			}
		})
		check(s.Write(ctx, strings.ReplaceAll(strings.Trim(fmt.Sprint(index), "[]"), " ", "."), data))
	})
	const metadata = `{"zarr_format":2,"shape":%s,"chunks":%s,"dtype":%q,"order":"C","fill_value":0,"compressor":null}`
	check(s.Write(ctx, ".zarray", fmt.Appendf(nil, metadata, must(json.Marshal(a.Shape)), must(json.Marshal(chunk)), dtype)))
}

// load is an array's samples. TestReadsWhatPythonWrote vouches for it.
func load(address string) []float64 {
	ctx, s := context.Background(), storeAt(address)
	a := must(zarr.Open(ctx, s))
	listed := map[int]bool{}
	check(s.Walk(ctx, func(f store.File) error {
		if file, ok := a.FileOf(f.Key); ok {
			listed[file] = true
		}
		return nil
	}))
	samples := make([]float64, int(a.Shape.Product()))
	memory := zarr.Aligned(nil, len(samples)*a.Type.Size)
	check(a.NewReader(s, func(file int) bool { return listed[file] }).Read(ctx, zarr.Box{Size: a.Shape}, memory))
	check(grid.Copy(must(grid.Of(samples, len(samples))), must(a.Type.View(memory, []int{len(samples)}))))
	return samples
}

func planOf(t *testing.T, job Job) *plan { return must(job.work(t.Context())).arrays[0] }

func isArray(address string) bool { return must(zarr.Exists(context.Background(), storeAt(address))) }

// files are all of a store's, by key.
func files(address string) map[string]string {
	ctx, s, all := context.Background(), storeAt(address), map[string]string{}
	check(s.Walk(ctx, func(f store.File) error {
		all[f.Key] = string(must(s.Read(ctx, f.Key, nil)))
		return nil
	}))
	return all
}

func wantNear(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d samples, want %d", name, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance) && (!math.IsNaN(got[i]) || !math.IsNaN(want[i])) {
			t.Fatalf("%s: sample %d is %v, want %v", name, i, got[i], want[i])
		}
	}
}

func wantError(t *testing.T, job Job, text string) {
	t.Helper()
	_, err := job.Run(t.Context(), nil)
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("%s to %s: got the error %v, want %q", job.Input, job.Output, err, text)
	}
}

// smallTasks makes many tasks even of a small array.
func smallTasks(t *testing.T) {
	usual := taskBytes
	taskBytes = 0
	t.Cleanup(func() { taskBytes = usual })
}

// smallJob has 24 chunks under root. It also returns the exact result.
func smallJob(t *testing.T, root string) (Job, []float64) {
	smallTasks(t)
	a := noise(1, 7, 30, 20)
	job := Job{Input: root + "/in.zarr", Output: root + "/out.zarr", Filter: Gaussian(0.5, 1, 1)}
	save(job.Input, a, "<f4", 4, 8, 7)
	return job, a.Gaussian(0.5, 1, 1).Data
}

// blurTolerance is the promise of imfilter.Gaussian, for noise.
const blurTolerance = 255 * 1e-3

func fixtures(pattern string) []string { return must(filepath.Glob("testdata/" + pattern)) }

// spied asks before each change to a store, and fails if it is told to.
type spied struct {
	store.Store
	before func(key string) error
}

func (s spied) Write(ctx context.Context, key string, data []byte) error {
	if err := s.before(key); err != nil {
		return err
	}
	return s.Store.Write(ctx, key, data)
}

func (s spied) Put(ctx context.Context, key string, data []byte, claim store.Claim) error {
	if err := s.before(key); err != nil {
		return err
	}
	return s.Store.Put(ctx, key, data, claim)
}

// Requests keeps the changes in order.
func (spied) Requests() int { return 1 }

func (s spied) Remove(ctx context.Context, key string) error {
	if err := s.before(key); err != nil {
		return err
	}
	return s.Store.Remove(ctx, key)
}

func spyOnChanges(t *testing.T, before func(key string) error) (stop func()) {
	return wrapStores(t, func(s store.Store) store.Store { return spied{s, before} })
}

func wrapStores(t *testing.T, wrap func(store.Store) store.Store) (stop func()) {
	openStore = func(ctx context.Context, a store.Address) (store.Store, error) {
		s, err := store.Open(ctx, a)
		return wrap(s), err
	}
	stop = func() { openStore = store.Open }
	t.Cleanup(stop)
	return stop
}

func fileURL(path string) string { return "file:///" + strings.TrimPrefix(filepath.ToSlash(path), "/") }
