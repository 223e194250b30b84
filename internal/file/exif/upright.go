package exif

import (
	"math"
	"slices"
)

// The tags of the photograph's directory that depend on how the pixels lie.
const (
	pixelsAcross, pixelsDown         Tag = 40962, 40963
	focalPlaneAcross, focalPlaneDown Tag = 41486, 41487
	subjectArea, subjectLocation     Tag = 37396, 41492
)

// Upright is the tags for a picture of that size, which has been turned by their orientation.
// XMP and the resolution are left out, since each format has its own place for them.
func (t *Tags) Upright(width, height int) Tags {
	const upright, firstTransposed, last = 1, 5, 8
	orientation := t.Number(Orientation)
	out := *t
	out.first = t.first.without(XMP, XResolution, YResolution, ResolutionUnit)
	out.first.replace(t.whole(Orientation, kindShort, upright))

	photo := slices.Clone(t.first.find(photoDirectory).below)
	photo.replace(t.whole(pixelsAcross, kindLong, uint32(width)))
	photo.replace(t.whole(pixelsDown, kindLong, uint32(height)))
	if orientation > upright && orientation <= last {
		unplaced := photo.without(subjectArea, subjectLocation)
		if len(unplaced) < len(photo) {
			out.Dropped = append(slices.Clip(t.Dropped), "EXIF's place of the subject, which is not upright,")
		}
		photo = unplaced
	}
	if orientation >= firstTransposed && orientation <= last {
		photo.swap(focalPlaneAcross, focalPlaneDown)
	}
	if len(photo) == 0 {
		out.first = out.first.without(photoDirectory)
	}
	out.first.replace(field{tag: photoDirectory, kind: kindLong, below: photo})
	return out
}

// replace does nothing if d lacks the tag.
func (d directory) replace(f field) {
	for i := range d {
		if d[i].tag == f.tag {
			d[i] = f
		}
	}
}

func (d directory) swap(a, b Tag) {
	for i := range d {
		if d[i].tag == a || d[i].tag == b {
			d[i].tag = a + b - d[i].tag
		}
	}
}

// whole is a field of one short or one long.
func (t *Tags) whole(tag Tag, k kind, value uint32) field {
	if k == kindShort {
		return field{tag: tag, kind: k, values: t.order().AppendUint16(nil, uint16(value))}
	}
	return field{tag: tag, kind: k, values: t.order().AppendUint32(nil, value)}
}

// Denominator is that of the resolutions that are written.
const Denominator = 1000

// AddResolution is for tags without one.
func (t *Tags) AddResolution(x, y float64, unit uint16) {
	rational := func(tag Tag, value float64) field {
		above := t.order().AppendUint32(nil, uint32(math.Round(value*Denominator)))
		return field{tag: tag, kind: kindRational, values: t.order().AppendUint32(above, Denominator)}
	}
	t.first = append(slices.Clip(t.first), rational(XResolution, x), rational(YResolution, y), t.whole(ResolutionUnit, kindShort, uint32(unit)))
}

// IsEmpty reports whether there are no tags.
func (t *Tags) IsEmpty() bool { return len(t.first) == 0 }
