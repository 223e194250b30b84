package cases

import (
	"context"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/runsum"
)

// randomCase is drawn without a call to the library, so that it is the same for every commit.
type randomCase struct {
	seed     int
	shape    []int
	src, dst kind
	content  string
	outliers []float64 // scattered over a source of floats
	filter   recipe[grid.Filter]
	step     int // for Downsample, or 0
	options  grid.Options
	inPlace  bool
	crop     *box // of the source
	region   *box
}

type box struct{ low, high []int }

// Describe is a line about the random case with that seed.
func Describe(seed int) string {
	c := newRandomCase(seed)
	line := fmt.Sprintf("%s, %s to %s, %s, %s", c.filter.name, c.src.name, c.dst.name, sizeOf(c.shape), c.content)
	if c.outliers != nil {
		line += fmt.Sprint(" with ", c.outliers)
	}
	line += fmt.Sprint(", ", c.options.Border)
	if c.options.Border == grid.Constant {
		line += fmt.Sprint(" ", c.options.Fill)
	}
	if c.step != 0 {
		line += fmt.Sprint(", Downsample ", c.step)
	}
	if c.crop != nil {
		line += fmt.Sprint(", source ", c.crop.low, c.crop.high)
	}
	if c.region != nil {
		line += fmt.Sprint(", region ", c.region.low, c.region.high)
	}
	if c.inPlace {
		line += ", in place"
	}
	return fmt.Sprint(line, ", workers ", c.options.Workers)
}

type dice struct{ *rand.Rand }

func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }
func (d dice) percent(p int) bool        { return d.IntN(100) < p }
func oneOf[T any](d dice, values ...T) T { return values[d.IntN(len(values))] }

func newRandomCase(seed int) randomCase {
	d := dice{rand.New(rand.NewPCG(uint64(seed), 1))}
	c := randomCase{seed: seed, shape: d.shape()}
	c.src, c.dst = d.kinds(len(c.shape))
	if c.src.alpha == speckled && d.percent(40) {
		c.shape = []int{d.between(1, 150), 1100}
	}
	c.content = oneOf(d, "photograph", "photograph", "noise", "blocks")
	if c.src.isFloat() && d.percent(40) {
		c.outliers = oneOf(d, []float64{math.NaN()}, []float64{1e30, -9999}, []float64{math.NaN(), math.Inf(1), math.Inf(-1), 3e38})
	}
	c.options.Workers = oneOf(d, 1, 3)
	c.options.Border = oneOf(d, grid.Clamp, grid.Reflect, grid.Mirror, grid.Wrap, grid.Constant, grid.Constant, grid.Ignore)
	c.options.Fill = oneOf(d, 0, 1, 77, c.src.white, 0.25, 100.5, -3, 300)
	if d.percent(3) {
		c.step = d.between(1, 5)
		c.filter = d.runsum()
		return c
	}
	// Few filters take Ignore unless they are averages or ranks.
	c.filter = d.filter(c.shape, c.options.Border == grid.Ignore && d.percent(70), 2)
	c.inPlace = c.src.name == c.dst.name && d.percent(25)
	bounds := &box{make([]int, len(c.shape)), c.shape}
	if d.percent(15) {
		c.crop = d.part(bounds)
		c.region, bounds = c.crop, c.crop
	}
	if d.percent(25) {
		c.region = d.part(bounds)
	}
	return c
}

func (d dice) shape() []int {
	switch n := d.IntN(100); {
	case n < 4:
		return []int{d.between(1, 300), oneOf(d, 1024, 1100, 2048, 2100)}
	case n < 7:
		return []int{d.between(1, 5000)}
	case n < 11:
		return []int{d.between(1, 5), d.between(1, 3000)}
	case n < 15:
		return []int{d.between(1, 2000), d.between(1, 5)}
	case n < 23:
		return []int{d.between(1, 20), d.between(1, 30), d.between(1, 70)}
	case n < 24:
		return []int{d.between(1, 4), d.between(1, 6), d.between(1, 12), d.between(1, 40)}
	case n < 40:
		return []int{d.between(1, 300), d.between(1, 300)}
	default:
		return []int{d.between(1, 60), d.between(1, 300)}
	}
}

