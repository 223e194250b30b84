package cluster

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

var (
	errStopped = errors.New("stopped")
	alone      = &Options{Workers: 1}
)

// stopAfter lets a job make so many changes to its output, and says whether it wanted more.
func stopAfter(t *testing.T, job Job, changes int) (stopped bool) {
	stopSpying := spyOnChanges(t, func(string) error {
		changes--
		if changes < 0 {
			return errStopped
		}
		return nil
	})
	defer stopSpying()
	_, err := job.Run(t.Context(), alone)
	if !errors.Is(err, errStopped) {
		check(err)
	}
	return err != nil
}

func TestGoesOnFromAnyPoint(t *testing.T) {
	const beforeChunks = 2 // the record and the stamps
	for changes := 0; ; changes++ {
		job, want := smallJob(t, inMemory())
		job.Overwrite = changes%2 == 1
		if !stopAfter(t, job, changes) {
			break
		}
		if isArray(job.Output) {
			t.Fatalf("after %d changes the output passes for an array", changes)
		}
		left := 24 - min(max(changes-beforeChunks, 0), 24)
		if written := must(job.Run(t.Context(), nil)); written != left {
			t.Errorf("after %d changes it wrote %d chunks, want %d", changes, written, left)
		}
		wantNear(t, fmt.Sprint(changes), load(job.Output), want, blurTolerance)
	}
}

func TestAStoppedOverwriteNeverMixesTwoJobs(t *testing.T) {
	for changes, stopped := 0, true; stopped; changes++ {
		job, want := smallJob(t, inMemory())
		old := noise(9, 7, 30, 20)
		save(job.Output, old, "<f4", 4, 8, 7)
		job.Overwrite = true
		stopped = stopAfter(t, job, changes)
		if stopped && isArray(job.Output) {
			wantNear(t, "the old array", load(job.Output), old.Data, 0)
		}
		must(job.Run(t.Context(), nil))
		wantNear(t, fmt.Sprint(changes), load(job.Output), want, blurTolerance)
	}
}

func TestAnotherJobsOutputIsKeptUnlessAsked(t *testing.T) {
	for _, changes := range []int{10, 1000} {
		for name, change := range map[string]func(*Job){
			"σ":      func(j *Job) { j.Filter = Gaussian(0.5, 1, 1.5) },
			"border": func(j *Job) { j.Border = 1 },
			"input":  func(j *Job) { j.Input = "testdata/v3/default" },
			"chunks": func(j *Job) { save(j.Input, noise(1, 7, 30, 20), "<f4", 4, 8, 8) },
		} {
			job, _ := smallJob(t, inMemory())
			stopAfter(t, job, changes)
			before := files(job.Output)
			change(&job)
			_, err := job.Run(t.Context(), nil)
			if !errors.Is(err, ErrExists) || !maps.Equal(files(job.Output), before) {
				t.Errorf("another %s after %d changes: %v", name, changes, err)
			}
			fresh := job
			fresh.Output, job.Overwrite = inMemory(), true
			must(job.Run(t.Context(), nil))
			must(fresh.Run(t.Context(), nil))
			if !maps.Equal(files(job.Output), files(fresh.Output)) {
				t.Errorf("another %s after %d changes: something is left of the old output", name, changes)
			}
		}
	}
}

func TestWhatIsNoArrayIsNeverOverwritten(t *testing.T) {
	for _, c := range []struct{ key, text, want string }{
		{"notes.txt", "", "never overwritten"},
		{"a/notes.tmp", "", "never overwritten"},
		{".zgroup", "{}", "never overwritten"},
		{"zarr.json", `{"attributes":{"a":NaN},"node_type":"group"}`, "never overwritten"},
		{"zarr.json", `{"node_type":"gro`, "neither an array nor a group"},
	} {
		job, _ := smallJob(t, t.TempDir())
		job.Overwrite = true
		check(storeAt(job.Output).Write(t.Context(), c.key, []byte(c.text)))
		wantError(t, job, c.want)
		if len(files(job.Output)) != 1 {
			t.Errorf("%s: the folder changed", c.key)
		}
	}
}

