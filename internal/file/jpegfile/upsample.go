package jpegfile

import "encoding/binary"

// upsampler gives a component's rows at the picture's size, as libjpeg does. At half size, a
// sample lies between two pixels, each of which takes three parts of the nearest sample and one
// of the next. At any other ratio the samples are repeated.
type upsampler struct {
	file      *File
	component *component
	plane     plane
	out       []byte
	// blended is a row of sums, 16 bits each, with one more at either end.
	blended []byte
}

// group is how many sums of 16 bits are worked on at once, in a uint64.
const (
	group    = 4
	eachLane = 0x0001_0001_0001_0001
)

func (f *File) newUpsampler(c *component, p plane) *upsampler {
	return &upsampler{f, c, p, make([]byte, f.Width+2*group), make([]byte, 2*(c.width+2*group))}
}

// row is valid until the next call.
func (u *upsampler) row(y int) []byte {
	f, c := u.file, u.component
	fullWidth, halfWidth := c.across == f.mostAcross, 2*c.across == f.mostAcross && c.width > 2
	fullHeight, halfHeight := c.down == f.mostDown, 2*c.down == f.mostDown
	near := u.plane[y*c.down/f.mostDown]
	far := u.plane[min(max(y/2+y%2*2-1, 0), c.height-1)]
	// The halves round up and down by turns, so that nothing drifts.
	switch {
	case halfWidth && halfHeight:
		u.widen(near, far, 8, 7)
	case halfWidth && fullHeight:
		u.widen(near, near, 4, 8)
	case fullWidth && halfHeight:
		for x := range near {
			u.out[x] = byte((3*int(near[x]) + int(far[x]) + 1 + y%2) / 4)
		}
	case fullWidth:
		return near
	default:
		for x := range f.Width {
			u.out[x] = near[x*c.across/f.mostAcross]
		}
	}
	return u.out[:f.Width]
}

// widen blends two rows 3:1, and then each sum 3:1 with the one on its left and on its right.
func (u *upsampler) widen(near, far []byte, roundLeft, roundRight uint64) {
	le, width := binary.LittleEndian, len(near)
	sums := u.blended[2:]
	x := 0
	for ; x+group <= width; x += group {
		le.PutUint64(sums[2*x:2*x+8], 3*spread(le.Uint32(near[x:x+4]))+spread(le.Uint32(far[x:x+4])))
	}
	for ; x < width; x++ {
		le.PutUint16(sums[2*x:], 3*uint16(near[x])+uint16(far[x]))
	}
	copy(u.blended[:2], sums)
	copy(sums[2*width:][:2], sums[2*width-2:])

	const lowBytes = 0xff * eachLane
	roundLeft, roundRight = roundLeft*eachLane, roundRight*eachLane
	blended, out := u.blended, u.out
	for at := 0; at < 2*width; at += 2 * group {
		around := blended[at : at+12]
		centre := 3 * le.Uint64(around[2:])
		left := (centre + le.Uint64(around) + roundLeft) >> 4 & lowBytes
		right := (centre + le.Uint64(around[4:]) + roundRight) >> 4 & lowBytes
		le.PutUint64(out[at:at+8], left|right<<8)
	}
}

// spread gives each of four bytes 16 bits.
func spread(bytes uint32) uint64 {
	v := uint64(bytes)
	v = (v | v<<16) & 0x0000ffff_0000ffff
	return (v | v<<8) & (0xff * eachLane)
}
