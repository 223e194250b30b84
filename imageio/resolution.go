package imageio

import "math"

// Resolution is a number of pixels per inch. The zero value means that it is not known.
type Resolution struct {
	X, Y float64
	// Unitless is set if the file names no unit, so that only the ratio of X to Y has a meaning.
	Unitless bool
}

const (
	centimetresPerInch = 2.54
	metresPerInch      = centimetresPerInch / 100
)

// known is false for the zero value, and for the nonsense that files hold.
func (r Resolution) known() bool {
	return r.X > 0 && r.Y > 0 && !math.IsInf(r.X, 0) && !math.IsInf(r.Y, 0)
}

// matters is false for what programs write when nobody chose a resolution.
func (r Resolution) matters() bool {
	return r.known() && (r.X != r.Y || !r.Unitless && r.X != 72 && r.X != 96)
}

// aspectOnly is the zero value for square pixels, which is how a file says that it knows nothing.
func aspectOnly(x, y float64) Resolution {
	if x == y {
		return Resolution{}
	}
	return Resolution{X: x, Y: y, Unitless: true}
}

// wholeRatio is X and Y, scaled if need be so that they lose little as whole numbers of 16 bits.
func (r Resolution) wholeRatio() (x, y float64) {
	if r.X == math.Round(r.X) && r.Y == math.Round(r.Y) && max(r.X, r.Y) <= math.MaxUint16 {
		return r.X, r.Y
	}
	const larger = 60000
	return r.X / max(r.X, r.Y) * larger, r.Y / max(r.X, r.Y) * larger
}

func perCentimetre(x, y float64) Resolution {
	return Resolution{X: x * centimetresPerInch, Y: y * centimetresPerInch}
}

// perMetre gives whole numbers per inch where the file's figures are their roundings.
func perMetre(x, y float64) Resolution {
	perInch := func(density float64) float64 {
		whole := math.Round(density * metresPerInch)
		if math.Abs(whole/metresPerInch-density) < 1 && whole > 0 {
			return whole
		}
		return density * metresPerInch
	}
	return Resolution{X: perInch(x), Y: perInch(y)}
}

// metric is pixels per metre, or just their ratio, as PNG and BMP hold them.
func (r Resolution) metric() (x, y uint32, fits bool) {
	across, down := r.X/metresPerInch, r.Y/metresPerInch
	if r.Unitless {
		across, down = r.wholeRatio()
	}
	if !roundInto(math.MaxInt32, across, down) {
		return 0, 0, false
	}
	return uint32(math.Round(across)), uint32(math.Round(down)), true
}

func fitsMetric(r Resolution) bool {
	_, _, fits := r.metric()
	return fits
}

// roundInto reports whether x and y round to numbers from 1 to most.
func roundInto(most, x, y float64) bool {
	return math.Round(min(x, y)) >= 1 && math.Round(max(x, y)) <= most
}

// keptResolution is r if it can go into the file.
func keptResolution(r Resolution, o Options) Resolution {
	holds := codecs[o.Format].holdsResolution
	if r.known() && (holds == nil || holds(r)) {
		return r
	}
	if r.matters() {
		o.Warn("the resolution is dropped: save as TIFF to keep it")
	}
	return Resolution{}
}
