package conformance

import (
	"slices"

	"github.com/imfilter/imfilter/internal/testing/reference"
)

// check compares the samples of a filtered image with what the subject should make of a.
func (p picture) check(t Failer, s Subject, a, got reference.Array) {
	t.Helper()
	tolerance := s.Tolerance * a.White
	if p.bytes == 1 {
		tolerance = max(tolerance, s.ByteTolerance*a.White)
	}
	tolerance += 0.5
	keepsAlpha := s.Kind != Average && s.Kind != Ordered
	for i := 3; p.channels == 4 && i < len(a.Data); i += 4 {
		if keepsAlpha {
			Near(t, "alpha", got.Data[i:i+1], a.Data[i:i+1], 0)
		}
		if p.premultiplied && slices.Max(got.Data[i-3:i]) > got.Data[i] {
			t.Fatalf("a sample before %d is above its alpha", i)
		}
	}

	limited := p.premultiplied
	var want reference.Array
	switch {
	case p.channels == 1:
		want = s.Exact(a)
		if p.onlyAlpha && s.Kind == Average {
			want = scaled(want, 1/s.gain(a))
		}
	case s.Kind == AsStored || s.Kind == OrderedAsStored:
		want = withAlphaOf(s.Exact(a), a)
	default:
		want = s.exactPixels(a, !p.premultiplied)
		if !p.premultiplied {
			got, limited = Premultiplied(got), true
		}
		if !p.premultiplied || s.Kind == Sum {
			tolerance *= 2 // an error in alpha shows in the colour too
		}
	}
	want = scaled(want, 1)
	for i, v := range slices.Backward(want.Data) {
		want.Data[i] = min(max(v, 0), a.White)
		if limited {
			want.Data[i] = min(want.Data[i], want.Data[i|3])
		}
	}
	Near(t, "the image", got.Data, want.Data, tolerance)
}

// exactPixels is the premultiplied result of the subject's rule for alpha.
func (s Subject) exactPixels(a reference.Array, straight bool) reference.Array {
	colours := a
	if straight {
		colours = Premultiplied(a)
		colours.Fill *= a.Fill / a.White
	}
	out := withAlphaOf(s.Exact(colours), s.Exact(a))
	if s.Kind == Ordered {
		return out
	}
	gain := s.gain(a)
	for i := 0; i < len(out.Data); i += 4 {
		sum, own := out.Data[i:i+4], colours.Data[i:i+4]
		switch {
		case s.Kind == Average:
			sum[3] /= gain
		case own[3] == 0:
			clear(sum)
		default:
			for c := range 3 {
				sum[c] -= own[c] / own[3] * (sum[3] - gain*own[3])
			}
			sum[3] = own[3]
		}
	}
	return out
}

// gain is what a linear subject makes of a flat 1.
func (s Subject) gain(like reference.Array) float64 {
	flat := reference.New(1, slices.Repeat([]int{1}, len(like.Shape))...)
	flat.Data[0] = 1
	return s.Exact(flat).Data[0]
}

func scaled(a reference.Array, factor float64) reference.Array {
	out := a.Blank()
	for i, v := range a.Data {
		out.Data[i] = v * factor
	}
	return out
}

func withAlphaOf(colours, alphas reference.Array) reference.Array {
	out := scaled(colours, 1)
	for i := 3; i < len(out.Data); i += 4 {
		out.Data[i] = alphas.Data[i]
	}
	return out
}

// Premultiplied scales the colour of straight pixels by their alpha.
func Premultiplied(a reference.Array) reference.Array {
	out := scaled(a, 1)
	for i := range out.Data {
		if i%4 != 3 {
			out.Data[i] *= a.Data[i|3] / a.White
		}
	}
	return out
}
