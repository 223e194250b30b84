package cluster

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/store"
)

// texts are files by key.
type texts = map[string]string

func put(address string, all texts) {
	for key, text := range all {
		check(storeAt(address).Write(context.Background(), key, []byte(text)))
	}
}

func linkToNothing(t *testing.T, name string) {
	if err := os.Symlink("away", name); err != nil {
		t.Skip(err)
	}
}

func warningsOf(t *testing.T, job Job) (warnings string) {
	job.Warn = func(message string) { warnings += message }
	must(job.Run(t.Context(), nil))
	return warnings
}

// lineV3 is the metadata of three samples along x.
func lineV3(sampleType, fill, keyEncoding, attributes string) string {
	return fmt.Sprintf(`{"zarr_format":3,"node_type":"array","shape":[3],"data_type":%q,"fill_value":%s,
		"chunk_grid":{"name":"regular","configuration":{"chunk_shape":[3]}},"chunk_key_encoding":{"name":%q},
		"codecs":[{"name":"bytes"}],"dimension_names":["x"],"attributes":{%s}}`, sampleType, fill, keyEncoding, attributes)
}

// imageJob has an image of OME-Zarr 0.4, whose channels come last.
func imageJob(root string) Job {
	job := Job{Input: root + "/in", Output: root + "/out", Filter: Gaussian(1, 1), Axes: "auto"}
	save(job.Input+"/0", noise(1, 6, 6, 3), "<f4", 6, 6, 3)
	put(job.Input, texts{".zgroup": `{"zarr_format":2}`, ".zattrs": `{"multiscales":[{"axes":["y","x","c"],"datasets":[{"path":"0"}]}]}`})
	return job
}

func TestALateFinisherTakesNothingFromAPublishedGroup(t *testing.T) {
	for _, isReplaced := range []bool{false, true} {
		late, want := datasetJob(t, t.TempDir())
		second := late
		if isReplaced {
			late.Filter, second.Overwrite = Gaussian(2, 2), true
		}
		w := must(late.work(t.Context()))
		check(w.claim(t.Context()))
		for _, p := range w.arrays {
			check(p.runTasks(t.Context(), 1, new(tally)))
			check(p.finish(t.Context()))
		}
		must(second.Run(t.Context(), nil))
		before := files(second.Output)
		_, _ = w.group.copyMembers(t.Context()) // it may fail
		if !maps.Equal(files(second.Output), before) {
			t.Fatalf("replaced: %v: the group was touched", isReplaced)
		}
		wantDataset(t, second, want)
	}
}

func TestALateFinisherTakesNothingFromAPublishedArray(t *testing.T) {
	job, want := smallJob(t, t.TempDir())
	put(job.Input, texts{".zattrs": "{}"})
	const beforeZarray = 2 + 24 + 1
	stopAfter(t, job, beforeZarray)
	var isSecond atomic.Bool
	spyOnChanges(t, func(key string) error {
		if key == "zarr.json" && isSecond.CompareAndSwap(false, true) {
			must(job.Run(t.Context(), nil))
		}
		return nil
	})
	_, _ = job.Run(t.Context(), nil) // it may fail
	if !isSecond.Load() || !isArray(job.Output) {
		t.Fatalf("overtaken: %v, and an array: %v", isSecond.Load(), isArray(job.Output))
	}
	wantNear(t, "result", load(job.Output), want, blurTolerance)
}

// forgetful finds nothing at one of its reads, which it counts down to.
type forgetful struct {
	store.Store
	left *atomic.Int32
}

func (f forgetful) Read(ctx context.Context, key string, buffer []byte) ([]byte, error) {
	data, err := f.Store.Read(ctx, key, buffer)
	if err == nil && strings.Contains(key, ".z") && f.left.Add(-1) == 0 {
		return nil, os.ErrNotExist
	}
	return data, err
}

