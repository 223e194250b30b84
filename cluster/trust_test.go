package cluster

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/store"
)

// absent reads a key as not found so many times.
type absent struct {
	store.Store
	key   string
	times *atomic.Int32
}

func (a absent) Read(ctx context.Context, key string, buffer []byte) ([]byte, error) {
	if key == a.key && a.times.Add(-1) >= 0 {
		return nil, fs.ErrNotExist
	}
	return a.Store.Read(ctx, key, buffer)
}

func TestAListedChunkIsNeverTheFillValue(t *testing.T) {
	job, want := smallJob(t, inMemory())
	var times atomic.Int32
	wrapStores(t, func(s store.Store) store.Store { return absent{s, "1.2.1", &times} })
	times.Store(1000)
	wantError(t, job, "1.2.1")
	if isArray(job.Output) {
		t.Fatal("it was published")
	}
	times.Store(1)
	must(job.Run(t.Context(), nil))
	if times.Load() >= 0 {
		t.Error("the chunk was not asked for again")
	}
	wantNear(t, "result", load(job.Output), want, blurTolerance)
}

func TestAnInputWhoseChunksAreAwayGivesNoZeros(t *testing.T) {
	for _, changes := range []int{10, 1000} {
		job, _ := smallJob(t, inMemory())
		stopAfter(t, job, changes)
		for key := range files(job.Input) {
			if key != ".zarray" {
				check(storeAt(job.Input).Remove(t.Context(), key))
			}
		}
		before := files(job.Output)
		for _, job.Overwrite = range []bool{false, true} {
			wantError(t, job, "24 files that the input had are gone")
		}
		if !maps.Equal(files(job.Output), before) {
			t.Errorf("after %d changes, the output was touched", changes)
		}
	}
}

// stalled holds up one Put until something else has happened.
type stalled struct {
	store.Store
	key       string
	meanwhile *func()
}

func (s stalled) Put(ctx context.Context, key string, data []byte, claim store.Claim) error {
	if key == s.key && *s.meanwhile != nil {
		meanwhile := *s.meanwhile
		*s.meanwhile = nil
		meanwhile()
	}
	return s.Store.Put(ctx, key, data, claim)
}

func (stalled) Requests() int { return 1 }

// The old job has checked its claim, and its chunk arrives just after the new job's claim, or after its end.
func TestALateChunkOfAReplacedJobIsNotPublished(t *testing.T) {
	for _, isOver := range []bool{false, true} {
		for _, root := range []string{t.TempDir(), inMemory()} {
			job, want := smallJob(t, root)
			job.Overwrite = true
			old := Job{Input: job.Input, Output: job.Output, Filter: Gaussian(0)}
			meanwhile := func() { check(must(job.work(t.Context())).claim(t.Context())) }
			if isOver {
				meanwhile = func() { must(job.Run(t.Context(), alone)) }
			}
			stop := wrapStores(t, func(s store.Store) store.Store { return stalled{s, "0.1.1", &meanwhile} })
			if _, err := old.Run(t.Context(), alone); !errors.Is(err, errTaken) {
				t.Errorf("%s: the old job ended with %v", root, err)
			}
			stop()
			if !isOver {
				must(job.Run(t.Context(), nil))
			}
			wantNear(t, root, load(job.Output), want, blurTolerance)
		}
	}
}

func TestAnEmptyChunkIsWrittenAgain(t *testing.T) {
	root := t.TempDir()
	job, want := smallJob(t, fileURL(root))
	stopAfter(t, job, 10)
	check(os.WriteFile(filepath.Join(root, "out.zarr", "1.3.2"), nil, 0o666))
	must(job.Run(t.Context(), nil))
	wantNear(t, "result", load(job.Output), want, blurTolerance)
}

func TestWhatTheUserPutBesideAFailedJobIsKept(t *testing.T) {
	for _, made := range []map[string]string{
		{".zgroup": "{}", ".zattrs": `{"title":"mine"}`},
		{".zgroup": "{}", ".zmetadata": "{}"},
		{"zarr.json": `{"node_type":"group","attributes":{"title":"mine"}}`},
		{"zarr.json": `{"node_type":"group"}`, "sst/zarr.json": `{"node_type":"array"}`},
		{"notes.txt": "mine"},
	} {
		first, _ := smallJob(t, t.TempDir())
		stopAfter(t, first, 10)
		for key, text := range made {
			check(storeAt(first.Output).Write(t.Context(), key, []byte(text)))
		}
		before, other := files(first.Output), first
		other.Filter, other.Overwrite = Gaussian(3), true
		wantError(t, first, "never overwritten")
		wantError(t, other, "never overwritten")
		if !maps.Equal(files(first.Output), before) {
			t.Errorf("%v: the folder changed", made)
		}
	}
}

