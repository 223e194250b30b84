package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

// shortSums is x86's meanSums. It cuts each product to 16 bits, which takes one instruction.
type shortSums struct {
	*Machine
	sums []Vec
	zero Vec
	// quarters has a quarter of simd.FixedOne in each byte.
	quarters Vec
	sort     func(low, high Vec) (first, second Vec)
	// mixed says that bytes were widened within each 16, which left the sums out of order.
	mixed bool
}

// meanStarter loads the constants, and returns a function that starts the sums of a block.
func meanStarter(m *Machine, vectors int) func() meanSums {
	if m.Target == NEON {
		return func() meanSums { return &longSums{Machine: m, vectors: vectors} }
	}
	start, zero, sort := m.ArgVec("start").As(U16), m.Zero(U8), m.X86Sorter()
	quarters := m.Const(U8, 64)
	return func() meanSums {
		return &shortSums{Machine: m, sums: Each(vectors, func(int) Vec { return m.Copy(start) }), zero: zero, quarters: quarters, sort: sort}
	}
}

// add takes a weight that stands in both halves of 32 bits, since those broadcast for nothing.
func (s *shortSums) add(weight Mem, term func(i int) Source) {
	factor := s.Broadcast(U32, weight).As(U16)
	for i, sum := range s.sums {
		s.Set(sum, s.Add(sum, s.MulHigh(factor, term(i))))
	}
}

// widened puts a zero below each byte of a row's i-th half vector. The average of two is exact.
func (s *shortSums) widened(row Mem, i int) Vec {
	s.mixed = true
	first, second := s.InterleaveWithin(s.zero, row.Offset(i/2*s.Bytes))
	return []Vec{first, second}[i%2].As(U16)
}

func (s *shortSums) addBytes(row, weight Mem) {
	s.add(weight, func(i int) Source { return s.widened(row, i) })
}

// addPair sums neighbouring bytes by a multiplication, which spares widening both rows. That
// has room for half the scale only, so twice the weight must fit.
func (s *shortSums) addPair(above, below, weight Mem) {
	s.IfElse(s.LoadInt(I16, weight), AtLeast, Imm(0), func() {
		factor := s.Broadcast(U32, weight).As(U16)
		factor = s.Add(factor, factor)
		for i := 0; i < len(s.sums); i += 2 {
			offset := i / 2 * s.Bytes
			first, second := s.InterleaveWithin(s.Load(U8, above.Offset(offset)), s.Load(U8, below.Offset(offset)))
			for k, pairs := range []Vec{first, second} {
				quarter := s.X86Vec(U16, "VPMADDUBSW", s.quarters, pairs)
				s.Set(s.sums[i+k], s.Add(s.sums[i+k], s.MulHigh(factor, quarter)))
			}
		}
	}, func() {
		s.add(weight, func(i int) Source { return s.Average(s.widened(above, i), s.widened(below, i)) })
	})
}

func (s *shortSums) addFixed(row, weight Mem) {
	s.add(weight, func(i int) Source { return row.Offset(i * s.Bytes) })
}

func (s *shortSums) fixed() (results []Vec) {
	if !s.mixed {
		return s.sums
	}
	for i := 0; i < len(s.sums); i += 2 {
		first, second := s.sort(s.sums[i], s.sums[i+1])
		results = append(results, first, second)
	}
	return results
}

// bytes only cuts, since the sums started with a half.
func (s *shortSums) bytes() []Vec {
	results := s.fixed()
	return Each(len(results)/2, func(i int) Vec {
		return s.Narrow(U8, s.ShiftRight(results[2*i], 8), s.ShiftRight(results[2*i+1], 8))
	})
}

// longSums is NEON's meanSums. It adds whole products in 32 bits and rounds once, which there
// takes half the instructions of cutting them.
type longSums struct {
	*Machine
	vectors int   // of results
	sums    []Vec // two for each, from the first tap on
	shift   int   // from a sum to fixed point
}

// add takes the terms a few vectors at a time, from the i-th on.
func (s *longSums) add(weight Mem, shift int, terms func(i int) []Vec) {
	factor, starting := Lane{Of: weightAt(s.Machine, weight).As(U16)}, s.sums == nil
	s.shift = shift
	for i := 0; i < s.vectors; {
		for _, term := range terms(i) {
			for half, suffix := range []string{"", "2"} {
				if starting {
					s.sums = append(s.sums, s.NEONVec(U32, "umull"+suffix, term, factor))
				} else {
					s.NEON("umlal"+suffix, s.sums[2*i+half], term, factor)
				}
			}
			i++
		}
	}
}

func (s *longSums) addBytes(row, weight Mem) {
	s.addSums(weight, func(offset int) (a, b []Vec) {
		a = s.Loads(U8, row.Offset(offset), 2)
		return a, a
	})
}

func (s *longSums) addPair(above, below, weight Mem) {
	s.addSums(weight, func(offset int) (a, b []Vec) {
		return s.Loads(U8, above.Offset(offset), 2), s.Loads(U8, below.Offset(offset), 2)
	})
}

// addSums adds a + b, which has one bit of fraction where fixed point has 8.
func (s *longSums) addSums(weight Mem, load func(offset int) (a, b []Vec)) {
	s.add(weight, 16+1-8, func(i int) (terms []Vec) {
		a, b := load(i / 2 * s.Bytes)
		for k := range a {
			terms = append(terms, s.NEONVec(U16, "uaddl", a[k], b[k]), s.NEONVec(U16, "uaddl2", a[k], b[k]))
		}
		return terms
	})
}

func (s *longSums) addFixed(row, weight Mem) {
	s.add(weight, 16, func(i int) []Vec { return s.Loads(U16, row.Offset(i*s.Bytes), 2) })
}

func (s *longSums) fixed() []Vec { return s.narrow("rshrn", U16, s.sums, s.shift) }
func (s *longSums) bytes() []Vec { return s.narrow("uqrshrn", U8, s.fixed(), 8) }

func (s *longSums) narrow(mnemonic string, to Type, values []Vec, shift int) []Vec {
	return Each(len(values)/2, func(i int) Vec {
		v := s.NEONVec(to, mnemonic, values[2*i], Imm(shift))
		s.NEON(mnemonic+"2", v, values[2*i+1], Imm(shift))
		return v
	})
}