func TestMetadataThatIsOnceNotFoundChangesNoResult(t *testing.T) {
	set, _ := datasetJob(t, inMemory())
	put(set.Input, texts{".zattrs": `{"title":"sea"}`})
	image := imageJob(inMemory())
	variable, level := set, image
	variable.Input, variable.Variables = set.Input+"/sst", nil
	level.Input += "/0"
	for _, job := range []Job{set, variable, image, level} {
		job.Output = inMemory()
		must(job.Run(t.Context(), nil))
		want := files(job.Output)
		var left atomic.Int32
		for read := int32(1); left.Load() <= 0; read++ {
			left.Store(read)
			job.Output = inMemory()
			stop := wrapStores(t, func(s store.Store) store.Store { return forgetful{s, &left} })
			_, err := job.Run(t.Context(), nil)
			stop()
			if err == nil && !maps.Equal(files(job.Output), want) {
				t.Errorf("%s: without read %d it published something else", job.Input, read)
			}
		}
	}
}

func TestAttributesThatAreALinkToNothing(t *testing.T) {
	for _, folder := range []string{"", "/sst", "/lat"} {
		job, _ := datasetJob(t, t.TempDir())
		check(os.RemoveAll(job.Input + folder + "/.zattrs"))
		linkToNothing(t, job.Input+folder+"/.zattrs")
		wantError(t, job, ".zattrs is there, but")
	}
}

func TestAStoppedOverwritesStampsVouchForNoGroup(t *testing.T) {
	job, _ := datasetJob(t, inMemory())
	must(job.Run(t.Context(), nil))
	job.Filter, job.Overwrite = Gaussian(2, 2), true
	stop := spyOnChanges(t, func(string) error {
		if files(job.Output)["sst/.zarray"] == "" {
			return errStopped
		}
		return nil
	})
	wantError(t, job, "stopped")
	stop()
	put(job.Output, texts{".zgroup": "{}", ".zattrs": `{"title":"mine"}`})
	wantError(t, job, "a group has been made there")
}

func TestACoordinateWhoseChunksHaveUnknownKeys(t *testing.T) {
	job := Job{Input: inMemory(), Output: inMemory(), Filter: Gaussian(1)}
	put(job.Input, texts{
		"zarr.json":   `{"zarr_format":3,"node_type":"group"}`,
		"v/zarr.json": lineV3("uint8", "0", "default", ""), "v/c/0": "abc",
		"x/zarr.json": lineV3("uint8", "0", "suffix", ""), "x/c/0.bin": "abc",
	})
	wantError(t, job, `"suffix" is not supported`)
}

func TestWhatFinderLeavesIsNoInput(t *testing.T) {
	job, _ := datasetJob(t, t.TempDir())
	must(job.Run(t.Context(), nil))
	put(job.Input, texts{"lat/.DS_Store": "x"})
	if _, err := job.Run(t.Context(), nil); err != nil {
		t.Fatal(err)
	}
}

func TestAGroupWhoseStampsCountWhatFinderLeftIsFinished(t *testing.T) {
	job, _ := datasetJob(t, t.TempDir())
	put(job.Input, texts{"lat/.DS_Store": "x"})
	must(job.Run(t.Context(), nil))
	// This is how an earlier release made them.
	var listing []byte
	for _, key := range []string{".DS_Store", ".zarray", ".zattrs", "0", "1"} {
		info := must(os.Stat(job.Input + "/lat/" + key))
		listing = fmt.Appendln(listing, "lat", key, stampOf(store.File{Size: info.Size(), Modified: info.ModTime()}))
	}
	put(job.Output, texts{stampsKey: hashOf(listing), "lat/.DS_Store": "x"})
	if stopAfter(t, job, 0) {
		t.Error("it is done again")
	}
}

