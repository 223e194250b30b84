package zarr

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"
)

const (
	indexBudget = 16 << 20 // bytes
	mostIndexes = 4096
)

// indexCache has the indexes of the shards that were opened last.
type indexCache struct {
	limit int

	mutex   sync.Mutex
	entries map[int]*indexEntry
	order   []int // oldest first
}

type indexEntry struct {
	turn  *semaphore.Weighted
	index shardIndex
}

func newIndexCache(indexSize int64) *indexCache {
	limit := min(max(indexBudget/indexSize, 2), mostIndexes)
	return &indexCache{limit: int(limit), entries: map[int]*indexEntry{}}
}

// get lets one caller load at a time, and remembers no failure.
func (c *indexCache) get(ctx context.Context, file int, load func() (shardIndex, error)) (_ shardIndex, err error) {
	entry := c.entry(file)
	if err := entry.turn.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer entry.turn.Release(1)
	if entry.index == nil {
		entry.index, err = load()
	}
	return entry.index, err
}

func (c *indexCache) entry(file int) *indexEntry {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if entry := c.entries[file]; entry != nil {
		return entry
	}
	if len(c.order) == c.limit {
		delete(c.entries, c.order[0])
		c.order = c.order[1:]
	}
	c.entries[file] = &indexEntry{turn: semaphore.NewWeighted(1)}
	c.order = append(c.order, file)
	return c.entries[file]
}
