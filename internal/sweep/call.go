package sweep

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// call is one application of a filter. Inside it, coordinates count from src's origin.
type call struct {
	spec      *Spec
	dst, src  raster.View
	step      Point
	opts      grid.Options
	cancelled <-chan struct{}

	source  Source
	reach   Point
	workers int
	sharpen *simd.Gather
	stopped atomic.Bool

	progress    sync.Mutex
	done, total int
}

// box is a part of the source's coordinates.
type box struct{ min, size Point }

func (c *call) boxOf(v *raster.View) box {
	origin := v.Min()
	return box{origin.Minus(c.src.Min()), v.Size()}
}

func (b *box) span(axis int) Span { return Span{b.min[axis], b.min[axis] + b.size[axis]} }

func (c *call) run() {
	c.source = Source{
		Dims: c.src.Dims(), Size: c.src.Size(), Channels: c.src.Channels(),
		Format: c.src.Format(), Border: c.opts.Border, Step: c.step,
	}
	if c.workers = c.opts.Workers; c.workers == 0 {
		c.workers = runtime.GOMAXPROCS(0)
	}
	if c.spec.Coarse != nil && c.src.Format() == simd.Uint8 && c.dst.RawBytes() {
		c.dropOpaqueAlpha()
		if !c.dst.Straight() && (!c.src.Straight() || c.dst.HasAlpha()) {
			c.spec, c.source.Bytes = c.spec.Coarse, c.inBytes()
		}
	}
	c.reach = c.spec.Reach(c.source.Dims)
	if c.spec.Sharpen != 0 {
		c.sharpen = newSharpening(c.spec.Sharpen)
	}
	stages := c.stages(c.spec.Plan(c.source))

	// A pass that is not the last writes to a float32 volume, which the next one reads.
	in := &c.src
	var volumes [2]lease
	defer volumes[0].release()
	defer volumes[1].release()
	last := len(stages) - 1
	for i := range last {
		s := &stages[i]
		out := c.src.Floats(s.box.min.Plus(c.src.Min()), s.box.size, volumes[i%2].bytes)
		s.run(&out, in)
		in = &out
	}
	stages[last].finish(in)
}

// stage is a pass with its place in a call.
type stage struct {
	Pass
	call        *call
	box         box // of the output
	first, last bool
	fill        float32
	workers     int
	tileWidth   int
	tileHeight  int
	strips      int // tiles side by side
}

func (c *call) stages(passes []Pass) []stage {
	stages := make([]stage, len(passes))
	fill := c.opts.Fill
	for i, pass := range passes {
		s := &stages[i]
		*s = stage{Pass: pass, call: c, box: c.boxOf(&c.dst), first: i == 0, last: i == len(passes)-1, fill: float32(fill)}
		for _, later := range passes[i+1:] {
			axis, outputs := later.Axis, s.box.span(later.Axis)
			centres := Span{outputs.Lo * c.step[axis], (outputs.Hi-1)*c.step[axis] + 1}
			cover := c.source.Axis(axis).Cover(centres.Grow(c.reach[axis], c.reach[axis]))
			s.box.min[axis], s.box.size[axis] = cover.Lo, cover.Len()
		}
		c.total += s.cut()
		fill *= pass.Gain
	}
	return stages
}

// samplesPerWorker is the least work that repays starting a goroutine.
const samplesPerWorker = 1 << 16

// cut sizes the tiles evenly, and returns the number of rows in all of them.
func (s *stage) cut() (rows int) {
	width, height, planes := s.box.size[X], s.box.size[s.Axis], count(planesOf(s.box.size, s.Axis))
	samples := float64(planes) * float64(height) * float64(width) * float64(s.call.source.Channels)
	s.workers = int(max(1, min(float64(s.call.workers), samples/samplesPerWorker)))

	s.tileWidth = simd.RoundUp(divideUp(width, max(1, (width+s.Width/2)/s.Width)), BlockPixels(s.call.source.Channels))
	s.strips = divideUp(width, s.tileWidth)
	stacked := divideUp(height, s.Height)
	if beside := s.strips * planes; s.Seamless && beside*stacked < 4*s.workers {
		for beside*stacked%s.workers != 0 {
			stacked++
		}
	}
	s.tileHeight = simd.RoundUp(divideUp(height, stacked), simd.Cell)
	return planes * s.strips * height
}

// BlockPixels is the fewest pixels that are whole blocks of samples.
func BlockPixels(channels int) int { return simd.Block / min(channels&-channels, simd.Block) }

// planesOf is the size of the stack of planes whose rows step along axis.
func planesOf(size Point, axis int) Point {
	size[axis], size[X] = 1, 1
	return size
}

func count(size Point) int {
	product := 1
	for _, length := range size {
		product *= length
	}
	return product
}

func divideUp(n, unit int) int { return (n + unit - 1) / unit }

// stop reports whether the call should end early.
func (c *call) stop() bool {
	if c.cancelled != nil {
		select {
		case <-c.cancelled:
			c.stopped.Store(true)
		default:
		}
	}
	return c.stopped.Load()
}

func (c *call) report(rows int) {
	c.progress.Lock()
	defer c.progress.Unlock()
	if !c.stopped.Load() {
		c.done += rows
		c.opts.Progress(c.done, c.total)
	}
}
