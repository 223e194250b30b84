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

// stages is the gates that some result needs, on few slots.
func (d *designer) stages() []simd.Stage {
	s := slots{readers: make([]int32, 2*len(d.gates)), of: make([]int32, 2*len(d.gates))}
	for _, r := range d.results {
		for _, pair := range slices.Concat(r.bounds, r.picks) {
			s.readers[pair[0]]++
			s.readers[pair[1]]++
		}
	}
	needed := func(i int) bool { return s.readers[2*i]+s.readers[2*i+1] > 0 }
	for i := len(d.gates) - 1; i >= 0; i-- {
		if g := d.gates[i]; needed(i) && !g.fetches {
			s.readers[g.a]++
			s.readers[g.b]++
		}
	}
	stages, first := make([]simd.Stage, len(d.results)), 0
	for y, end := range d.ends {
		stage := &stages[y]
		for i := first; i < end; i++ {
			if g := d.gates[i]; needed(i) && g.fetches {
				stage.Fetches = append(stage.Fetches, simd.Fetch{Link: g.tap, Slot: s.write(wire(2 * i))})
			}
		}
		for i := first; i < end; i++ {
			if g := d.gates[i]; needed(i) && !g.fetches {
				a, b := s.read(g.a), s.read(g.b)
				stage.Exchanges = append(stage.Exchanges, simd.Exchange{A: a, B: b, Low: s.write(wire(2 * i)), High: s.write(wire(2*i + 1))})
			}
		}
		stage.Bounds, stage.Picks = s.readPairs(d.results[y].bounds), s.readPairs(d.results[y].picks)
		first = end
	}
	return stages
}