func TestALinkToTheInputIsNoOutput(t *testing.T) {
	job, _ := smallJob(t, t.TempDir())
	job.Overwrite = true
	if err := os.Symlink(job.Input, job.Output); err != nil {
		t.Skip(err)
	}
	wantError(t, job, "overlap")
}

func TestAFinishedJob(t *testing.T) {
	job, _ := smallJob(t, t.TempDir())
	must(job.Run(t.Context(), nil))
	if stopAfter(t, job, 0) {
		t.Error("it is done again")
	}
	check(os.Chtimes(filepath.Join(job.Input, "0.0.0"), time.Time{}, time.Unix(1e9, 0)))
	wantError(t, job, "the input has changed")
	job.Overwrite = true
	if written := must(job.Run(t.Context(), nil)); written != 24 {
		t.Errorf("with Overwrite it wrote %d chunks", written)
	}
}

func TestOnlyWhatAChangedInputTouchesIsRedone(t *testing.T) {
	job, want := smallJob(t, t.TempDir())
	first, last := filepath.Join(job.Input, "0.0.0"), filepath.Join(job.Input, "1.3.2")
	original := files(job.Input)
	check(os.Remove(first))
	check(os.WriteFile(last, []byte("damaged"), 0o666))
	wantError(t, job, "chunk 1.3.2: it holds 7 bytes")
	wantError(t, Job{Input: job.Output, Output: inMemory(), Filter: job.Filter}, "has not finished")

	check(os.WriteFile(last, []byte(original["1.3.2"]), 0o666))
	stopSpying := spyOnChanges(t, func(key string) error {
		if key == "0.0.0" { // its task has read the input without this chunk
			return os.WriteFile(first, []byte(original["0.0.0"]), 0o666)
		}
		return nil
	})
	check(storeAt(job.Output).Remove(t.Context(), "0.0.0"))
	wantError(t, job, "changed meanwhile")
	stopSpying()
	if written := must(job.Run(t.Context(), nil)); written == 0 || written == 24 {
		t.Errorf("it wrote %d chunks", written)
	}
	wantNear(t, "repaired", load(job.Output), want, blurTolerance)
}

func TestLeftoversGoAtTheEnd(t *testing.T) {
	job, want := smallJob(t, t.TempDir())
	stopAfter(t, job, 10)
	for key, text := range map[string]string{
		".imfilter-ABCDEFGHIJKLMNOPQRSTUVWXYZ": "", "1.1.1.18a2b3c4d5e6f708.tmp": "",
		".zgroup": "{}", "zarr.json": `{"node_type":"group"}`, // from Python's zarr.open
	} {
		check(os.WriteFile(filepath.Join(job.Output, key), []byte(text), 0o666))
	}
	must(job.Run(t.Context(), nil))
	wantNear(t, "result", load(job.Output), want, blurTolerance)
	if n := len(files(job.Output)); n != 24+3 {
		t.Errorf("%d files", n)
	}
}

func TestAnOutputThatIsTamperedWithStaysUnfinished(t *testing.T) {
	for want, tamper := range map[string]func(output string) error{
		"only 23 of its 24":    func(output string) error { return os.Remove(filepath.Join(output, "0.0.0")) },
		"taken by another job": func(output string) error { return os.WriteFile(filepath.Join(output, recordKey), []byte("x"), 0o666) },
	} {
		job, _ := smallJob(t, t.TempDir())
		stopSpying := spyOnChanges(t, func(key string) error {
			if key == "1.0.0" {
				return tamper(job.Output)
			}
			return nil
		})
		_, err := job.Run(t.Context(), alone)
		stopSpying()
		if !strings.Contains(fmt.Sprint(err), want) || isArray(job.Output) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancelling(t *testing.T) {
	job, _ := smallJob(t, t.TempDir())
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	written, err := job.Run(ctx, &Options{Workers: 1, Progress: func(done, _ int) {
		if done == 5 {
			cancel()
		}
	}})
	if written != 5 || !errors.Is(err, context.Canceled) || isArray(job.Output) {
		t.Errorf("wrote %d chunks: %v", written, err)
	}
}