func TestAFinishedGroupThatHasLostPartOfACoordinate(t *testing.T) {
	for name, damage := range map[string]func(lat string) error{
		"a chunk": func(lat string) error { return os.Remove(lat + "/0") },
		"bytes":   func(lat string) error { return os.Truncate(lat+"/0", 1) },
		"all":     os.RemoveAll,
	} {
		job, _ := datasetJob(t, t.TempDir())
		must(job.Run(t.Context(), nil))
		check(damage(job.Output + "/lat"))
		if _, err := job.Run(t.Context(), nil); !errors.Is(err, ErrExists) {
			t.Errorf("without %s: %v", name, err)
		}
	}
}

func TestABadInputIsFoundBeforeAGroupIsReplaced(t *testing.T) {
	for _, key := range []string{"sst/7", "lat/7"} {
		job, _ := datasetJob(t, t.TempDir())
		must(job.Run(t.Context(), nil))
		before := files(job.Output)
		linkToNothing(t, job.Input+"/"+key)
		job.Filter, job.Overwrite = Gaussian(2, 2), true
		wantError(t, job, "a link to nothing")
		if !maps.Equal(files(job.Output), before) {
			t.Errorf("%s: the old output was touched", key)
		}
	}
}

func TestMissingIntegersPastFloat64(t *testing.T) {
	const signed, unsigned = "-9223372036854775806", "18446744073709551614" // netCDF's
	const refused = "cannot tell it from"
	for _, c := range []struct {
		sampleType, fill, attributes string
		middle                       uint64
		wantError                    string
	}{
		{"int64", "0", `"_FillValue":` + signed, 1<<63 + 2, ""},
		{"uint64", unsigned, `"missing_value":` + unsigned, math.MaxUint64 - 1, ""},
		{"int64", "0", `"_FillValue":` + signed, 1 << 63, "past 2^53"},
		{"int64", "0", `"missing_value":` + signed, 1 << 63, refused},
		{"int64", "-9223372036854775808", `"_FillValue":` + signed, 100, refused},
		{"int64", "0", `"_FillValue":9007199254740993`, 1 << 53, refused},
	} {
		job := Job{Input: inMemory(), Output: inMemory(), Filter: Gaussian(1)}
		chunk := string(must(binary.Append(nil, binary.LittleEndian, []uint64{100, c.middle, 100})))
		put(job.Input, texts{"zarr.json": lineV3(c.sampleType, c.fill, "default", c.attributes), "c/0": chunk})
		if c.wantError != "" {
			wantError(t, job, c.wantError)
		} else if _, err := job.Run(t.Context(), nil); err != nil || files(job.Output)["c/0"] != chunk {
			t.Errorf("%v: the samples differ: %v", c, err)
		}
		job.Output, job.IgnoreFillValue = inMemory(), true
		if _, err := job.Run(t.Context(), nil); err != nil && c.wantError == refused {
			t.Errorf("%v, as data: %v", c, err)
		}
	}
}

func TestAnOutputInAGroupOfTheOtherVersionGetsAWarning(t *testing.T) {
	for key, isOther := range map[string]bool{"zarr.json": true, ".zgroup": false} {
		array, _ := smallJob(t, inMemory())
		for _, job := range []Job{array, imageJob(inMemory())} {
			parent := inMemory()
			put(parent, texts{key: `{"node_type":"group"}`})
			job.Output = parent + "/out"
			if warnings := warningsOf(t, job); strings.Contains(warnings, "will not see") != isOther {
				t.Errorf("beside %s the warnings are %q", key, warnings)
			}
		}
	}
}

func TestALevelWithoutItsImageLosesItsAxisNames(t *testing.T) {
	job := imageJob(inMemory())
	if warnings := warningsOf(t, job); warnings != "" {
		t.Errorf("the image's warnings are %q", warnings)
	}
	job.Input, job.Output = job.Input+"/0", inMemory()
	if warnings := warningsOf(t, job); !strings.Contains(warnings, "name the image") {
		t.Errorf("the level's warnings are %q", warnings)
	}
}

