package imageio

import (
	"bytes"
	"compress/lzw"
	"fmt"
	"image"
	"image/gif"
	"io"
	"math"
	"slices"
)

func encodeGIF(w io.Writer, p *Picture, _ Options) error {
	if p.LoopCount < -1 || p.LoopCount > math.MaxUint16 {
		return fmt.Errorf("LoopCount is %d, want -1 to %d", p.LoopCount, math.MaxUint16)
	}
	var delays []int
	for i, frame := range p.Frames() {
		if frame.Delay < 0 || frame.Delay > math.MaxUint16*tick {
			return fmt.Errorf("frame %d has the delay %v, want 0 to %v", i, frame.Delay, math.MaxUint16*tick)
		}
		delays = append(delays, int(frame.Delay.Round(tick)/tick))
	}
	if len(p.Later) == 0 {
		return gif.EncodeAll(w, &gif.GIF{Image: []*image.Paletted{dithered(p.Image)}, Delay: delays})
	}

	// A blur makes many colours of few, and they pack badly. So an animation that has outgrown the
	// file that it came from gets fewer, as long as that hardly shows.
	budget := math.MaxInt
	if p.Format == GIF && p.origin.length > 0 {
		budget = 2 * p.origin.length
	}
	a := newPatcher(p)
	var best []byte
	for _, colours := range []int{exactColours, paletteSize - 1, 127, 63, 31, 15} {
		out, meanSquare, ok := a.quantized(colours)
		if !ok {
			continue
		}
		if best != nil && meanSquare > tolerableMeanSquare {
			break
		}
		out.Delay, out.LoopCount = delays, p.LoopCount
		var file bytes.Buffer
		if err := gif.EncodeAll(&file, out); err != nil {
			return err
		}
		if best == nil || file.Len() < len(best) {
			best = file.Bytes()
		}
		if len(best) <= budget {
			break
		}
	}
	_, err := w.Write(best)
	return err
}

const (
	// exactColours asks for palettes that lose nothing.
	exactColours = 0
	// tolerableMeanSquare is an error of 6 levels in each channel.
	tolerableMeanSquare = 3 * 6 * 6
)

// patcher stores each frame of an animation as a patch of the pixels that change, so the others stay as they
// are whatever the palette. It does not dither, which would crawl, and pack badly.
type patcher struct {
	bounds image.Rectangle
	frames [][]colour
	// changes counts the visible colours of the first frame, and those that differ from the frame before.
	changes histogram
	// hasHidden is set if any pixel is transparent.
	hasHidden bool
}

func newPatcher(p *Picture) *patcher {
	a := &patcher{bounds: p.Image.Bounds()}
	previous := make([]colour, a.bounds.Dx()*a.bounds.Dy())
	for _, frame := range p.Frames() {
		pixels := coloursOf(frame.Image)
		for i, c := range pixels {
			if c != previous[i] {
				a.changes.add(c)
			}
		}
		a.hasHidden = a.hasHidden || slices.Contains(pixels, hidden)
		a.frames, previous = append(a.frames, pixels), pixels
	}
	return a
}

