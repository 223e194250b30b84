package simd

import (
	"math"
	"math/rand/v2"
	"testing"
	"unsafe"
)

// words are up to white.
func (t *trial) words(n int) []uint16 {
	data := unsafe.Slice((*uint16)(unsafe.Pointer(unsafe.SliceData(t.memory(2*n)))), n)
	for i := range data {
		data[i] = uint16(t.IntN(255*WordsPerLevel + 1))
	}
	return data
}

func symmetricWeights(r *rand.Rand, radius int) []float32 {
	weights := make([]float32, 2*radius+1)
	for i := range radius + 1 {
		weights[i] = 0.01 + r.Float32()
		weights[2*radius-i] = weights[i]
	}
	return weights
}

func TestMeans(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		n += 2 * Block * t.IntN(3) // up to more than two of the largest blocks
		m := NewMean(symmetricWeights(t.Rand, t.IntN(4)))
		bytes, words := make([][]byte, m.Taps()), make([][]uint16, m.Taps())
		for i := range bytes {
			bytes[i], words[i] = t.bytes(n), t.words(n)
		}
		first, second, packed := t.words(n), t.words(n), t.bytes(n)
		m.FromBytes(first, bytes)
		m.Apply(second, words)
		m.ToBytes(packed, words, n%4 == 0 && t.IntN(2) == 0)
		for i := range n {
			t.got = append(t.got, float32(first[i]), float32(second[i]), float32(packed[i]))
		}
	})
}

func TestTheLongestMeanIsWithinAFifthOfALevel(t *testing.T) {
	const n = 1024
	each := trial{Rand: rand.New(rand.NewPCG(1, 2))}
	weights := symmetricWeights(each.Rand, (MostMeanTaps-1)/2)
	m, total := NewMean(weights), 0.0
	for _, w := range weights {
		total += float64(w)
	}
	rows, exact := make([][]uint16, len(weights)), make([]float64, n)
	for r, w := range weights {
		rows[r] = each.words(n)
		for level := range 256 {
			rows[r][level] = uint16(level * WordsPerLevel) // flat
		}
		if rows[r][256] = 0; float64(m.weights[r]>>16) > float64(w)/total*(1<<16) {
			rows[r][256] = 255 * WordsPerLevel // white wherever the weight was rounded up
		}
		for i, word := range rows[r] {
			exact[i] += float64(w) / total * float64(word)
		}
	}
	got := make([]uint16, n)
	m.Apply(got, rows)
	for i, want := range exact {
		if math.Abs(float64(got[i])-want) > WordsPerLevel/5 {
			t.Errorf("word %d is %d, want %.1f", i, got[i], want)
		}
	}
}
