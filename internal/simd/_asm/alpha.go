package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

// alphaLane is the last of a pixel's four.
const alphaLane = 3

// colourLanes works on vectors of RGBA floats.
type colourLanes struct {
	m    *Machine
	mask Mask
}

func newColourLanes(m *Machine) colourLanes {
	return colourLanes{m, m.Equal(m.Zero(F32), m.Table(F32, 0, 0, 0, 1))}
}

// join takes the colour of one vector and the alpha of another.
func (c colourLanes) join(colour Source, alpha Vec) Vec {
	if c.m.Target == AVX || c.m.Target == AVX2 {
		return c.m.X86Vec(F32, "VBLENDPS", Imm(0x77), colour, alpha)
	}
	return c.m.Select(c.mask, c.m.Held(F32, colour), alpha)
}

// scale multiplies the colour by factor, and keeps the alpha.
func (c colourLanes) scale(pixels, factor Vec) Vec {
	if c.m.Target == AVX512 {
		scaled := c.m.Copy(pixels)
		c.m.X86("VMULPS", factor, pixels, c.mask, scaled)
		return scaled
	}
	return c.join(c.m.Mul(pixels, factor), pixels)
}

// premultiplier loads what it needs to scale colour by alpha, which runs up to opaque.
func premultiplier(m *Machine, opaque float32) func(pixels Vec) Vec {
	colour, reciprocal := newColourLanes(m), m.Const(F32, float64(1/opaque))
	return func(pixels Vec) Vec {
		return colour.scale(pixels, m.Mul(m.SpreadWithin(pixels, alphaLane), reciprocal))
	}
}

// unpremultiplier collects the alphas of two or four vectors in one, to divide only once.
func unpremultiplier(m *Machine, opaque float32) func(pixels []Vec) []Vec {
	colour, largest, half := newColourLanes(m), m.Const(F32, float64(opaque)), m.Const(F32, 0.5)
	return func(pixels []Vec) []Vec {
		count := len(pixels)
		_, alphas := m.InterleaveWithin(pixels[count-2], pixels[count-1])
		if count == 4 {
			_, earlier := m.InterleaveWithin(pixels[0], pixels[1])
			_, alphas = m.InterleaveWithin(earlier.As(I64), alphas)
		}
		alphas = alphas.As(F32)
		factors := m.Where(m.Greater(alphas, half), m.Div(largest, alphas))
		return Each(count, func(i int) Vec { return colour.scale(pixels[i], m.SpreadWithin(factors, 4-count+i)) })
	}
}

// alphaPattern is the Shuffle that gives each sample of a pixel its alpha.
func alphaPattern(m *Machine, sample Type) Mem {
	size := sample.Size()
	return m.Table(U8, Each(16, func(i int) float64 { return float64(i/(4*size)*4*size + alphaLane*size + i%size) })...)
}
