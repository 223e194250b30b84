package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/bench/compare/cases"
)

func compareSpeed(out io.Writer, s settings, a, b *program) error {
	var races []*race
	for _, name := range cases.Names(s.widths) {
		group := path.Base(name)
		if group != "64x64" && !slices.Contains(s.widths, group) {
			group = "odd shapes"
		}
		races = append(races, &race{group, contender{program: a, name: name}, contender{program: b, name: name}})
	}
	return report(out, s, races, a.version, b.version)
}

// compareWidths looks for cache aliasing: rows that are a power of two apart share cache sets.
func compareWidths(out io.Writer, s settings, p *program) error {
	var races []*race
	for _, widths := range [][2]string{{"2000", "2048"}, {"4048", "4096"}} {
		for _, name := range cases.SmallFilters() {
			a := contender{program: p, name: name + "/" + widths[0]}
			b := contender{program: p, name: name + "/" + widths[1]}
			races = append(races, &race{widths[1], a, b})
		}
	}
	return report(out, s, races, "48 less", "this width")
}

// report runs the races that -run selects, and prints them and their summary.
func report(out io.Writer, s settings, races []*race, titleA, titleB string) error {
	races = slices.DeleteFunc(races, func(r *race) bool { return !s.run.MatchString(r.b.name) })
	if len(races) == 0 {
		return errNoCase
	}
	if err := runAll(s, races); err != nil {
		return err
	}
	heading := fmt.Sprintf("%-40s %10s %10s %6s\n", "ns a pixel", titleA, titleB, "ratio")
	_, err := io.WriteString(out, heading+table(races)+means(races)+worst(races)+noise(races))
	return err
}

func table(races []*race) string {
	var lines []string
	for _, r := range races {
		lines = append(lines, fmt.Sprintf("%-40s %10.3f %10.3f %6.2f\n", r.b.name, r.a.best(), r.b.best(), r.ratio()))
	}
	return strings.Join(lines, "")
}

func means(races []*race) string {
	text := fmt.Sprintf("\ngeometric mean of %d ratios: %.3f\n", len(races), geometricMean(races))
	groups := map[string][]*race{}
	for _, r := range races {
		groups[r.group] = append(groups[r.group], r)
	}
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		text += fmt.Sprintf("  %-12s %.3f\n", group, geometricMean(groups[group]))
	}
	return text
}

func geometricMean(races []*race) float64 {
	sum := 0.0
	for _, r := range races {
		sum += math.Log(r.ratio())
	}
	return math.Exp(sum / float64(len(races)))
}

func worst(races []*race) string {
	sorted := slices.SortedFunc(slices.Values(races), func(x, y *race) int { return cmp.Compare(y.ratio(), x.ratio()) })
	return "\nworst:\n" + table(sorted[:min(len(sorted), 12)])
}

func noise(races []*race) string {
	var all []float64
	for _, r := range races {
		all = append(all, 100*r.a.noise(), 100*r.b.noise())
	}
	slices.Sort(all)
	return fmt.Sprintf("\nnoise: a time differs from its own repeat by %.1f%% in the median, and by over %.1f%% in a tenth of the cases\n",
		all[len(all)/2], all[len(all)*9/10])
}
