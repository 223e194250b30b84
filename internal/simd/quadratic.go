package simd

import "math"

// Quadratic is a compiled polynomial of several inputs, in nested form:
//
//	y = Σ x[i]·(linear[i] + Σ lower[i][j]·x[j]), over j ≤ i
type Quadratic struct {
	inputs int
	rows   []quadraticRow
	code   []int32           // sparse; per row: input, linear, terms; per term: input, weight
	panels map[int][]float32 // dense; the weights in the order that each panel size needs
}

type quadraticRow struct {
	input  int
	linear float32
	terms  []quadraticTerm
}

type quadraticTerm struct {
	input  int
	weight float32
}

// NewSparseQuadratic loads an input for each weight, and leaves out those that are zero.
func NewSparseQuadratic(linear []float32, lower [][]float32) *Quadratic {
	q := newQuadratic(linear, lower, false)
	for _, row := range q.rows {
		q.code = append(q.code, int32(row.input), int32(math.Float32bits(row.linear)), int32(len(row.terms)))
		for _, term := range row.terms {
			q.code = append(q.code, int32(term.input), int32(math.Float32bits(term.weight)))
		}
	}
	q.code = append(q.code, -1)
	return q
}

// panelSize is the number of inputs that assembly holds in registers.
func panelSize(l Level) int {
	if l == AVX512 || l == NEON {
		return 9
	}
	return 5
}

// NewDenseQuadratic holds a panel of inputs in registers, and runs all later ones past it.
func NewDenseQuadratic(linear []float32, lower [][]float32) *Quadratic {
	q := newQuadratic(linear, lower, true)
	q.panels = map[int][]float32{}
	for _, size := range []int{panelSize(AVX2), panelSize(AVX512)} {
		var weights []float32
		for start := 0; start < q.inputs; start += size {
			for i := start; i < q.inputs; i++ {
				if i < start+size {
					weights = append(weights, linear[i])
				}
				weights = append(weights, lower[i][start:min(start+size, i+1)]...)
			}
		}
		q.panels[size] = weights
	}
	return q
}

func newQuadratic(linear []float32, lower [][]float32, dense bool) *Quadratic {
	require(len(linear) > 0 && len(lower) == len(linear), "no inputs")
	q := &Quadratic{inputs: len(linear)}
	for i, weights := range lower {
		require(len(weights) == i+1, "not a triangle")
		row := quadraticRow{input: i, linear: linear[i]}
		for j, w := range weights {
			if w != 0 || dense {
				row.terms = append(row.terms, quadraticTerm{j, w})
			}
		}
		if row.linear != 0 || row.terms != nil {
			q.rows = append(q.rows, row)
		}
	}
	return q
}

// Operations counts the arithmetic for a sample.
func (q *Quadratic) Operations() (additions, multiplications int) {
	for _, row := range q.rows {
		multiplications += 1 + len(row.terms)
	}
	additions = max(multiplications-1, 0)
	if q.panels != nil && level != Go {
		for i := range q.inputs { // an input multiplies a sum of its own for each earlier panel
			multiplications += i / panelSize(level)
		}
	}
	return additions, multiplications
}

// Apply makes a Band of n samples. src has the inputs of one output row after another's.
func (q *Quadratic) Apply(dst *Sink, src [][]float32, n int) {
	mode := dst.prepare(n)
	stride, weights := dst.Samples.Stride, q.panels[panelSize(level)]
	requireRows(src[:Band*q.inputs:len(src)], RoundUp(n, Block))
	for r, row := range dst.Rows {
		inputs, samples := src[r*q.inputs:], dst.row(r, mode)
		var done bool
		if weights != nil {
			done = denseQuadraticVector(&inputs[0], q.inputs, &weights[0], &dst.Rows[r], samples, stride, ahead(stride), width(n, mode), mode)
		} else {
			done = sparseQuadraticVector(&inputs[0], &q.code[0], &dst.Rows[r], samples, stride, ahead(stride), width(n, mode), mode)
		}
		if !done {
			mode = writeRows
			q.applyGo(row[:RoundUp(n, Block)], inputs)
		}
	}
	dst.finish(n, mode)
}

func (q *Quadratic) applyGo(dst []float32, inputs [][]float32) {
	clear(dst)
	for _, row := range q.rows {
		for x := 0; x+8 <= len(dst); x += 8 {
			l := row.linear
			s0, s1, s2, s3, s4, s5, s6, s7 := l, l, l, l, l, l, l, l
			for _, term := range row.terms {
				w, v := term.weight, (*octet)(inputs[term.input][x:x+8])
				s0, s1, s2, s3 = s0+w*v[0], s1+w*v[1], s2+w*v[2], s3+w*v[3]
				s4, s5, s6, s7 = s4+w*v[4], s5+w*v[5], s6+w*v[6], s7+w*v[7]
			}
			v, d := (*octet)(inputs[row.input][x:x+8]), (*octet)(dst[x:x+8])
			d[0], d[1], d[2], d[3] = d[0]+s0*v[0], d[1]+s1*v[1], d[2]+s2*v[2], d[3]+s3*v[3]
			d[4], d[5], d[6], d[7] = d[4]+s4*v[4], d[5]+s5*v[5], d[6]+s6*v[6], d[7]+s7*v[7]
		}
	}
}