func TestChangesToAFinishedJobsInputAreNoticed(t *testing.T) {
	job, _ := smallJob(t, t.TempDir())
	attributes := filepath.Join(job.Input, ".zattrs")
	check(os.WriteFile(attributes, []byte(`{"scale_factor":0.1}`), 0o666))
	must(job.Run(t.Context(), nil))
	check(os.WriteFile(attributes, []byte(`{"scale_factor":0.2}`), 0o666))
	wantError(t, job, "other attributes")

	root := t.TempDir()
	job = Job{Input: filepath.Join(root, "in"), Output: filepath.Join(root, "out"), Filter: Gaussian(1)}
	check(os.CopyFS(job.Input, os.DirFS("testdata/v3/default")))
	check(os.Rename(filepath.Join(job.Input, "c"), filepath.Join(root, "c")))
	if err := os.Symlink(filepath.Join(root, "c"), filepath.Join(job.Input, "c")); err != nil {
		t.Skip(err)
	}
	must(job.Run(t.Context(), nil))
	check(os.WriteFile(filepath.Join(root, "c/0/0/0"), []byte("other"), 0o666))
	wantError(t, job, "the input has changed")
	onItsChunks := Job{Input: job.Input, Output: filepath.Join(root, "c"), Filter: job.Filter, Overwrite: true}
	wantError(t, onItsChunks, "overlap, by the link")
	check(os.Remove(filepath.Join(job.Input, "c")))
	check(os.Symlink("../between/c", filepath.Join(job.Input, "c")))
	onItsChunks.Output = filepath.Join(root, "between")
	check(os.Mkdir(onItsChunks.Output, 0o777))
	check(os.Symlink("../c", filepath.Join(onItsChunks.Output, "c")))
	wantError(t, onItsChunks, "overlap, by the link")
	check(os.RemoveAll(filepath.Join(root, "c")))
	job.Output += "2"
	wantError(t, job, "a link to nothing")
}

// asReleased leaves an output as release 92e4026 did, with no lease and no tags.
func asReleased(t *testing.T, job Job, changes int) {
	made := job
	made.Output, made.IgnoreFillValue, made.Axes = inMemory(), true, ""
	stopAfter(t, made, changes)
	for key, text := range files(made.Output) {
		check(storeAt(job.Output).Write(t.Context(), key, []byte(text)))
	}
}

func TestAReleasesOutputGoesOnUnlessItsMeaningHasChanged(t *testing.T) {
	for _, root := range []string{t.TempDir(), inMemory()} {
		job, want := smallJob(t, root)
		asReleased(t, job, 12)
		if written := must(job.Run(t.Context(), nil)); written != 14 {
			t.Errorf("%s: it wrote %d chunks, want 14", root, written)
		}
		wantNear(t, root, load(job.Output), want, blurTolerance)

		job.Output += "2"
		check(storeAt(job.Input).Write(t.Context(), ".zattrs", []byte(`{"_ARRAY_DIMENSIONS":["z","y","x"]}`)))
		asReleased(t, job, 12)
		_, err := job.Run(t.Context(), nil)
		if !errors.Is(err, ErrExists) || !strings.Contains(err.Error(), "earlier releases") {
			t.Errorf("%s: with a fill value that is now no data: %v", root, err)
		}
	}
}

func TestAFinishedArrayThatWasAddedToOrTakenFrom(t *testing.T) {
	job, _ := smallJob(t, inMemory())
	must(job.Run(t.Context(), nil))
	check(storeAt(job.Output).Remove(t.Context(), "0.0.0"))
	wantError(t, job, "only 23 of its 24 chunks are left")
	check(storeAt(job.Output).Write(t.Context(), "figures/notes.txt", []byte("mine")))
	job.Overwrite = true
	wantError(t, job, "also holds figures/notes.txt")
}
