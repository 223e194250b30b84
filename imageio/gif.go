package imageio

import (
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"io"
	"math"
	"slices"
	"time"
)

// tick is the unit of a GIF's delays.
const tick = 10 * time.Millisecond

// inspectGIF counts the frames, which the header does not give.
func inspectGIF(data []byte) (meta metadata, _ error) {
	byteAt := func(at int) int {
		if at >= len(data) {
			return 0
		}
		return int(data[at])
	}
	// pastPalette is the end of a header with the given flags, and of the palette after it.
	pastPalette := func(end, flags int) int { return end + (flags>>7)*(3<<(flags&7+1)) }
	for at := pastPalette(13, byteAt(10)); ; at++ {
		const extension, frame = 0x21, 0x2c
		switch byteAt(at) {
		case extension:
			at += 2
		case frame:
			meta.frames++
			at = pastPalette(at+10, byteAt(at+9)) + 1
		default:
			return meta, nil
		}
		for byteAt(at) != 0 {
			at += 1 + byteAt(at)
		}
	}
}

// decodeGIF plays the animation, since a stored frame is only what changed.
func decodeGIF(r io.Reader) (*Picture, error) {
	stored, err := gif.DecodeAll(r)
	if err != nil {
		return nil, err
	}
	bounds := image.Rect(0, 0, stored.Config.Width, stored.Config.Height)
	if only := stored.Image[0]; len(stored.Image) == 1 && only.Rect == bounds { // so that grey stays grey
		return &Picture{Frame: Frame{Image: only, Delay: time.Duration(stored.Delay[0]) * tick}, LoopCount: stored.LoopCount}, nil
	}
	frames, canvas := make([]Frame, len(stored.Image)), image.NewNRGBA(bounds)
	for i, patch := range stored.Image {
		shown := image.NewNRGBA(bounds)
		copy(shown.Pix, canvas.Pix)
		draw.Draw(shown, patch.Rect, expanded(patch, false), patch.Rect.Min, draw.Over)
		frames[i] = Frame{Image: shown, Delay: time.Duration(stored.Delay[i]) * tick}
		if stored.Disposal[i] != gif.DisposalPrevious {
			copy(canvas.Pix, shown.Pix)
		}
		if stored.Disposal[i] == gif.DisposalBackground {
			draw.Draw(canvas, patch.Rect, image.Transparent, image.Point{}, draw.Src) // as browsers do
		}
	}
	return &Picture{Frame: frames[0], Later: frames[1:], LoopCount: stored.LoopCount}, nil
}

func encodeGIF(w io.Writer, p *Picture, _ Options) error {
	if p.LoopCount < -1 || p.LoopCount > math.MaxUint16 {
		return fmt.Errorf("LoopCount is %d, want -1 to %d", p.LoopCount, math.MaxUint16)
	}
	out := gif.GIF{LoopCount: p.LoopCount}
	for i, frame := range p.Frames() {
		if frame.Delay < 0 || frame.Delay > math.MaxUint16*tick {
			return fmt.Errorf("frame %d has the delay %v, want 0 to %v", i, frame.Delay, math.MaxUint16*tick)
		}
		out.Image = append(out.Image, paletted(frame.Image))
		out.Delay = append(out.Delay, int(frame.Delay.Round(tick)/tick))
	}
	// Each frame is whole, so nothing of the last may show through it.
	if len(p.Later) > 0 {
		out.Disposal = slices.Repeat([]byte{gif.DisposalBackground}, len(out.Image))
	}
	return gif.EncodeAll(w, &out)
}
