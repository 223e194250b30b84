package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const runs, steps = "runs *int32, lastRun *int32, ", "rowBytes int, columnStep int, "
	const params = runs + "weights *float32, " + steps + "monitor *float32, " + sinkParams
	register(
		Routine{Name: "stencil", Params: "src *[]float32, " + params, Emit: widening{float32Format, false}.stencil},
		Routine{Name: "stencilUint8", Params: "src *[]byte, " + params, Emit: widening{uint8Format, false}.stencil},
		Routine{Name: "stencilPremultiply", Params: "src *[]byte, " + params, Emit: widening{uint8Format, true}.stencil},
		Routine{
			Name: "stencilToRows", Params: "src *[]T, " + runs + "weights *T, " + steps + "dst *[]T, n int, mode int",
			Floats: []Type{F64}, Emit: widening{float64Format, false}.stencil,
		})
}

// A run of simd.Stencil is four int32s.
const (
	runRow = 4 * iota
	runColumn
	runLength
	runAbreast
	runBytes
)

// stencil keeps a few vectors of four output rows in registers, so that a vector loaded
// from a vertical run of taps feeds up to four multiplications.
func (w widening) stencil(m *Machine) {
	vectors := m.Target.Registers / 8
	load := w.loader(m)
	eachColumnBlock(m, vectors, func(x Int) {
		sums := Each(bandRows, func(int) []Vec { return m.Zeros(m.Float, vectors) })
		run, weights, top := m.Arg("runs"), m.Arg("weights"), m.Label("run")
		m.Place(top)
		r := tapRun{Machine: m, sums: sums, run: run, weights: weights, length: m.LoadInt(I32, At(run, runLength))}
		r.row = m.Address(Indexed(m.Arg("src"), m.Times(m.LoadInt(I32, At(run, runRow)), Imm(SliceBytes/8)), 8))
		r.rowStep = m.Arg("rowBytes")
		r.column = m.Plus(m.Times(m.LoadInt(I32, At(run, runColumn)), m.Arg("columnStep")), x)
		r.nextRow = func() []Vec {
			from := Indexed(r.nextStart(), r.column, w.stored.Size())
			if w.stored == U8 {
				m.Prefetch(from.Offset(2*cacheLine), 2) // there are too many rows for the hardware to follow
			}
			return load(from, vectors)
		}
		if m.Target == NEON || w.stored != m.Float {
			r.addByLoop()
		} else {
			m.Switch(r.length, []int{3, 5, 7, 1, 9, 11}, r.addAbreast, r.addInPieces)
		}
		m.Advance(run, Imm(runBytes))
		m.JumpIf(run, AtMost, m.Arg("lastRun"), top)
		if w.stored != F32 {
			sinkRows(m, m.Arg("mode"), x, 0, sums)
		} else {
			serveMonitor(m, x, 0, sums)
			sink(m, x, 0, sums...)
		}
	})
}

// ramp is the number of rows at each end of a run in which not every output takes part.
const ramp = bandRows - 1

// tapRun is a run of taps to add to a band of sums. That moves weights past it.
type tapRun struct {
	*Machine
	sums                 [][]Vec
	run, length, weights Int
	// row is an entry of the table, and rowStep the bytes to the next. column counts samples.
	row, rowStep, column Int
	nextRow              func() []Vec
}

// nextStart is the address of the next row's first sample.
func (r tapRun) nextStart() Int {
	start := r.Row(r.row, Imm(0))
	r.Advance(r.row, r.rowStep)
	return start
}

// addAbreast adds all the runs that are abreast, and leaves run at the last. It finds their
// rows once, which for short runs would take as long as the sums. Tall ones have more rows than
// there are registers, and walk the table again.
func (r tapRun) addAbreast(taps int) {
	const mostHeld = 8
	var starts []Int
	if taps+ramp <= mostHeld {
		starts = Each(taps+ramp-1, func(int) Int { return r.nextStart() })
		starts = append(starts, r.Row(r.row, Imm(0)))
	}
	top := r.Label("abreast")
	r.Place(top)
	next := func() Int {
		start := starts[0]
		starts = starts[1:]
		return start
	}
	if starts == nil {
		r.row = r.Int(r.row)
		next = r.nextStart
	}
	r.nextRow = func() []Vec {
		return r.Loads(r.Float, Indexed(next(), r.column, r.Float.Size()), len(r.sums[0]))
	}
	r.addUnrolled(taps)
	r.Advance(r.run, Imm(runBytes))
	r.Advance(r.column, r.Arg("columnStep")) // no register is left to hold it
	r.JumpIf(r.LoadInt(I32, At(r.run, runAbreast-runBytes)), NotEqual, Imm(0), top)
	r.Advance(r.run, Imm(-runBytes))
}

// addRows adds the source rows first to last of so many taps to the outputs that they touch.
// It loads each weight once.
func (r tapRun) addRows(first, last, taps int) {
	load, held := r.Weights(At(r.weights, 0), taps), map[int]Vec{}
	for t := first; t <= last; t++ {
		samples := r.nextRow()
		for out := max(0, t-taps+1); out <= min(t, bandRows-1); out++ {
			factor, known := held[t-out]
			if !known {
				factor = load(t - out)
				held[t-out] = factor
			}
			for i, sum := range r.sums[out] {
				r.MulAdd(sum, factor, samples[i])
			}
		}
	}
}

func (r tapRun) passWeights(count int) { r.Advance(r.weights, Imm(count*r.Float.Size())) }

func (r tapRun) addUnrolled(taps int) {
	r.addRows(0, taps+ramp-1, taps)
	r.passWeights(taps)
}

// addInPieces unrolls all. On x86 a loop loads each weight four times, which costs more than
// stepping back to load the ramp's rows of floats again.
func (r tapRun) addInPieces() {
	const piece, longest = 6, 8
	r.While(r.length, Greater, Imm(longest), func() {
		r.addUnrolled(piece)
		r.Advance(r.length, Imm(-piece))
		r.SetInt(r.row, r.Minus(r.row, r.Times(r.rowStep, Imm(ramp))))
	})
	r.Switch(r.length, []int{7, 5, 3, 2, 4, 6, longest}, r.addUnrolled, nil)
}

// addByLoop loads each row once.
func (r tapRun) addByLoop() {
	looped := func() {
		r.addRows(0, ramp-1, ramp)
		r.RepeatAny(r.Plus(r.length, Imm(-ramp)), func() {
			r.addRows(ramp, ramp, bandRows)
			r.passWeights(1)
		})
		r.addRows(ramp, 2*ramp-1, ramp)
		r.passWeights(ramp)
	}
	// NEON can hold all the weights of a run, so the usual heights of kernels need no loop.
	var usual []int
	if r.Target == NEON {
		usual = []int{7, 5, 3}
	}
	r.Switch(r.length, usual, r.addUnrolled, func() {
		r.IfElse(r.length, AtLeast, Imm(ramp), looped, func() { r.Switch(r.length, upTo(1, ramp-1), r.addUnrolled, nil) })
	})
}