// quantized uses palettes of up to that many colours. The error is that of the pixels that change.
func (a *patcher) quantized(colours int) (out *gif.GIF, meanSquare float64, ok bool) {
	shared := a.changes.exactPalette(a.hasHidden || len(a.changes.counts) < paletteSize)
	if colours != exactColours {
		shared = a.changes.fittedPalette(colours, true)
	}
	out = &gif.GIF{Config: image.Config{Width: a.bounds.Dx(), Height: a.bounds.Dy()}}
	if shared != nil {
		out.Config.ColorModel = shared.entries
	}

	// meant is the pixels that the screen stands for, and shown what the palettes made of them.
	meant, shown := make([]colour, len(a.frames[0])), make([]colour, len(a.frames[0]))
	var squares, count float64
	for index, pixels := range a.frames {
		var changes histogram
		area := a.boundsOf(func(i int) bool { return pixels[i] != meant[i] })
		if index == 0 {
			area = a.bounds
		}
		a.each(area, func(i int) {
			if pixels[i] != meant[i] {
				changes.add(pixels[i])
			}
		})
		// Only the disposal of a patch can make a pixel transparent again.
		next := a.frames[(index+1)%len(a.frames)]
		vanishing := a.boundsOf(func(i int) bool { return pixels[i] != hidden && next[i] == hidden })
		area = area.Union(vanishing)
		if area.Empty() {
			area = image.Rect(0, 0, 1, 1)
		}

		p := a.paletteFor(pixels, area, &changes, shared, colours)
		if p == nil {
			return nil, 0, false
		}
		squares += changes.meanSquare(p) * float64(changes.pixels)
		count += float64(changes.pixels)
		out.Image = append(out.Image, a.patch(pixels, meant, shown, area, p))
		copy(meant, pixels)
		disposal := byte(gif.DisposalNone)
		if !vanishing.Empty() {
			disposal = gif.DisposalBackground
			a.each(area, func(i int) { meant[i], shown[i] = hidden, hidden })
		}
		out.Disposal = append(out.Disposal, disposal)
	}
	return out, squares / max(count, 1), true
}

// paletteFor gives a frame its own palette only if the shared one fails it, as after a change of scene.
func (a *patcher) paletteFor(pixels []colour, area image.Rectangle, changes *histogram, shared *palette, colours int) *palette {
	if shared != nil {
		miss := changes.meanSquare(shared)
		// A small patch would not repay the bytes of a palette, and nor would a file that is to shrink.
		allowed := float64(tolerableMeanSquare)
		if colours == paletteSize-1 {
			allowed /= 4
		}
		if miss <= allowed || changes.pixels < 8*colours {
			return shared
		}
		if own := changes.fittedPalette(colours, true); changes.meanSquare(own) < miss/2 {
			return own
		}
		return shared
	}
	if own := changes.exactPalette(true); own != nil {
		return own
	}
	// With no entry to spare for pixels that stay, the palette must hold those too.
	var all histogram
	a.each(area, func(i int) { all.add(pixels[i]) })
	return all.exactPalette(all.pixels < area.Dx()*area.Dy())
}

// patch brings shown up to date. Pixels that stay may be transparent, or be repeated if the
// palette has them; it takes whichever packs better.
func (a *patcher) patch(pixels, meant, shown []colour, area image.Rectangle, p *palette) *image.Paletted {
	var sparse, dense []byte
	a.each(area, func(i int) {
		want := pixels[i]
		if want == meant[i] {
			want = shown[i]
		}
		index := p.nearest(want)
		stays := pixels[i] == meant[i] || p.colours[index] == shown[i]
		if !stays {
			shown[i] = p.colours[index]
		}
		if p.colours[index] != shown[i] {
			index = p.nearest(hidden)
		}
		dense = append(dense, index)
		if stays && p.hasHidden() {
			index = p.nearest(hidden)
		}
		sparse = append(sparse, index)
	})
	if packedLength(sparse) < packedLength(dense) {
		dense = sparse
	}
	return &image.Paletted{Pix: dense, Stride: area.Dx(), Rect: area, Palette: p.entries}
}

func (a *patcher) each(area image.Rectangle, visit func(i int)) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			visit(y*a.bounds.Dx() + x)
		}
	}
}

// boundsOf is the smallest rectangle around the pixels that match.
func (a *patcher) boundsOf(matches func(i int) bool) (area image.Rectangle) {
	width := a.bounds.Dx()
	for y := range a.bounds.Dy() {
		left, right := 0, width
		for left < right && !matches(y*width+left) {
			left++
		}
		for left < right && !matches(y*width+right-1) {
			right--
		}
		area = area.Union(image.Rect(left, y, right, y+1))
	}
	return area
}

func packedLength(indices []byte) int {
	var packed bytes.Buffer
	w := lzw.NewWriter(&packed, lzw.LSB, 8)
	_, _ = w.Write(indices) // a buffer takes every write
	_ = w.Close()
	return packed.Len()
}