func TestALevelsFillValueStaysDataWithoutItsImage(t *testing.T) {
	job := imageJob(inMemory())
	job.Input += "/0"
	put(job.Input, texts{".zattrs": `{"_ARRAY_DIMENSIONS":["y","x","c"]}`})
	must(job.Run(t.Context(), nil))
	if metadata := files(job.Output)[".zarray"]; !strings.Contains(metadata, `"fill_value": null`) {
		t.Errorf("xarray would find missing samples by %s", metadata)
	}
	// Earlier releases copied it.
	put(job.Output, texts{".zarray": files(job.Input)[".zarray"]})
	if stopAfter(t, job, 0) {
		t.Error("it is done again")
	}
}

func TestAnErrorNamesItsPathOnce(t *testing.T) {
	array, _ := smallJob(t, inMemory())
	put(array.Input, texts{".zattrs": `{"_FillValue":"none"}`})
	set, _ := datasetJob(t, inMemory())
	must(set.Run(t.Context(), nil))
	check(storeAt(set.Output).Remove(t.Context(), "sst/.zarray"))
	for path, job := range map[string]Job{array.Input: array, set.Output: set} {
		if _, err := job.Run(t.Context(), nil); strings.Count(fmt.Sprint(err), path) != 1 {
			t.Error(err)
		}
	}
}

func TestOnlyAMemberThatIsLeftOutMayBeUnread(t *testing.T) {
	for _, key := range []string{"wind/.zarray", "wind/.zattrs", "lat/.zarray"} {
		job, want := datasetJob(t, t.TempDir())
		job.Variables = []string{"sst"}
		put(job.Input, texts{".zmetadata": `{"metadata":{"sst/.zarray":{},"wind/.zarray":{}}}`})
		check(os.Remove(job.Input + "/" + key))
		linkToNothing(t, job.Input+"/"+key)
		if key == "lat/.zarray" {
			wantError(t, job, key+" is there, but")
			continue
		}
		must(job.Run(t.Context(), nil))
		wantDataset(t, job, want)
	}
}

func TestAnUnreadParentIsFoundBeforeAnOutputIsReplaced(t *testing.T) {
	job, _ := smallJob(t, t.TempDir())
	parent := t.TempDir()
	job.Output, job.Overwrite = parent+"/out", true
	put(parent, texts{".zgroup": `{"zarr_format":2}`})
	must(job.Run(t.Context(), nil))
	linkToNothing(t, parent+"/.zattrs")
	wantError(t, job, ".zattrs is there, but")
	if !isArray(job.Output) {
		t.Error("the old output is gone")
	}
}

func TestAReplacedJobGetsNoCoordinateIntoItsSuccessor(t *testing.T) {
	late, _ := datasetJob(t, inMemory())
	second, _ := datasetJob(t, inMemory())
	saveVariable(t, second.Input+"/lat", noise(3, 9), "lat", 5)
	second.Output, second.Overwrite = late.Output, true
	var isOvertaken atomic.Bool
	spyOnChanges(t, func(key string) error {
		if strings.HasPrefix(key, "lat/") && isOvertaken.CompareAndSwap(false, true) {
			must(second.Run(t.Context(), nil))
		}
		return nil
	})
	wantError(t, late, "another job")
	wantNear(t, "lat", load(second.Output+"/lat"), noise(3, 9).Data, 0)
}

func TestAGroupLosesStaleCopiesAndGetsItsStampsLate(t *testing.T) {
	job, want := datasetJob(t, inMemory())
	var changed []string
	var lock sync.Mutex
	spyOnChanges(t, func(key string) error {
		lock.Lock()
		defer lock.Unlock()
		changed = append(changed, key)
		return nil
	})
	w := must(job.work(t.Context()))
	check(w.claim(t.Context()))
	put(job.Output, texts{"lat/9": "from a longer coordinate"})
	must(job.Run(t.Context(), nil))
	wantDataset(t, job, want)
	if _, stays := files(job.Output)["lat/9"]; stays {
		t.Error("a chunk that the input's coordinate lacks is published")
	}
	if last := changed[len(changed)-2:]; !slices.Equal(last, []string{stampsKey, ".zgroup"}) {
		t.Errorf("the last changes are to %v", last)
	}
}

