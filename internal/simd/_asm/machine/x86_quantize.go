package machine

// Quantizer converts NaN and what is very negative to the smallest int32, which packing
// saturates. So only the upper limit needs an instruction.
func (x x86) Quantizer(to Type) func(values ...Vec) []Vec {
	largest := x.m.Const(F32, map[Type]float64{U8: 255, U16: 65535, I16: 32767}[to])
	pack := x.packer(to)
	return func(values ...Vec) []Vec {
		return pack(Each(len(values), func(i int) Vec {
			v := values[i]
			if to.signed() {
				v = x.Where(x.Equal(v, v), v)
			}
			return x.m.Round(x.m.Min(largest, v)) // in this order a NaN passes through
		}))
	}
}

// packer narrows within each 16 bytes, and sorts the result with one permutation.
func (x x86) packer(to Type) func(values []Vec) []Vec {
	if x.m.Target == AVX {
		return func(values []Vec) []Vec {
			var halves []Vec
			for _, v := range values {
				halves = append(halves, v.Low(16), x.like(v.Low(16), "VEXTRACTF128", Imm(1), v))
			}
			return x.m.narrowAll(to, halves)
		}
	}
	// Each vector leaves a piece of so many 32-bit lanes in each 16 bytes.
	piece, parts := to.Size(), x.m.Bytes/16
	order := x.m.Const(I32, Each(4*parts, func(i int) float64 {
		vector, part := i/piece/parts, i/piece%parts
		return float64(4*part + piece*vector + i%piece)
	})...)
	return func(values []Vec) []Vec {
		packed := x.m.narrowAll(to, values)
		return Each(len(packed), func(i int) Vec {
			sorted := x.like(packed[i], "VPERMD", packed[i], order)
			return sorted.Low(min(x.m.Bytes, len(values)*x.m.Lanes(F32)*to.Size()))
		})
	}
}
