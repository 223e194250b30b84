package machine

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// trial is a use of the vocabulary, and the same in plain Go.
type trial struct {
	name    string
	in, out Type
	emit    func(m *Machine, dst, src Mem)
	// want is the start of the destination. lanes is the number of src's in a vector.
	want func(src []float64, lanes int) []float64
}

func decode(t Type, data []byte) []float64 {
	return Each(len(data)/t.Size(), func(i int) float64 {
		var word [8]byte
		copy(word[:t.Size()], data[i*t.Size():])
		bits := binary.LittleEndian.Uint64(word[:])
		switch t {
		case F32:
			return float64(math.Float32frombits(uint32(bits)))
		case F64:
			return math.Float64frombits(bits)
		default:
			return wrap(t, int64(bits))
		}
	})
}

func wrap(t Type, n int64) float64 {
	unused := 64 - 8*t.Size()
	if t.signed() {
		return float64(n << unused >> unused)
	}
	return float64(uint64(n) << unused >> unused)
}

func saturate(t Type, v float64) float64 {
	span := math.Ldexp(1, 8*t.Size())
	if t.signed() {
		return min(max(v, -span/2), span/2-1)
	}
	return min(max(v, 0), span-1)
}

// draw makes numbers that are often equal, and floats whose products are exact.
func draw(r *rand.Rand, t Type) (data []byte) {
	for len(data) < trialBytes {
		bits := []uint64{r.Uint64(), r.Uint64(), 7}[r.IntN(3)]
		switch t {
		case F32:
			bits = uint64(math.Float32bits(float32(int8(bits))/4 + 0.25))
		case F64:
			bits = math.Float64bits(float64(int16(bits))/4 + 0.25)
		case I64:
			bits = uint64(int16(bits))
		}
		data = append(data, binary.LittleEndian.AppendUint64(nil, bits)[:t.Size()]...)
	}
	return data
}

func TestVocabulary(t *testing.T) {
	trials := slices.Concat(arithmeticTrials(), movingTrials(), scalarTrials())
	for _, target := range Targets {
		t.Run(target.Name, func(t *testing.T) {
			var routines []Routine
			var input []byte
			random, lanes := rand.New(rand.NewPCG(1, 2)), make([]int, len(trials))
			for i, each := range trials {
				input = append(input, draw(random, each.in)...)
				routines = append(routines, Routine{
					Name: fmt.Sprint("trial", i), Params: trialParams, Only: []Target{target}, Integers: !each.in.Floating(), Spills: true,
					Emit: func(m *Machine) {
						lanes[i] = m.Lanes(each.in)
						if each.in == F64 {
							m.Float = F64
						}
						each.emit(m, At(m.Arg("dst"), 0), At(m.Arg("src"), 0))
					},
				})
			}
			output := run(t, target, routines, input)
			for i, each := range trials {
				got := decode(each.out, output[i*trialBytes:][:trialBytes])
				for at, want := range each.want(decode(each.in, input[i*trialBytes:][:trialBytes]), lanes[i]) {
					if got[at] != want && (!math.IsNaN(got[at]) || !math.IsNaN(want)) {
						t.Errorf("%s on %v: value %d is %v, want %v", each.name, each.in, at, got[at], want)
						break
					}
				}
			}
		})
	}
}

func TestTooFewRegistersAreReported(t *testing.T) {
	const want = "crowd for AVX2: more than 16 vectors are live at once: hold fewer, or set Spills"
	_, err := Files([]Routine{{Name: "crowd", Params: trialParams, Emit: func(m *Machine) {
		m.Store(At(m.Arg("dst"), 0), m.Loads(F32, At(m.Arg("src"), 0), 17)...)
	}}})
	if err == nil || err.Error() != want {
		t.Errorf("got %v, want %q", err, want)
	}
}
