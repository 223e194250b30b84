package raster

import (
	"image"
	"image/color"
)

// paletteTable is a Paletted image's straight colours from 0 to 255, in both formats that it
// may be decoded in.
type paletteTable struct {
	owner  *image.Paletted
	bytes  [256][4]byte
	floats [256][4]float32
}

// straight16 is a colour's straight form, which a conversion would blur where alpha is low.
func straight16(entry color.Color) [4]uint16 {
	if c, ok := entry.(color.NRGBA); ok {
		return [4]uint16{257 * uint16(c.R), 257 * uint16(c.G), 257 * uint16(c.B), 257 * uint16(c.A)}
	}
	c, _ := color.NRGBA64Model.Convert(entry).(color.NRGBA64)
	return [4]uint16{c.R, c.G, c.B, c.A}
}

// fitsBytes reports whether 8 bits hold every colour.
func fitsBytes(palette color.Palette) bool {
	for _, entry := range palette {
		for _, sample := range straight16(entry) {
			if sample%257 != 0 {
				return false
			}
		}
	}
	return true
}

// PaletteBytes is each index's NRGBA colour. Those past the palette's end are transparent.
func PaletteBytes(palette color.Palette) (table [256][4]byte) {
	for i, entry := range palette[:min(len(palette), len(table))] {
		c, _ := color.NRGBAModel.Convert(entry).(color.NRGBA)
		table[i] = [4]byte{c.R, c.G, c.B, c.A}
	}
	return table
}

func (t *paletteTable) use(p *image.Paletted) {
	if t.owner == p {
		return
	}
	*t = paletteTable{owner: p, bytes: PaletteBytes(p.Palette)}
	for i, entry := range p.Palette[:min(len(p.Palette), len(t.floats))] {
		for c, sample := range straight16(entry) {
			t.floats[i][c] = float32(sample) / 257
		}
	}
}

func opaquePaletted(p *image.Paletted) bool {
	table := PaletteBytes(p.Palette)
	for y := p.Rect.Min.Y; y < p.Rect.Max.Y && !p.Rect.Empty(); y++ {
		for _, index := range p.Pix[p.PixOffset(p.Rect.Min.X, y):][:p.Rect.Dx()] {
			if table[index][3] != 255 {
				return false
			}
		}
	}
	return true
}
