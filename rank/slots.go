package rank

import (
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// slots gives each wire a slot for as long as it has readers. Slot 0 takes what nothing reads.
type slots struct {
	readers []int32 // still to come, for each wire
	of      []int32
	free    []int32
	last    int32
}

func (s *slots) write(w wire) int32 {
	switch top := len(s.free) - 1; {
	case s.readers[w] == 0:
	case top >= 0: // the latest is likeliest to be in the cache
		s.of[w], s.free = s.free[top], s.free[:top]
	default:
		s.last++
		s.of[w] = s.last
	}
	return s.of[w]
}

func (s *slots) read(w wire) int32 {
	s.readers[w]--
	if s.readers[w] == 0 {
		s.free = append(s.free, s.of[w])
	}
	return s.of[w]
}

func (s *slots) readPairs(pairs [][2]wire) (read [][2]int32) {
	for _, pair := range pairs {
		read = append(read, [2]int32{s.read(pair[0]), s.read(pair[1])})
	}
	return read
}

// sort turns the gate's own list of wires into slots, and appends those of its outputs to out.
func (s *slots) sort(g *gate, out []int32) simd.Sort {
	for i, w := range g.in {
		g.in[i] = s.read(w)
	}
	for i := range g.in {
		out = append(out, s.write(g.out+wire(i)))
	}
	return simd.Sort{In: g.in, Out: out, Bitonic: g.bitonic}
}

// stages is the gates that some result needs, on few slots.
func (d *designer) stages() []simd.Stage {
	s := slots{readers: make([]int32, d.wires), of: make([]int32, d.wires)}
	for _, r := range d.results {
		for _, pair := range slices.Concat(r.bounds, r.picks) {
			s.readers[pair[0]]++
			s.readers[pair[1]]++
		}
	}
	needed := func(g *gate) bool { return slices.Max(s.readers[g.out:][:g.outputs()]) > 0 }
	for _, g := range slices.Backward(d.gates) {
		for i := 0; i < len(g.in) && needed(&g); i++ {
			s.readers[g.in[i]]++
		}
	}
	stages, first := make([]simd.Stage, len(d.results)), 0
	for y, end := range d.ends {
		stage := &stages[y]
		for _, g := range d.gates[first:end] {
			if g.in == nil && needed(&g) {
				stage.Fetches = append(stage.Fetches, simd.Fetch{Link: g.tap, Slot: s.write(g.out)})
			}
		}
		for _, g := range d.gates[first:end] {
			if g.in != nil && needed(&g) {
				stage.Sorts = append(stage.Sorts, s.sort(&g, d.newList(len(g.in))))
			}
		}
		stage.Bounds, stage.Picks = s.readPairs(d.results[y].bounds), s.readPairs(d.results[y].picks)
		first = end
	}
	return stages
}
