package guided

import (
	"github.com/imfilter/imfilter/internal/raster"
)

// problem says what is fitted.
type problem struct {
	source, guide raster.Meaning
	// ownGuide says that the guide is the source.
	ownGuide bool
	// weighted says that some pixels may count for less than others.
	weighted bool
	// holes says that a NaN of the source is a missing sample, and guideHoles the same of the guide.
	holes, guideHoles bool
	epsilon           float64
}

// model says which channel of the moments and of the coefficients is what.
type model struct {
	problem
	fits []fit
	// moments and coefficients are the numbers of their channels.
	moments, coefficients int
}

// fit is for the source's channels that have the same weights. Its fields list channels, of the moments
// and then of the coefficients.
type fit struct {
	colours, guides []int
	// standsIn says that the fit serves only where an earlier one gives NaN.
	standsIn bool

	weight                 int
	guideMeans, means      []int
	guideProducts, crossed [][]int // by the guide's channel, and then by the guide's or the colour
	firstMoment, endMoment int

	present       int
	slopes        [][]int
	intercepts    []int
	typicalGuides []int // the means of a source that is its own guide, which stand for its holes
}

// counter hands out channels.
type counter int

func (c *counter) next() int {
	*c++
	return int(*c) - 1
}

func (c *counter) list(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = c.next()
	}
	return list
}

// table has the same channel on both sides of the diagonal if it is symmetric.
func (c *counter) table(rows, columns int, symmetric bool) [][]int {
	table := make([][]int, rows)
	for i := range table {
		for j := range columns {
			if symmetric && j < i {
				table[i] = append(table[i], table[j][i])
			} else {
				table[i] = append(table[i], c.next())
			}
		}
	}
	return table
}

// arrange fits all colours together, unless they may have holes in different places. Then each has a fit of
// its own. For a source that is its own guide, those stand in at the pixels that lack a colour.
func (p problem) arrange() *model {
	m := &model{problem: p}
	var moments, coefficients counter
	add := func(f fit, fills bool) {
		m.arrangeMoments(&f, &moments)
		m.arrangeCoefficients(&f, &coefficients, fills)
		m.fits = append(m.fits, f)
	}
	colours, guides := new(counter).list(p.source.Colours()), new(counter).list(p.guide.Colours())
	together := !p.holes || p.ownGuide && len(colours) > 1
	if together {
		add(fit{colours: colours, guides: guides}, false)
	}
	for c := 0; c < len(colours) && p.holes; c++ {
		f := fit{colours: colours[c : c+1], guides: guides, standsIn: together}
		if p.ownGuide {
			f.guides = f.colours
		}
		add(f, p.ownGuide)
	}
	m.moments, m.coefficients = int(moments), int(coefficients)
	return m
}

func (m *model) arrangeMoments(f *fit, c *counter) {
	guides := len(f.guides)
	f.firstMoment = int(*c)
	f.guideMeans, f.guideProducts = c.list(guides), c.table(guides, guides, true)
	f.means, f.crossed = f.guideMeans, f.guideProducts
	if !m.ownGuide {
		f.means, f.crossed = c.list(len(f.colours)), c.table(guides, len(f.colours), false)
	}
	f.endMoment = int(*c)
	if m.weighted {
		f.weight = c.next()
	}
}

func (m *model) arrangeCoefficients(f *fit, c *counter, fills bool) {
	guides := len(f.guides)
	f.slopes, f.intercepts = c.table(guides, len(f.colours), m.ownGuide), c.list(len(f.colours))
	if fills {
		f.typicalGuides = c.list(guides)
	}
	if m.weighted {
		f.present = c.next()
	}
}
