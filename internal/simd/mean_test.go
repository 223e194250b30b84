package simd

import (
	"math"
	"math/rand/v2"
	"testing"
	"unsafe"
)

// fixed is samples in fixed point, up to white.
func (t *trial) fixed(n int) []uint16 {
	data := unsafe.Slice((*uint16)(unsafe.Pointer(unsafe.SliceData(t.memory(2*n)))), n)
	for i := range data {
		data[i] = uint16(t.IntN(255*FixedOne + 1))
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

// meanOf is the arithmetic that Mean documents for the level in use.
func meanOf(weights []uint32, term func(t int) int) int {
	whole, cut := 0.0, len(weights)/2
	for t, w := range weights {
		product := float64(term(t)) * float64(uint16(w)) / (1 << 16)
		whole += product
		cut += int(product)
	}
	if Current() == NEON {
		return int(math.Round(whole))
	}
	return cut
}

// The levels round in two ways, so each is held to its own, in assembly and in the twin that
// takes the shortest rows.
func TestMeans(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for seed := range 2 * 5 * Block { // up to more than the largest block
			checkMeans(t, newTrial(seed), 1+seed/2)
		}
	})
}

func checkMeans(t *testing.T, each *trial, n int) {
	t.Helper()
	m := NewMean(symmetricWeights(each.Rand, each.IntN(4)))
	bytes, fixed := make([][]byte, m.Taps()), make([][]uint16, m.Taps())
	for i := range bytes {
		bytes[i], fixed[i] = each.bytes(n), each.fixed(n)
	}
	fromBytes, fromFixed, packed := each.fixed(n), each.fixed(n), each.bytes(n)
	limit := n%4 == 0 && each.IntN(2) == 0
	m.FromBytes(fromBytes, bytes)
	m.Apply(fromFixed, fixed)
	m.ToBytes(packed, fixed, limit)
	meanAt := func(i int) int { return meanOf(m.weights, func(t int) int { return int(fixed[t][i]) }) }
	for i := range n {
		pair := func(t int) int { return (int(bytes[t][i]) + int(bytes[m.Taps()-1-t][i])) * 128 }
		want := [3]int{meanOf(m.pairs, pair), meanAt(i), (meanAt(i) + 128) / 256}
		if limit {
			want[2] = min(want[2], (meanAt(i|3)+128)/256)
		}
		got := [3]int{int(fromBytes[i]), int(fromFixed[i]), int(packed[i])}
		if got != want {
			t.Fatalf("length %d: sample %d of FromBytes, Apply and ToBytes is %v, want %v", n, i, got, want)
		}
	}
}

func TestMeansDownTheColumns(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for n := 1; n <= 5*Block; n++ {
			each := newTrial(n)
			m, step := NewMean(symmetricWeights(each.Rand, each.IntN(4))), 1+each.IntN(8)
			dst := make([][]uint16, 1+each.IntN(3))
			rows := make([][]uint16, m.Taps()+(len(dst)-1)*step)
			for _, table := range [][][]uint16{dst, rows} {
				for r := range table {
					table[r] = each.fixed(n)
				}
			}
			m.ApplyDown(dst, rows, step, n)
			for r, row := range dst {
				for i, got := range row {
					want := meanOf(m.weights, func(t int) int { return int(rows[r*step+t][i]) })
					if int(got) != want {
						t.Fatalf("length %d: sample %d of row %d is %d, want %d", n, i, r, got, want)
					}
				}
			}
		}
	})
}

func TestTheLongestMeanIsWithinAFifthOfAStep(t *testing.T) {
	const n = 1024
	each := trial{Rand: rand.New(rand.NewPCG(1, 2))}
	weights := symmetricWeights(each.Rand, (MostMeanTaps-1)/2)
	m, total := NewMean(weights), 0.0
	for _, w := range weights {
		total += float64(w)
	}
	rows, exact := make([][]uint16, len(weights)), make([]float64, n)
	for r, w := range weights {
		rows[r] = each.fixed(n)
		for grey := range 256 {
			rows[r][grey] = uint16(grey * FixedOne) // flat
		}
		rows[r][256] = 0
		if float64(m.weights[r]>>16) > float64(w)/total*(1<<16) {
			rows[r][256] = 255 * FixedOne // white wherever the weight was rounded up
		}
		for i, sample := range rows[r] {
			exact[i] += float64(w) / total * float64(sample)
		}
	}
	got := make([]uint16, n)
	m.Apply(got, rows)
	for i, want := range exact {
		if math.Abs(float64(got[i])-want) > FixedOne/5 {
			t.Errorf("sample %d is %d, want %.1f", i, got[i], want)
		}
	}
}
