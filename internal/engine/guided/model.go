package guided

import (
	"github.com/imfilter/imfilter/internal/raster"
)

// problem says what is fitted.
type problem struct {
	source, guide raster.Meaning
	// own says that the guide is the source.
	own bool
	// weighted says that some pixels may count for less than others.
	weighted, holes bool
	epsilon         float64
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
	colours []int

	weight                 int
	guideMeans, means      []int
	guideProducts, crossed [][]int // by the guide's channel, and then by the guide's or the colour
	firstMoment, endMoment int

	present       int
	slopes        [][]int
	intercepts    []int
	typicalGuides []int // the means of the guide, which stand for its holes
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

// arrange gives each colour a fit of its own if it may have holes where the guide has none.
func (p problem) arrange() *model {
	m := &model{problem: p}
	var colours, moments, coefficients counter
	each := m.source.Colours()
	if m.holes && !m.own {
		each = 1
	}
	for int(colours) < m.source.Colours() {
		f := fit{colours: colours.list(each)}
		m.arrangeMoments(&f, &moments)
		m.arrangeCoefficients(&f, &coefficients)
		m.fits = append(m.fits, f)
	}
	m.moments, m.coefficients = int(moments), int(coefficients)
	return m
}

func (m *model) arrangeMoments(f *fit, c *counter) {
	guides := m.guide.Colours()
	f.firstMoment = int(*c)
	f.guideMeans, f.guideProducts = c.list(guides), c.table(guides, guides, true)
	f.means, f.crossed = f.guideMeans, f.guideProducts
	if !m.own {
		f.means, f.crossed = c.list(len(f.colours)), c.table(guides, len(f.colours), false)
	}
	f.endMoment = int(*c)
	if m.weighted {
		f.weight = c.next()
	}
}

func (m *model) arrangeCoefficients(f *fit, c *counter) {
	guides := m.guide.Colours()
	f.slopes, f.intercepts = c.table(guides, len(f.colours), m.own), c.list(len(f.colours))
	if m.holes {
		f.typicalGuides = c.list(guides)
	}
	if m.weighted {
		f.present = c.next()
	}
}
