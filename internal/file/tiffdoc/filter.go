package tiffdoc

import (
	"cmp"
	"math"
	"strings"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// Filter is what is done to a series.
type Filter struct {
	array.Filter
	// FullRange has white be the largest number of the type in memory, as for a transfer curve.
	FullRange bool
	// Interleaved, if set, says whether the last axis holds channels. They are then independent,
	// and are filtered as they are stored.
	Interleaved *bool
	// Rescales is set if a constant does not stay what it is, as under a derivative.
	Rescales bool
	// NeedsBrightness is set if the filter would find other details in a negative, as a top-hat would.
	NeedsBrightness bool
	// KeepsOneBit rounds the results of such samples to 0 and 1, where they would get 8 bits.
	KeepsOneBit bool
}

// Filter shows f the samples as a viewer would, upright and with larger numbers brighter, and
// then stores the result the way that the file has it.
func (s *Series) Filter(f Filter) error {
	if s.HasColourTable() && (f.Apply != nil || f.ToFloat32) {
		if err := s.expandPalette(); err != nil {
			return err
		}
	}
	asStored := f.Apply == nil || f.Interleaved != nil
	if f.Interleaved != nil {
		s.SetInterleaved(*f.Interleaved)
	}
	upright := s.upright
	if asStored {
		upright = array.Turn{}
	}
	weighted := !asStored && !f.Volumes && s.hasAlpha()
	var levels levels
	if f.Apply != nil {
		levels = s.levelsFor(f, asStored, weighted)
	}
	s.Turn(upright)
	noData := levels.enter(s)
	run := f.Run
	if weighted {
		run = func(_ *array.Array, noData *float64) error { return s.filterWithAlpha(f.Filter, noData) }
	}
	if err := run(s.Array, noData); err != nil {
		return err
	}
	levels.leave(s, noData)
	s.Turn(upright.Inverse())
	if f.ToFloat32 {
		s.layout.Bits, s.layout.Format = 32, tiff.Float
		s.NoData = f.NoData(s.NoData)
	}
	return nil
}

// hasBands reports whether the samples of a pixel are that, and not the slices of a volume,
// which tifffile stores as planes of colour.
func (s *Series) hasBands() bool {
	return strings.HasSuffix(s.Axes, "YXS") || strings.HasSuffix(s.Axes, "SYX")
}

// hasAlpha reports whether a band weighs the others. Only types that have a white have an opaque.
func (s *Series) hasAlpha() bool {
	return s.layout.Alpha != tiff.NoAlpha && hasWhite(s.layout) && s.hasBands() && s.layout.Photometric != tiff.Palette
}

// levels is how the numbers that a filter sees differ from those in the file.
type levels struct {
	// stored is the largest number in the file, shown is what it becomes, and held is the largest in memory.
	stored, shown, held float64
	// inverted is set if a larger number in the file is darker.
	inverted bool
}

func largestOf(bits int) float64 { return float64(int(1)<<bits - 1) }

// levelsFor is the zero value if the filter sees the file's numbers, and can give no others.
func (s *Series) levelsFor(f Filter, asStored, weighted bool) levels {
	l := s.layout
	if !hasWhite(l) {
		return levels{}
	}
	v := levels{stored: largestOf(l.Bits), held: largestOf(8 * l.SampleSize())}
	v.shown = v.stored
	darkens := l.Photometric == tiff.WhiteIsZero || l.Photometric == tiff.CMYK
	// Floats have no white to take a difference from, so they get that of the numbers.
	givesNumbers := f.ToFloat32 && f.Rescales && !f.NeedsBrightness
	v.inverted = darkens && !asStored && !givesNumbers && s.dialect != microscopy
	s.offsetIsStale = v.inverted && f.Rescales
	widens := l.Bits == 1 && l.Photometric != tiff.Palette && s.NoData == nil && !f.ToFloat32 && !f.KeepsOneBit
	if widens || weighted || f.FullRange {
		v.shown = v.held
	}
	if widens { // [Document.Output] goes back to one bit if it can
		s.layout.Bits, s.widened = 8, true
	}
	return v
}

// enter changes the samples to those that the filter sees, and returns the no-data value among them.
func (v levels) enter(s *Series) (noData *float64) {
	show := func(value float64) float64 { return math.Round(value * v.shown / v.stored) }
	noData = s.NoData
	if v.shown != v.stored {
		s.Change(show)
		if noData != nil {
			noData = new(show(*noData))
		}
	}
	if v.inverted {
		v.invert(s)
		if noData != nil {
			noData = new(v.shown - *noData)
		}
	}
	return noData
}

// invert turns the colours over. With a no-data value and no alpha it turns the extra bands too,
// since one value must mark the holes of all.
func (v levels) invert(s *Series) {
	turn := func(value float64) float64 { return v.shown - value }
	l, plane := s.layout, 1
	if l.Planar {
		plane = l.Width * l.Height
	}
	colours := l.Photometric.Colours()
	if colours == l.Samples || s.NoData != nil && l.Alpha == tiff.NoAlpha {
		s.Change(turn)
		return
	}
	s.ChangeRuns(turn, colours*plane, l.Samples*plane)
}

// leave undoes enter, and brings the result within the file's bits.
func (v levels) leave(s *Series, shownNoData *float64) {
	isFloat := s.Stored.Kind == array.Floating
	if v.shown < v.held && !isFloat {
		s.Change(func(value float64) float64 { return within(value, v.shown, shownNoData) })
	}
	if v.inverted {
		v.invert(s)
	}
	if v.shown == v.stored || s.widened {
		return
	}
	hole := math.Round(*cmp.Or(s.NoData, new(math.NaN())) * v.shown / v.stored)
	s.Change(func(value float64) float64 {
		switch stored := value * v.stored / v.shown; {
		case value == hole:
			return *s.NoData
		case isFloat:
			return stored
		default:
			return array.Nearest(stored, 0, v.stored, s.NoData)
		}
	})
}

// within limits a valid sample to highest.
func within(value, highest float64, noData *float64) float64 {
	if value <= highest {
		return value
	}
	return array.Nearest(value, 0, highest, noData)
}
