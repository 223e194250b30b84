package simd

import "slices"

// MixTerm is a weight for each channel of a pixel, on the sample Offset floats further on.
type MixTerm struct {
	Offset  int
	Weights []float32
}

// Mix makes each channel of a pixel a weighted sum of nearby samples, with weights of its own.
type Mix struct {
	period  int
	offsets []int32
	// table has the constants and then each term's weights, repeated for a Block more.
	table []float32
}

// NewMix has a constant for each channel, which is added to its sum.
func NewMix(terms []MixTerm, constants []float32) *Mix {
	m := &Mix{period: RoundUp(Block, len(constants))}
	repeat := func(values []float32) {
		require(len(values) == len(constants), "not a weight for each channel")
		for i := range m.period + Block {
			m.table = append(m.table, values[i%len(values)])
		}
	}
	repeat(constants)
	for _, term := range terms {
		require(term.Offset >= 0, "negative offset")
		if slices.ContainsFunc(term.Weights, func(w float32) bool { return w != 0 }) {
			m.offsets = append(m.offsets, int32(term.Offset))
			repeat(term.Weights)
		}
	}
	return m
}

// Apply makes n floats, rounded up to a Block. A weight of zero lets not even a NaN through.
//
//	dst[i] = scale·constants[c] + Σ term.Weights[c] · src[i + term.Offset],  c = i mod channels
func (m *Mix) Apply(dst, src []float32, n int, scale float32) {
	dst = blocks(dst, n)
	stride := m.period + Block
	if len(m.offsets) > 0 {
		require(len(src) >= len(dst)+int(slices.Max(m.offsets)), "row too short")
		if mixVector(&dst[0], &src[0], len(dst), &m.table[0], m.period, &m.offsets[0], len(m.offsets), scale) {
			return
		}
	}
	for x := 0; x < len(dst); x += Block {
		sums, table := (*[Block]float32)(dst[x:]), m.table[x%m.period:]
		for i := range sums {
			sums[i] = scale * table[i]
		}
		for t, offset := range m.offsets {
			samples := (*[Block]float32)(src[x+int(offset):])
			for i, w := range (*[Block]float32)(table[(t+1)*stride:]) {
				if w != 0 {
					sums[i] += w * samples[i]
				}
			}
		}
	}
}
