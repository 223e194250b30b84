package sweep

import "github.com/imfilter/imfilter/internal/simd"

// Shortcut runs a pixel stage whose other signal is the source's bytes, and stores n samples of
// each row as bytes, in one step and with the same result. Where it cannot it returns false,
// and has not changed the rows.
type Shortcut func(dst simd.Samples, rows [][]float32, source simd.Samples, n int) bool

// WithShortcut gives one to the stage that Map has just added, with one other signal.
func (in Signal) WithShortcut(shortcut Shortcut) Signal {
	in.node.shortcut = shortcut
	return in
}

// storedByShortcut tries that of the step's only pixel stage.
func (t *Tile) storedByShortcut(rows [][]float32, y int, xs Span) bool {
	j, in := t.job, &t.in
	if len(j.maps) != 1 || j.maps[0].shortcut == nil || j.maps[0].inputs[1] != j.input || j.input.view == nil {
		return false
	}
	bytesToBytes := in.plane.Packed() && in.plane.Format() == simd.Uint8 && t.out.Packed() && t.out.Format() == simd.Uint8
	onlyDstHasAlpha := t.conversion.LimitsToAlpha() && !j.input.view.Meaning().Model.HasAlpha()
	if !bytesToBytes || onlyDstHasAlpha || !t.conversion.Direct() || t.stack.segment > 0 {
		return false
	}
	dst := t.out.Samples(y-t.corner.y, xs.Lo-t.corner.x)
	return j.maps[0].shortcut(dst, rows, in.plane.Samples(y, xs.Lo), xs.Len()*t.Channels)
}
