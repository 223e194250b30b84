package simd

import (
	"math"
	"math/rand/v2"
	"testing"
	"unsafe"
)

// trial gives one run of a primitive its memory and its chances, the same at every level.
// Each slice touches a guard page at one end, so that any access past it faults.
type trial struct {
	*rand.Rand
	atEnd bool
	used  int
	got   []float32
}

func newTrial(seed int) *trial {
	return &trial{Rand: rand.New(rand.NewPCG(1, uint64(seed))), atEnd: seed%2 == 0}
}

var regions [][]byte

func (t *trial) memory(n int) []byte {
	const size = 512 << 10
	t.used++
	if t.used > len(regions) {
		regions = append(regions, guarded(size))
	}
	if t.atEnd {
		return regions[t.used-1][size-n:]
	}
	return regions[t.used-1][:n:n]
}

func (t *trial) bytes(n int) []byte {
	data := t.memory(n)
	for i := range data {
		data[i] = byte(t.Uint32())
	}
	return data
}

// floats are from −1 to 1.
func (t *trial) floats(n int) []float32 {
	data := unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(t.memory(4*n)))), n)
	for i := range data {
		data[i] = 2*t.Float32() - 1
	}
	return data
}

func (t *trial) rows(count, n int) [][]float32 {
	rows := make([][]float32, count)
	for i := range rows {
		rows[i] = t.floats(n)
	}
	return rows
}

// keep adds the first n of each row to what is compared.
func (t *trial) keep(n int, rows ...[]float32) {
	for _, row := range rows {
		t.got = append(t.got, row[:n]...)
	}
}

// keepSamples adds all of s, also what lies between its rows.
func (t *trial) keepSamples(s Samples) {
	row := make([]float32, len(s.Bytes)/s.Format.Size())
	widenGo(row, s.Bytes, s.Format)
	t.keep(len(row), row)
}

// samples are count rows of n, with a gap between them.
func (t *trial) samples(format Format, count, n int) Samples {
	stride, total := (n+3)*format.Size(), (count-1)*(n+3)+n
	switch format {
	case Float32:
		return Samples{recast[byte](t.floats(total)), stride, format}
	case Float64:
		return Samples{recast[byte](t.float64s(total)), stride, format}
	case Uint8, Uint16, BigEndian16, Int16, Fixed16, Product16:
	}
	return Samples{t.bytes(total * format.Size()), stride, format}
}

// twins runs a primitive for every short length at each level that the CPU has, and
// compares what it keeps with portable Go's.
func twins(t *testing.T, tolerance float64, run func(t *trial, n int)) {
	t.Helper()
	if Current() == Go {
		t.Skip("no assembly here")
	}
	for _, l := range Levels()[1:] {
		t.Run(l.String(), func(t *testing.T) {
			for seed := range 2 * (3*Block + 5) {
				var results [2][]float32
				n := 1 + seed/2
				for i, l := range []Level{Go, l} {
					restore, each := Use(l), newTrial(seed)
					run(each, n)
					restore()
					results[i] = each.got
				}
				if len(results[0]) == 0 || len(results[0]) != len(results[1]) {
					t.Fatalf("length %d: kept %d and %d values", n, len(results[0]), len(results[1]))
				}
				for i, want := range results[0] {
					got := results[1][i]
					if !alike(got, want, tolerance) {
						t.Fatalf("length %d: value %d is %v, want %v", n, i, got, want)
					}
				}
			}
		})
	}
}

func alike(got, want float32, tolerance float64) bool {
	bothNaN := got != got && want != want
	return got == want || bothNaN || math.Abs(float64(got-want)) <= tolerance
}