func (d dice) kinds(dims int) (src, dst kind) {
	kinds := arrayKinds
	if dims == 2 && d.percent(50) {
		kinds = imageKinds
	}
	src = oneOf(d, kinds...)
	if dims == 2 && d.percent(10) {
		src = kindNamed(oneOf(d, "RGBA", "NRGBA", "NRGBA-speckled"))
		kinds = imageKinds
	}
	dst = src
	if d.percent(25) {
		dst = oneOf(d, kinds...)
	}
	if len(kinds) == len(arrayKinds) {
		return withChannels(d, src, dst)
	}
	if dst.name == "YCbCr" {
		dst = kindNamed("RGBA")
	}
	return src, dst
}

// withChannels gives two kinds of array the same number of channels.
func withChannels(d dice, src, dst kind) (kind, kind) {
	channels := oneOf(d, src.channels, src.channels, d.between(1, 5))
	for _, k := range []*kind{&src, &dst} {
		k.name, k.channels = strings.TrimSuffix(k.name, "x3"), channels
		if channels > 1 {
			k.name += fmt.Sprint("x", channels)
		}
	}
	return src, dst
}

func (d dice) part(whole *box) *box {
	part := &box{slices.Clone(whole.low), slices.Clone(whole.high)}
	for axis := range part.low {
		part.low[axis] += d.IntN((part.high[axis]-part.low[axis])/2 + 1)
		part.high[axis] -= d.IntN((part.high[axis] - part.low[axis] + 1) / 2)
	}
	return part
}

func (b *box) of(g grid.Grid) grid.Grid {
	if b == nil {
		return g
	}
	return must(g.Sub(b.low, b.high))
}

// run gives the whole destination, with what lies around the region.
func (c randomCase) run(photo *image.RGBA) picture {
	filter := c.filter.build()
	src := c.source(photo)
	if c.step != 0 {
		return c.downsample(filter, src)
	}
	dst := src
	if !c.inPlace {
		dst = c.dst.allocate(c.dst.channels, c.shape)
	}
	check(filter.Apply(context.Background(), c.region.of(dst.grid), c.crop.of(src.grid), &c.options))
	return dst
}

func (c randomCase) downsample(filter grid.Filter, src picture) picture {
	shape := slices.Clone(c.shape)
	for axis := range shape {
		shape[axis] = (shape[axis] + c.step - 1) / c.step
	}
	dst := c.dst.allocate(c.dst.channels, shape)
	sums, _ := filter.(*runsum.Filter)
	check(sums.Downsample(context.Background(), dst.grid, src.grid, &c.options, c.step))
	return dst
}

func (c randomCase) source(photo *image.RGBA) picture {
	sample := tiled(photo)
	switch c.content {
	case "noise":
		sample = noise
	case "blocks": // flat, and often black or white
		sample = func(x, y, channel int) float64 { return math.Floor(3*noise(x/13, y/9, channel)) / 2 }
	}
	src := c.src.paint(c.shape, func(x, y, channel int) float64 { return sample(x+c.seed, y+3*c.seed, channel) })
	d := dice{rand.New(rand.NewPCG(uint64(c.seed), 2))}
	for _, outlier := range c.outliers {
		for range d.between(1, 4) {
			src.set(d.IntN(src.length), outlier)
		}
	}
	if c.src.alpha == speckled {
		for range d.between(1, 2) {
			pixel := d.nearSeam(c.shape[0], 128)*c.shape[1] + d.nearSeam(c.shape[1], 1024)
			src.set(4*pixel+3, oneOf(d, 0, 100.0))
		}
	}
	return src
}

// nearSeam is a place on an axis, most often close to where two tiles are likely to meet.
func (d dice) nearSeam(length, seam int) int {
	place := seam + d.between(-6, 5)
	if place >= length || d.percent(20) {
		return d.IntN(length)
	}
	return place
}
