package zarr

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"testing"
	"testing/synctest"
)

func sampleAt(y, x int) byte { return byte(y*7 + x*3 + y*x) }

// square has count×count chunks of side×side bytes.
func square(count, side int) *memory {
	m := described("uint8", "9", fmt.Sprintf("[%d,%[1]d]", count*side), fmt.Sprintf("[%d,%[1]d]", side))
	for n := range count * count {
		m.files[fmt.Sprintf("c/%d/%d", n/count, n%count)] = samplesIn(n/count*side, n%count*side, side, count*side)
	}
	return m
}

// samplesIn is a square part of an array of length×length, which wraps around.
func samplesIn(top, left, side, length int) (samples []byte) {
	for n := range side * side {
		samples = append(samples, sampleAt((top+n/side+length)%length, (left+n%side+length)%length))
	}
	return samples
}

// tiles are the chunks of a square, each with a halo.
type tiles struct{ count, side int }

const halo = 3

func (s tiles) box(i int) Box {
	return boxOf(i/s.count*s.side-halo, i%s.count*s.side-halo, s.side+2*halo, s.side+2*halo)
}

func (s tiles) check(t *testing.T, r *Reader, i int) {
	got, err := readBytes(t, r, s.box(i))
	want := samplesIn(i/s.count*s.side-halo, i%s.count*s.side-halo, s.side+2*halo, s.count*s.side)
	if err != nil || string(got) != string(want) {
		t.Errorf("tile %d is wrong: %v", i, err)
	}
}

func wantNothingKept(t *testing.T, r *Reader, spare int) {
	t.Helper()
	k := r.keeper
	if left := len(k.kept) + len(k.byChunk) + len(k.waiting) + len(k.early) + len(k.decoding); left > 0 || k.spare != spare || len(k.free) > spare {
		t.Errorf("%d records are left, %d pages were made, and %d of %d are spare", left, len(k.free), k.spare, spare)
	}
}

func TestAnUnlistedFileIsTheFillValue(t *testing.T) {
	m := square(2, 1)
	a, _ := m.open(t)
	r := a.NewReader(m, func(file int) bool { return file == 1 })
	wantEqual(t, must(readBytes(t, r, all(a))), []byte{9, 3, 9, 9})
	m.wantReads(t, 1)
}

func TestAListedFileThatIsNotFound(t *testing.T) {
	m := square(1, 2)
	a, r := m.open(t)
	failures := 3
	m.before = func(string) error {
		if m.reads <= failures {
			return fs.ErrNotExist
		}
		return nil
	}
	wantEqual(t, must(readBytes(t, r, all(a))), []byte{0, 3, 7, 11})
	failures = 100
	_, err := readBytes(t, r, all(a))
	wantError(t, err, "chunk c/0/0: it was listed, but is not found")
	m.wantReads(t, 8)
}

func TestRequestsInFlight(t *testing.T) {
	for name, c := range map[string]struct{ requests, chunkSize, want int }{
		"a disk serves each caller": {1, 1, 2},
		"a bucket has a limit":      {32, 1, 32},
		"large chunks are fewer":    {32, fetchBudget / 5, 4},
	} {
		synctest.Test(t, func(t *testing.T) {
			m, reply := square(16, 1), make(chan struct{})
			m.requests = c.requests
			_, r := m.open(t)
			r.fetcher.chunkSize = int64(c.chunkSize)
			m.before = func(string) error {
				<-reply
				return nil
			}
			var callers sync.WaitGroup
			for half := range 2 {
				callers.Go(func() { must(readBytes(t, r, boxOf(8*half, 0, 8, 16))) })
			}
			synctest.Wait()
			if m.reads != c.want {
				t.Errorf("%s: got %d, want %d", name, m.reads, c.want)
			}
			close(reply)
			callers.Wait()
		})
	}
}

func TestExpectedChunksAreReadOnce(t *testing.T) {
	// The second has more pieces than are looked at at a time, and in the third a box wraps onto its own chunk.
	for _, s := range []tiles{{4, 100}, {45, 4}, {1, 8}} {
		for _, requests := range []int{1, 8} {
			m := square(s.count, s.side)
			m.requests = requests
			_, r := m.open(t)
			count := s.count * s.count
			if count > 1000 {
				count -= 3 * s.count // so that none wraps to where the first did
			}
			r.Expect(count, s.box)
			var workers sync.WaitGroup
			tasks := make(chan int)
			for range 3 {
				workers.Go(func() {
					for i := range tasks {
						s.check(t, r, i)
					}
				})
			}
			for i := range count {
				tasks <- i
			}
			close(tasks)
			workers.Wait()
			m.wantReads(t, min(count+2*s.count, s.count*s.count))
			wantNothingKept(t, r, keptBudget/pageSize)
		}
	}
}

func TestASmallBudgetGoesToTheNextBoxes(t *testing.T) {
	m := square(2, 8)
	_, r := m.open(t)
	r.keeper.spare = 1
	// The last box's piece is kept first, and must make way.
	boxes := []Box{boxOf(0, 0, 8, 8), boxOf(0, 8, 8, 8), boxOf(0, 8, 2, 2), boxOf(0, 0, 2, 2)}
	r.Expect(len(boxes), func(i int) Box { return boxes[i] })
	must(readBytes(t, r, boxes[0]))
	must(readBytes(t, r, boxes[1]))
	wantEqual(t, must(readBytes(t, r, boxes[2])), samplesIn(0, 8, 2, 16))
	m.wantReads(t, 2)
	wantEqual(t, must(readBytes(t, r, boxes[3])), samplesIn(0, 0, 2, 16))
	m.wantReads(t, 3)
	wantNothingKept(t, r, 1)
}

func TestForgottenBoxesKeepNothing(t *testing.T) {
	s := tiles{45, 4}
	_, r := square(s.count, s.side).open(t)
	r.Expect(s.count*s.count, s.box)
	if r.keeper.next == s.count*s.count {
		t.Error("every box was looked at at once")
	}
	s.check(t, r, 0)
	for i := s.count*s.count - 1; i > 0; i-- {
		r.Forget(s.box(i))
	}
	wantNothingKept(t, r, keptBudget/pageSize)
}

func TestBloscIsKeptOnlyFromABucket(t *testing.T) {
	for requests, want := range map[int]int{1: 2, 4: 1} {
		m := fixture("v2/blosc-blocks")
		m.requests = requests
		_, r := m.open(t)
		r.Expect(2, func(i int) Box { return boxOf(0, i, 1, 2) })
		wantEqual(t, readValues(t, r, boxOf(0, 0, 1, 2)), []float64{0, 7})
		wantEqual(t, readValues(t, r, boxOf(0, 1, 1, 2)), []float64{7, 28})
		m.wantReads(t, want)
	}
}

func TestAFailedReadLetsAWaitingOneGoOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, replies := square(1, 2), make(chan error)
		a, r := m.open(t)
		m.before = func(string) error { return <-replies }
		go func() { wantError(t, r.Read(t.Context(), all(a), make([]byte, 4)), "refused") }()
		synctest.Wait()
		go func() { wantEqual(t, must(readBytes(t, r, all(a))), []byte{0, 3, 7, 11}) }()
		ctx, cancel := context.WithCancel(t.Context())
		go func() { wantError(t, r.Read(ctx, all(a), make([]byte, 4)), "canceled") }()
		synctest.Wait()
		m.wantReads(t, 1)
		cancel()
		synctest.Wait()
		replies <- errors.New("refused")
		replies <- nil
		synctest.Wait()
	})
}
