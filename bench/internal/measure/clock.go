package measure

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// Timed turns a function into one that returns its time in milliseconds.
func Timed(run func()) func() float64 {
	return func() float64 {
		start := time.Now()
		run()
		return float64(time.Since(start)) / float64(time.Millisecond)
	}
}

// Race gives each contender's best time. They take turns, so that a busy moment hits all
// alike. In its turn each runs for a while, since the first run finds the caches cold.
// One that has used up its budget sits out.
func Race(contenders ...func() float64) (best []float64) {
	const rounds, turn, budget = 12, 25, 2000 // ms
	best = slices.Repeat([]float64{math.Inf(1)}, len(contenders))
	spent := make([]float64, len(contenders))
	for range rounds {
		for i, run := range contenders {
			for end := min(spent[i]+turn, budget); spent[i] < end; {
				ms := run()
				best[i], spent[i] = min(best[i], ms), spent[i]+ms
			}
		}
	}
	return best
}

// Figure is a number with three significant digits, or all that it has before the point.
func Figure(v float64) string {
	if math.Abs(v) >= 100 {
		return fmt.Sprintf("%.0f", v)
	}
	return fmt.Sprintf("%.3g", v)
}

// Table starts a Markdown table under a heading.
func Table(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	Row(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

// Row prints a row of a Table.
func Row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