func TestARunOnAnOlderInputGetsNoCoordinateIntoTheSameJob(t *testing.T) {
	late, _ := datasetJob(t, inMemory())
	again := late
	again.Overwrite = true
	var isOvertaken atomic.Bool
	spyOnChanges(t, func(key string) error {
		if key == "lat/0" && isOvertaken.CompareAndSwap(false, true) {
			saveVariable(t, late.Input+"/lat", noise(3, 9), "lat", 5)
			must(again.Run(t.Context(), nil))
		}
		return nil
	})
	wantError(t, late, "changed meanwhile")
	wantNear(t, "lat", load(late.Output+"/lat"), noise(3, 9).Data, 0)
}

func TestAnOlderListingRemovesNoPublishedCoordinate(t *testing.T) {
	job, _ := datasetJob(t, inMemory())
	check(storeAt(job.Input).Remove(t.Context(), "lat/1"))
	late := must(job.work(t.Context())).group
	listed := must(late.listOriginals(t.Context()))
	saveVariable(t, job.Input+"/lat", noise(3, 9), "lat", 5)
	must(job.Run(t.Context(), nil))
	if err := late.removeStaleCopies(t.Context(), listed); !errors.Is(err, errInputChanged) {
		t.Errorf("got %v", err)
	}
	wantNear(t, "lat", load(job.Output+"/lat"), noise(3, 9).Data, 0)
}

// listingCounter counts the listings of inputs.
type listingCounter struct {
	store.Store
	count *atomic.Int32
}

func (c listingCounter) WalkLinked(ctx context.Context, visit func(store.File) error) error {
	c.count.Add(1)
	return c.Store.WalkLinked(ctx, visit)
}

func TestReplacingACoordinateTakesNoListingForEachChunk(t *testing.T) {
	const chunks = 100
	job, _ := datasetJob(t, inMemory())
	saveVariable(t, job.Input+"/time", noise(3, chunks), "time", 1)
	must(job.Run(t.Context(), nil))
	check(storeAt(job.Output).Remove(t.Context(), ".zgroup")) // as if it had stopped just before
	saveVariable(t, job.Input+"/time", noise(4, chunks), "time", 1)
	var listings atomic.Int32
	wrapStores(t, func(s store.Store) store.Store { return listingCounter{s, &listings} })
	must(job.Run(t.Context(), nil))
	if listings.Load() >= chunks {
		t.Errorf("%d listings for %d chunks", listings.Load(), chunks)
	}
	wantNear(t, "time", load(job.Output+"/time"), noise(4, chunks).Data, 0)
}

// watchedReads calls a function before each read.
type watchedReads struct {
	store.Store
	before func(key string)
}

func (w watchedReads) Read(ctx context.Context, key string, buffer []byte) ([]byte, error) {
	w.before(key)
	return w.Store.Read(ctx, key, buffer)
}

func TestAnOvertakenRunPutsNoNewerCoordinateIntoAPublishedGroup(t *testing.T) {
	job, _ := datasetJob(t, inMemory())
	var isOvertaken atomic.Bool
	overtake := func(key string) {
		if key == "lat/0" && isOvertaken.CompareAndSwap(false, true) {
			saveVariable(t, job.Input+"/lat", noise(3, 9), "lat", 5)
			must(job.Run(t.Context(), nil))
			saveVariable(t, job.Input+"/lat", noise(4, 9), "lat", 5)
		}
	}
	wrapStores(t, func(s store.Store) store.Store { return watchedReads{s, overtake} })
	wantError(t, job, "changed meanwhile")
	wantNear(t, "lat", load(job.Output+"/lat"), noise(3, 9).Data, 0)
}
