package sweep

import (
	"runtime"
	"sync"
)

// Tiles of ordinary size wait in a channel, which unlike a sync.Pool survives collections
// and serves every processor. What is larger is left to the collector's mercy.
var (
	idleTiles  = make(chan *Tile, runtime.GOMAXPROCS(0)+1)
	largeTiles = sync.Pool{New: func() any { return new(Tile) }}
	idleLeases = sync.Pool{New: func() any { return new([]byte) }}
)

const ordinaryTileBytes = 16 << 20

func acquireTile() *Tile {
	select {
	case t := <-idleTiles:
		return t
	default:
		t, _ := largeTiles.Get().(*Tile)
		return t
	}
}

func (t *Tile) release() {
	t.position = position{}
	t.frame.forget()
	t.root = root{}
	clear(t.planes[:])
	t.spares.forget()
	t.inputs.forget()
	t.tables.forget()
	t.buffers.Forget()
	if t.memory.size+t.frame.bytes() <= ordinaryTileBytes {
		select {
		case idleTiles <- t:
			return
		default:
		}
	}
	largeTiles.Put(t)
}

// DropScratch forgets all idle memory, so that a benchmark can see a first call again.
func DropScratch() {
	for len(idleTiles) > 0 {
		acquireTile()
	}
	runtime.GC()
	runtime.GC() // a pool survives one collection
}

// lease is borrowed memory for a whole view.
type lease struct{ memory *[]byte }

// bytes returns n bytes with any content, in place of those that it returned before.
func (l *lease) bytes(n int) []byte {
	if l.memory == nil {
		l.memory, _ = idleLeases.Get().(*[]byte)
	}
	if len(*l.memory) < n {
		*l.memory = make([]byte, n)
	}
	return (*l.memory)[:n]
}

func (l *lease) release() {
	if l.memory != nil {
		idleLeases.Put(l.memory)
	}
}
