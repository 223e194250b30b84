package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

// These add the two samples that share a weight before they multiply. Their weights run
// from the centre outwards, and taps is the radius.
func init() {
	register(
		Routine{Name: "symmetricAcross", Params: slideParams, Floats: onlyFloat32, Emit: symmetricAcross},
		Routine{Name: "symmetricDown", Params: "centre *[]float32, weights *float32, taps int, monitor *float32, " + sinkParams, Emit: symmetricDown})
}

func symmetricAcross(m *Machine) {
	plain := m.Label("plain")
	form, hasOwn := shiftingForms[m.Target]
	var steps []int
	if hasOwn {
		steps = []int{4, 3, 1}
	}
	m.Switch(m.Arg("step"), steps, func(step int) {
		m.Switch(m.Arg("taps"), upTo(1, form.longestUnrolled), func(radius int) {
			eachSlideBlock(m, func(b slideBlock) { form.unrolled(b, radius, step) })
		}, func() {
			if form.looped == nil {
				m.Jump(plain)
				return
			}
			eachSlideBlock(m, func(b slideBlock) { form.looped(b, step) })
		})
	}, func() {
		m.Place(plain)
		eachSlideBlock(m, slideBlock.plainPairs)
	})
}

// centreTap starts the sums, and returns the centre's address twice.
func (b slideBlock) centreTap() (sums []Vec, left, right Int) {
	centre, weight := b.Plus(b.from, b.Times(b.taps, b.step)), weightAt(b.Machine, At(b.weights, 0))
	b.EachSource(F32, At(centre, 0), b.vectors, func(_ int, samples Source) { sums = append(sums, b.Mul(weight, samples)) })
	return sums, b.Int(centre), centre
}

func (b slideBlock) plainPairs() {
	sums, left, right := b.centreTap()
	together := vectorsPerLoad(b.Machine)
	b.Repeat(b.taps, func() {
		b.SetInt(left, b.Minus(left, b.step))
		b.Advance(right, b.step)
		b.Advance(b.weights, Imm(4))
		weight := weightAt(b.Machine, At(b.weights, 0))
		for first := 0; first < b.vectors; first += together {
			lefts := b.Loads(F32, At(left, first*b.Bytes), together)
			for i, other := range b.Sources(F32, At(right, first*b.Bytes), together) {
				b.MulAdd(sums[first+i], weight, b.Add(lefts[i], other))
			}
		}
	})
	b.Store(b.to, sums...)
}

// symmetricDown makes as many rows of a band at once as the registers allow.
func symmetricDown(m *Machine) {
	const vectors = 2
	rows := m.Target.Registers / 8
	for first := 0; first < bandRows; first += rows {
		eachColumnBlock(m, vectors, func(x Int) {
			centre := m.Plus(m.Arg("centre"), Imm(first*SliceBytes))
			sums := sumOutwards(m, centre, rows, func(table Int, row int) []Vec {
				return m.Loads(F32, sampleOfRow(m, table, Imm(row), x), vectors)
			})
			serveMonitor(m, x, first, sums)
			sink(m, x, first, sums...)
		})
	}
}

// sumOutwards loads one row above and one below at each step, over the ones that no output
// needs any more.
func sumOutwards(m *Machine, centre Int, rows int, load func(table Int, row int) []Vec) (sums [][]Vec) {
	up, down, weights, taps := m.Int(centre), m.Int(centre), m.Arg("weights"), m.Arg("taps")
	var above, below [][]Vec
	weight := weightAt(m, At(weights, 0))
	for r := range rows {
		samples := load(up, r)
		sums = append(sums, Each(len(samples), func(i int) Vec { return m.Mul(weight, samples[i]) }))
		above = append(above, samples)
		below = append(below, Each(len(samples), func(i int) Vec { return m.Copy(samples[i]) }))
	}
	replace := func(held, loaded []Vec) {
		for i, v := range loaded {
			m.Set(held[i], v)
		}
	}
	top, done := m.Label("outwards"), m.Label("done")
	m.Place(top)
	for t := 1; t <= rows; t++ {
		replace(above[rows-t], load(up, -t))
		replace(below[t-1], load(down, rows-1+t))
		weight := weightAt(m, At(weights, 4*t))
		for r := range rows {
			for i, sum := range sums[r] {
				m.MulAdd(sum, weight, m.Add(above[(r+rows-t)%rows][i], below[(r+t)%rows][i]))
			}
		}
		m.CountDown(taps, Equal, done)
	}
	m.Advance(up, Imm(-rows*SliceBytes))
	m.Advance(down, Imm(rows*SliceBytes))
	m.Advance(weights, Imm(4*rows))
	m.Jump(top)
	m.Place(done)
	return sums
}
