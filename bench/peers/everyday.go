package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/imfilter/imfilter/bench/internal/measure"
)

const (
	everydayTitle = "Everyday"
	// everydayNoise is in 8-bit levels.
	everydayNoise = 2
	// everydayTarget is the lead to keep in every cell.
	everydayTarget = 1.1
)

var everydayKinds = []measure.Kind{measure.Gray, measure.RGB, measure.RGBA, measure.Uint16, measure.Float, measure.Double}

// everydayFilters are the rows of the table.
var everydayFilters = []struct {
	name string
	on   func(measure.Kind) *trial
}{
	{"blur, σ 1", func(kind measure.Kind) *trial { return blurs([]measure.Kind{kind}, 1)[0] }},
	{"blur, σ 3", func(kind measure.Kind) *trial { return blurs([]measure.Kind{kind}, 3)[0] }},
	{"dense 3×3", func(kind measure.Kind) *trial { return dense(kind, 3) }},
	{"box 5", func(kind measure.Kind) *trial { return boxOf(kind, 5) }},
	{"box 31", func(kind measure.Kind) *trial { return boxOf(kind, 31) }},
	{"dilation 3×3", func(kind measure.Kind) *trial { return dilation(kind, 3) }},
	{"dilation, disk of radius 7", func(kind measure.Kind) *trial { return diskDilation(kind, 7) }},
	{"opening 5×5", func(kind measure.Kind) *trial { return openingOf(kind, 5) }},
	{"median 3×3", func(kind measure.Kind) *trial { return medianOf(kind, 3, 3) }},
	{"median 5×5", func(kind measure.Kind) *trial { return medianOf(kind, 5, 5) }},
	{"median 9×9", func(kind measure.Kind) *trial { return medianOf(kind, 9, 9) }},
	{"median 21×21", func(kind measure.Kind) *trial { return medianOf(kind, 21, 21) }},
}

func everydayName(filter string, kind measure.Kind) string { return fmt.Sprint(filter, "/", kind) }

// everyday is each everyday filter on each type.
func everyday(width int) table {
	t := table{title: everydayTitle, peers: "OpenCV"}
	for _, filter := range everydayFilters {
		for _, kind := range everydayKinds {
			c := filter.on(kind).aim(everydayTarget)
			c.name, c.shape = everydayName(filter.name, kind), []int{1080, width}
			t.trials = append(t.trials, c)
		}
	}
	return t
}

// ratio is a figure of the table, with the name of its cell.
type ratio struct {
	name  string
	value float64
}

// cell has the least times that a case has had, in milliseconds. They are infinite where it has had none.
type cell struct{ own, fastestPeer, softAlpha float64 }

// timeCells goes through the table several times, since a busy spell of the machine outlasts a race.
func (t table) timeCells(peers []peer) map[string]cell {
	const passes = 3
	pictures := map[measure.Kind]*measure.Picture{}
	for _, kind := range append(slices.Clone(everydayKinds), measure.Translucent) {
		pictures[kind] = measure.NewNoisyPicture(kind, everydayNoise, t.trials[0].shape...)
	}
	cells, never := map[string]cell{}, math.Inf(1)
	for pass := range passes {
		for _, c := range t.trials {
			least := cells[c.name]
			if pass == 0 {
				least = cell{never, never, never}
			}
			c.picture = pictures[c.kind]
			own, others := c.timeChecked(peers)
			least.own, least.fastestPeer = min(least.own, own), slices.Min(append(others, least.fastestPeer))
			if c.kind == measure.RGBA {
				least.softAlpha = min(least.softAlpha, measure.Race(measure.Timed(pictures[measure.Translucent].Run(c.filter, 0)))[0])
			}
			cells[c.name] = least
		}
	}
	return cells
}

// printLeads is print for the table Everyday.
func (t table) printLeads(peers []peer) {
	columns := []string{"lead (imfilter's ms)"}
	for _, kind := range everydayKinds {
		columns = append(columns, string(kind))
	}
	measure.Table(fmt.Sprint(t.title, " on ", t.trials[0].shape, ", against the fastest of ", peers[1:]), append(columns, "soft alpha / RGBA")...)
	cells := t.timeCells(peers)
	var leads, alphaCosts []ratio
	for _, filter := range everydayFilters {
		texts := make([]string, len(everydayKinds)+1)
		for i, kind := range everydayKinds {
			name := everydayName(filter.name, kind)
			c, timed := cells[name]
			if !timed {
				continue
			}
			texts[i] = fmt.Sprintf("(%s)", measure.Figure(c.own))
			if !math.IsInf(c.fastestPeer, 1) {
				leads = append(leads, ratio{name, c.fastestPeer / c.own})
				texts[i] = fmt.Sprintf("%.2f %s", c.fastestPeer/c.own, texts[i])
			}
			if kind == measure.RGBA {
				alphaCosts = append(alphaCosts, ratio{filter.name, c.softAlpha / c.own})
				texts[len(everydayKinds)] = fmt.Sprintf("%.2f", c.softAlpha/c.own)
			}
		}
		if slices.Max(texts) != "" {
			measure.Row(append([]string{filter.name}, texts...)...)
		}
	}
	summarize("leads", leads, slices.MinFunc)
	for _, lead := range leads {
		if lead.value < everydayTarget {
			fmt.Printf("Below the target of %v×: %s.\n", everydayTarget, lead.name)
		}
	}
	summarize("costs of soft alpha", alphaCosts, slices.MaxFunc)
}

// timeChecked is imfilter's time and that of each other peer that runs the case. It ends the
// program if one has not done the same work.
func (c *trial) timeChecked(peers []peer) (own float64, others []float64) {
	mostError := 2.0 // levels
	if c.Op == dilate || c.Op == opening || c.Op == median {
		mostError = 0
	}
	var runs []func() float64
	exact := c.exactWindow()
	for _, p := range peers {
		e := p.prepare(c)
		if e == nil {
			continue
		}
		e.run()
		if off := exact.distance(e.result()); !(off <= mostError) {
			log.Fatalf("%s: %v is off by %v levels", c.name, p, off)
		}
		runs = append(runs, e.run)
	}
	best := measure.Race(runs...)
	return best[0], best[1:]
}

func summarize(what string, ratios []ratio, worstOf func([]ratio, func(a, b ratio) int) ratio) {
	if len(ratios) == 0 {
		return
	}
	worst := worstOf(ratios, func(a, b ratio) int { return cmp.Compare(a.value, b.value) })
	values := make([]float64, len(ratios))
	for i, r := range ratios {
		values[i] = r.value
	}
	fmt.Printf("\nOf %d %s, the worst is %.2f× (%s), and the geometric mean %.2f×.\n", len(ratios), what, worst.value, worst.name, stat.GeometricMean(values, nil))
}
