package simd

// Efforts are the times that parts of the primitives take for each sample, in units of a
// Stencil's multiply-add. They only rank plans: BenchmarkPlanner in bench shows how well.
type Efforts struct {
	// Run is a Stencil's start of a run of taps.
	Run float64
	// Slid and Paired are a tap of Slide and of Symmetric.Across, PairedDown one of
	// Symmetric.Down, and Line is what any of them takes to start and store a row.
	Slid, Paired, PairedDown, Line float64
	// Link, Group and Step are the parts of a Gather.
	Link, Group, Step float64
	// Copy is the loading and storing of a Gather's rows. A Stencil has no such cost.
	Copy float64
	// Pass is a trip through memory.
	Pass float64
}

// Effort is for the level in use.
func Effort() Efforts {
	return [...]Efforts{
		Go:     {Run: 0, Slid: 1, Paired: 0.5, PairedDown: 0.5, Line: 0.5, Link: 0.8, Group: 0.8, Step: 2, Pass: 4},
		AVX:    {Run: 1, Slid: 1.2, Paired: 1, PairedDown: 0.8, Line: 3, Link: 1.3, Group: 2, Step: 3, Copy: 6, Pass: 15},
		AVX2:   {Run: 1.6, Slid: 1.2, Paired: 1, PairedDown: 0.8, Line: 5, Link: 1.8, Group: 2, Step: 3, Copy: 6, Pass: 15},
		AVX512: {Run: 2.2, Slid: 1.3, Paired: 1.2, PairedDown: 0.8, Line: 7, Link: 2, Group: 2, Step: 3, Copy: 6, Pass: 30},
		// Not timed: the inner loops' cycles in llvm-mca, between Neoverse N1 and V1, and counts of
		// instructions for Run, Line, Group and Step. Pass is AVX2's, for vectors of half the width.
		NEON: {Run: 1, Slid: 1.2, Paired: 1.2, PairedDown: 1, Line: 3, Link: 1.7, Group: 2, Step: 3, Pass: 8},
	}[level]
}

// Effort is that of Apply.
func (s *Stencil) Effort() float64 {
	runs := 0
	for _, part := range s.parts {
		runs += len(part.runs)
	}
	return float64(s.Taps()) + Effort().Run*float64(runs)
}

// Effort is that of Apply.
func (g *Gather) Effort() (sum float64) {
	e := Effort()
	sum = e.Copy
	for _, step := range g.steps {
		sum += e.Step
		for _, group := range step.Groups {
			sum += e.Group + e.Link*float64(len(group.Links))
		}
	}
	return sum
}

// Effort is that of Apply.
func (q *Quadratic) Effort() float64 {
	_, multiplications := q.Operations()
	if q.panels == nil {
		return Effort().Link * float64(multiplications)
	}
	return float64(multiplications + q.inputs)
}
