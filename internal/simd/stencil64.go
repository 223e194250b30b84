package simd

// Stencil64 is a Stencil for rows of float64.
type Stencil64 struct{ stencil[float64] }

// NewStencil64 is NewStencil for a weight at each link.
func NewStencil64(links []Link, weights []float64, rowStep int) *Stencil64 {
	require(len(links) == len(weights), "not a weight for each link")
	tap := func(i int) (Link, float64) { return links[i], weights[i] }
	return &Stencil64{compileStencil(len(links), tap, rowStep)}
}

// Apply makes a Band of n samples, rounded up to a Block, as Stencil.Apply does. It asks the
// stopper, which may be nil, between the parts of a long sum.
func (s *Stencil64) Apply(dst, src [][]float64, n, channels int, stopper Stopper) {
	require(len(dst) == Band && n > 0, "not a band")
	n = RoundUp(n, Block)
	requireRows(dst, n)
	requireRows(src[:s.Rows():len(src)], s.rowLength(n, channels))
	if len(s.parts) == 0 {
		clearRows(dst, n)
	}
	for i := range s.parts {
		if i > 0 && stopped(stopper) {
			return
		}
		part, mode := &s.parts[i], writeRows
		if i > 0 {
			mode = addToRows
		}
		done := stencilToRowsVector(&src[0], &part.runs[0].Row, part.lastRun(), &part.weights[0], s.rowStep*sliceBytes, channels, &dst[0], n, mode)
		if !done {
			s.applyPartGo(i, dst, src, n, channels)
		}
	}
}
