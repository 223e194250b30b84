package zarr

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/imfilter/imfilter/cluster/internal/store"
)

// fetchBudget bounds the bytes that are on their way from a bucket, or wait to be decoded.
const fetchBudget = 64 << 20

// errVanished does not match fs.ErrNotExist, which a caller might take for an empty chunk.
var errVanished = errors.New("it was listed, but is not found, even after several tries")

// wholeFile is the span of a file of any size.
var wholeFile = span{0, -1}

// fetcher reads files that are known to exist.
type fetcher struct {
	store store.Store
	// pauses come between the tries for a file that is not found.
	pauses    []time.Duration
	chunkSize int64
	// room has a share for each request, or more if its bytes ask for that.
	room  *semaphore.Weighted
	share int64
	// cores keeps the replies to many requests from each taking a decoder's memory.
	cores   *semaphore.Weighted
	buffers sync.Pool // of *[]byte
}

func newFetcher(s store.Store, chunkSize int) *fetcher {
	f := &fetcher{
		store:     s,
		pauses:    []time.Duration{100 * time.Millisecond, 300 * time.Millisecond, 600 * time.Millisecond},
		chunkSize: int64(chunkSize),
		room:      semaphore.NewWeighted(math.MaxInt64),
		cores:     semaphore.NewWeighted(math.MaxInt64),
	}
	// On a disk, each caller reads one file at a time, and need not wait for the others.
	if f.isRemote() {
		f.share = fetchBudget/int64(s.Requests()+1) + 1
		f.room = semaphore.NewWeighted(f.share * int64(s.Requests()))
		f.cores = semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0)))
	}
	return f
}

func (f *fetcher) isRemote() bool { return f.store.Requests() > 1 }

// fetch lends a part of a file to use.
func (f *fetcher) fetch(ctx context.Context, key string, part span, use func([]byte) error) (err error) {
	size := part.length
	if part == wholeFile {
		size = f.chunkSize
	}
	weight := min(max(size, f.share), f.share*int64(f.store.Requests()))
	if err := f.room.Acquire(ctx, weight); err != nil {
		return err
	}
	defer f.room.Release(weight)
	buffer, ok := f.buffers.Get().(*[]byte)
	if !ok {
		buffer = new([]byte)
	}
	defer f.buffers.Put(buffer)
	*buffer, err = f.readPatiently(ctx, key, part, *buffer)
	if err != nil {
		return err
	}
	if err := f.cores.Acquire(ctx, 1); err != nil {
		return err
	}
	defer f.cores.Release(1)
	return use(*buffer)
}

// readPatiently tries again, since a refusal or a folder that is away can look like a missing file.
func (f *fetcher) readPatiently(ctx context.Context, key string, part span, buffer []byte) ([]byte, error) {
	for try := 0; ; try++ {
		data, err := f.read(ctx, key, part, buffer)
		if !errors.Is(err, fs.ErrNotExist) {
			return data, err
		}
		if try == len(f.pauses) {
			return nil, errVanished
		}
		select {
		case <-time.After(f.pauses[try]):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (f *fetcher) read(ctx context.Context, key string, part span, buffer []byte) ([]byte, error) {
	if part == wholeFile {
		return f.store.Read(ctx, key, buffer)
	}
	data, err := f.store.ReadPart(ctx, key, part.offset, part.length, buffer)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("it is cut short: %w", err)
	}
	return data, checkSize(len(data), int(part.length), err)
}
