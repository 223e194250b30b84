package imageio

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"maps"
	"math"
	"slices"
)

const paletteSize = 256

// colour is a pixel as GIF has them, opaque or hidden: red, green, blue and alpha from the lowest byte up.
type colour uint32

const hidden colour = 0

func opaqueColour(r, g, b byte) colour {
	return colour(r) | colour(g)<<8 | colour(b)<<16 | 0xff<<24
}

func (c colour) channels() [3]int { return [3]int{int(byte(c)), int(byte(c >> 8)), int(byte(c >> 16))} }

func (c colour) squareTo(other colour) int {
	r, g, b := int(byte(c))-int(byte(other)), int(byte(c>>8))-int(byte(other>>8)), int(byte(c>>16))-int(byte(other>>16))
	return r*r + g*g + b*b
}

func (c colour) rgba() color.RGBA {
	return color.RGBA{byte(c), byte(c >> 8), byte(c >> 16), byte(c >> 24)}
}

// coloursOf hides the pixels below half alpha.
func coloursOf(img image.Image) []colour {
	pix := drawn(image.NewNRGBA(img.Bounds()), img, draw.Src).Pix
	colours := make([]colour, len(pix)/4)
	for i := range colours {
		if pix[4*i+3] >= 128 {
			colours[i] = colour(binary.LittleEndian.Uint32(pix[4*i:])) | 0xff<<24
		}
	}
	return colours
}

// dithered keeps the colours of an image at the origin if they are few enough.
func dithered(img image.Image) *image.Paletted {
	pixels := coloursOf(img)
	var counts histogram
	for _, c := range pixels {
		counts.add(c)
	}
	hasHidden := slices.Contains(pixels, hidden)
	p := counts.exactPalette(hasHidden)
	exact := p != nil
	if !exact {
		colours := paletteSize
		if hasHidden {
			colours--
		}
		p = counts.fittedPalette(colours, hasHidden)
	}

	// Floyd and Steinberg's diffusion, with errors in sixteenths of a level.
	out, width := image.NewPaletted(img.Bounds(), p.entries), img.Bounds().Dx()
	here, below := make([][3]int, width+2), make([][3]int, width+2)
	for i, c := range pixels {
		x := i % width
		if x == 0 {
			here, below = below, here
			clear(below)
		}
		if exact || c == hidden {
			out.Pix[i] = p.nearest(c)
			continue
		}
		want := c.channels()
		for k := range want {
			want[k] = min(max(want[k]+here[x+1][k]/16, 0), 255)
		}
		out.Pix[i] = p.nearest(opaqueColour(byte(want[0]), byte(want[1]), byte(want[2])))
		for k, got := range p.colours[out.Pix[i]].channels() {
			miss := want[k] - got
			here[x+2][k] += 7 * miss
			below[x][k] += 3 * miss
			below[x+1][k] += 5 * miss
			below[x+2][k] += miss
		}
	}
	return out
}

// palette ends with hidden, if it has that.
type palette struct {
	colours []colour
	entries color.Palette
	// recent remembers answers of nearest, each at a hash of the colour.
	recent []answer
}

type answer struct {
	asked colour
	index byte
}

const recentBits = 16

func newPalette(colours []colour, withHidden bool) *palette {
	p := &palette{colours: colours, recent: make([]answer, 1<<recentBits)}
	if withHidden {
		p.colours = append(p.colours, hidden)
	}
	for _, c := range p.colours {
		p.entries = append(p.entries, c.rgba())
	}
	return p
}

func (p *palette) hasHidden() bool { return p.colours[len(p.colours)-1] == hidden }

func (p *palette) nearest(c colour) byte {
	if c == hidden {
		return byte(len(p.colours) - 1)
	}
	known := &p.recent[scrambled(c)>>(32-recentBits)]
	if known.asked == c {
		return known.index
	}
	least := math.MaxInt
	for index, entry := range p.colours {
		if square := c.squareTo(entry); square < least && entry != hidden {
			least, *known = square, answer{c, byte(index)}
		}
	}
	return known.index
}

func scrambled(c colour) uint32 {
	mixed := uint32(c) * 0x9e3779b1
	return (mixed ^ mixed>>15) * 0x85ebca6b
}

// histogram counts visible colours. Once it has too many, it counts a sample of the pixels.
type histogram struct {
	counts map[colour]int
	pixels int
	// halvings is how often the rate of sampling was halved.
	halvings int
}

const mostCounted = 1 << 14

func (h *histogram) add(c colour) {
	if c == hidden {
		return
	}
	if h.counts == nil {
		h.counts = map[colour]int{}
	}
	h.pixels++
	if scrambled(colour(h.pixels))>>(32-h.halvings) != 0 {
		return
	}
	h.counts[c]++
	if len(h.counts) <= mostCounted {
		return
	}
	h.halvings++
	for c, count := range h.counts {
		coin := int(scrambled(c+colour(h.halvings)) >> 31)
		h.counts[c] = (count + coin) / 2
	}
	maps.DeleteFunc(h.counts, func(_ colour, count int) bool { return count == 0 })
}

func (h *histogram) colours() []colour { return slices.Sorted(maps.Keys(h.counts)) }

// exactPalette is nil if there are too many colours.
func (h *histogram) exactPalette(needsHidden bool) *palette {
	if len(h.counts) > paletteSize || len(h.counts) == paletteSize && needsHidden || h.halvings > 0 {
		return nil
	}
	return newPalette(h.colours(), needsHidden)
}

// fittedPalette moves each seed a few times to the middle of
// the pixels that it serves (Lloyd's algorithm).
func (h *histogram) fittedPalette(size int, withHidden bool) *palette {
	colours := h.colours()
	if len(colours) <= size {
		return newPalette(colours, withHidden)
	}
	entries := h.seeds(colours, size)
	const rounds = 4
	for range rounds {
		p := newPalette(entries, false)
		sums, weights := make([][3]int64, len(entries)), make([]int64, len(entries))
		for _, c := range colours {
			index, weight := p.nearest(c), int64(h.counts[c])
			weights[index] += weight
			for k, level := range c.channels() {
				sums[index][k] += weight * int64(level)
			}
		}
		for index, weight := range weights {
			mean := func(k int) byte { return byte((sums[index][k] + weight/2) / weight) }
			if weight > 0 {
				entries[index] = opaqueColour(mean(0), mean(1), mean(2))
			}
		}
	}
	return newPalette(entries, withHidden)
}

// seeds are each the colour whose pixels are served worst by those before it. So the flat areas
// of a drawing get entries of their own, which a median cut does not give them.
func (h *histogram) seeds(colours []colour, size int) (entries []colour) {
	weights, squares := make([]int64, len(colours)), slices.Repeat([]int{3 << 16}, len(colours))
	for i, c := range colours {
		weights[i] = int64(h.counts[c])
	}
	for range size {
		worst := 0
		for i := range colours {
			if weights[i]*int64(squares[i]) > weights[worst]*int64(squares[worst]) {
				worst = i
			}
		}
		entries = append(entries, colours[worst])
		for i, c := range colours {
			squares[i] = min(squares[i], c.squareTo(colours[worst]))
		}
	}
	return entries
}

// meanSquare is how far the counted pixels are from their entries in p.
func (h *histogram) meanSquare(p *palette) float64 {
	var squares, pixels int64
	for c, count := range h.counts {
		squares += int64(count) * int64(c.squareTo(p.colours[p.nearest(c)]))
		pixels += int64(count)
	}
	return float64(squares) / float64(max(pixels, 1))
}
