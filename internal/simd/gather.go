package simd

import "math"

// Reduction is how a Gather combines samples.
type Reduction int

// The reductions. Max and Min pass over NaN.
const (
	Sum Reduction = iota // Σ weight · Σ samples
	Max                  // max(weight + max samples)
	Min                  // min(weight + min samples)
)

// Neutral is the weight that changes nothing. A step of one such group does not apply it.
func (r Reduction) Neutral() float64 {
	if r == Sum {
		return 1
	}
	return 0
}

// Group is links that share a weight.
type Group struct {
	Weight float64 // rounded to the type of the rows
	Links  []Link
}

// Step reduces groups into one row of the table, where later steps may read it.
type Step struct {
	Row   int32
	Extra int32 // pixels to make beyond the common length
	// Fetch, if not 0, is an entry of the table that the step prefetches while it computes.
	// That row may have any length.
	Fetch  int32
	Groups []Group
}

// Gather is a compiled list of steps.
type Gather struct {
	reduction     Reduction
	steps         []Step
	parts         []gatherPart
	rows, columns int
	lastFetch     int
}

// gatherPart is the steps of one call of assembly, which must be short.
type gatherPart struct {
	code  []int32 // per step: row, extra, fetch, groups or plainStep; per group: links, weight in 32 and in 64 bits; per link: row, column
	steps []Step
}

const (
	plainStep   = -1
	longestCode = 1 << 13
	mostExtra   = 1 << 22
)

func (g *Gather) plain(step Step) bool {
	return len(step.Groups) == 1 && step.Groups[0].Weight == g.reduction.Neutral()
}

// Operations counts the arithmetic for a sample, with a comparison as an addition.
func (g *Gather) Operations() (additions, multiplications int) {
	for _, step := range g.steps {
		additions -= min(len(step.Groups), 1)
		for _, group := range step.Groups {
			additions += len(group.Links)
		}
		switch {
		case g.plain(step):
		case g.reduction == Sum:
			multiplications += len(step.Groups)
		default:
			additions += len(step.Groups)
		}
	}
	return additions, multiplications
}

// NewGather compiles the steps, and keeps them.
func NewGather(reduction Reduction, steps []Step) *Gather {
	require(len(steps) > 0, "no steps")
	g := &Gather{reduction: reduction, steps: steps}
	touch := func(row, column int32) {
		require(row >= 0 && column >= 0, "negative link")
		g.rows, g.columns = max(g.rows, int(row)+1), max(g.columns, int(column))
	}
	extra := 0.0 // pixels that the latest part reads beyond the common length
	for i, step := range steps {
		touch(step.Row, step.Extra)
		require(step.Fetch >= 0, "negative link")
		g.lastFetch = max(g.lastFetch, int(step.Fetch))
		if len(g.parts) == 0 || len(g.parts[len(g.parts)-1].code) > longestCode || extra > mostExtra {
			g.parts, extra = append(g.parts, gatherPart{}), 0
		}
		part, groups := &g.parts[len(g.parts)-1], int32(len(step.Groups))
		if g.plain(step) {
			groups = plainStep
		}
		part.code = append(part.code, step.Row, step.Extra, step.Fetch, groups)
		part.steps = steps[i-len(part.steps) : i+1]
		for _, group := range step.Groups {
			require(len(group.Links) > 0, "empty group")
			extra += float64(len(group.Links)) * float64(step.Extra)
			single, double := math.Float32bits(float32(group.Weight)), math.Float64bits(group.Weight)
			part.code = append(part.code, int32(len(group.Links)), int32(single), int32(double), int32(double>>32))
			for _, link := range group.Links {
				touch(link.Row, link.Column)
				touch(link.Row, link.Column+step.Extra)
				part.code = append(part.code, link.Row, link.Column)
			}
		}
	}
	return g
}

// Apply runs the steps for n floats. Every row needs room for n floats, the furthest
// column read, and a Block. A step may read its own row at column 0.
func (g *Gather) Apply(rows [][]float32, n, channels int) { ApplyGather(g, nil, rows, n, channels) }

// ApplyGather is Apply for rows of either type. It asks the stopper, which may be nil, between the
// parts of a long program.
func ApplyGather[T Float](g *Gather, stopper Stopper, rows [][]T, n, channels int) {
	require(n > 0 && channels > 0 && g.lastFetch < len(rows), "nothing to gather")
	requireRows(rows[:g.rows:len(rows)], n+g.columns*channels+Block)
	for i := range g.parts {
		if len(g.parts) > 1 && stopped(stopper) {
			return
		}
		part := &g.parts[i]
		done := gatherVector(g, part, rows, n, channels)
		if done {
			continue
		}
		for _, step := range part.steps {
			gatherStepGo(g, step, rows, n+int(step.Extra)*channels, channels)
		}
	}
}

func gatherVector[T Float](g *Gather, part *gatherPart, rows [][]T, n, channels int) bool {
	switch g.reduction {
	case Sum:
		return gatherSumVector(&rows[0], &part.code[0], len(part.steps), n, channels)
	case Max:
		return gatherMaxVector(&rows[0], &part.code[0], len(part.steps), n, channels)
	}
	return gatherMinVector(&rows[0], &part.code[0], len(part.steps), n, channels)
}

func gatherStepGo[T Float](g *Gather, step Step, rows [][]T, n, channels int) {
	for x := 0; x < n; x += 8 {
		if g.reduction == Sum {
			*(*[8]T)(rows[step.Row][x:]) = sumGroups(step.Groups, rows, x, channels)
		} else {
			*(*[8]T)(rows[step.Row][x:]) = extremeOfGroups(step.Groups, rows, x, channels, g.reduction == Min)
		}
	}
}

func linkedOctet[T Float](l Link, rows [][]T, x, channels int) *[8]T {
	x += int(l.Column) * channels
	return (*[8]T)(rows[l.Row][x : x+8])
}

func sumGroups[T Float](groups []Group, rows [][]T, x, channels int) (t [8]T) {
	for _, group := range groups {
		var s0, s1, s2, s3, s4, s5, s6, s7 T
		for _, link := range group.Links {
			v := linkedOctet(link, rows, x, channels)
			s0, s1, s2, s3, s4, s5, s6, s7 = s0+v[0], s1+v[1], s2+v[2], s3+v[3], s4+v[4], s5+v[5], s6+v[6], s7+v[7]
		}
		w := T(group.Weight)
		t[0], t[1], t[2], t[3] = t[0]+w*s0, t[1]+w*s1, t[2]+w*s2, t[3]+w*s3
		t[4], t[5], t[6], t[7] = t[4]+w*s4, t[5]+w*s5, t[6]+w*s6, t[7]+w*s7
	}
	return t
}

func extremeOfGroups[T Float](groups []Group, rows [][]T, x, channels int, smallest bool) (best [8]T) {
	sign := T(1)
	if smallest {
		sign = -1
	}
	for i := range best {
		best[i] = sign * T(math.Inf(-1))
	}
	for _, group := range groups {
		for _, link := range group.Links {
			for i, v := range linkedOctet(link, rows, x, channels) {
				v += T(group.Weight)
				if sign*v > sign*best[i] {
					best[i] = v
				}
			}
		}
	}
	return best
}
