package matrix

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const separators = " \t,;"

// split cuts a line at the strongest separator in it, and keeps the empty cells before the
// last full one.
func split(s string) []string {
	s = strings.TrimRight(s, separators)
	for _, separator := range ";,\t" {
		var cells []string
		inQuotes, start := false, 0
		for i, r := range s + string(separator) {
			if inQuotes = inQuotes != (r == '"'); r == separator && (!inQuotes || i == len(s)) {
				cells, start = append(cells, strings.Trim(s[start:i], " \t\"")), i+1
			}
		}
		spaced := separator == '\t' && slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, " ") })
		if len(cells) > 1 && !spaced {
			for len(cells) > 1 && cells[len(cells)-1] == "" {
				cells = cells[:len(cells)-1]
			}
			return cells
		}
	}
	return strings.Fields(strings.ReplaceAll(s, `"`, ""))
}

// parse reads lines in which a comma always separates.
func parse(lines []line) ([][]float64, error) {
	if len(lines) == 0 {
		return nil, errEmpty
	}
	// Columns at the left that are empty in every row are only a margin.
	cells, margin := make([][]string, len(lines)), math.MaxInt
	for i, l := range lines {
		cells[i] = split(l.text)
		margin = min(margin, max(slices.IndexFunc(cells[i], func(cell string) bool { return cell != "" }), 0))
	}
	rows := make([][]float64, len(lines))
	for i, l := range lines {
		for _, cell := range cells[i][margin:] {
			value, err := number(cell)
			if err != nil {
				return nil, l.errorf(err.Error())
			}
			rows[i] = append(rows[i], value)
		}
		if len(rows[i]) == 0 {
			return nil, l.errorf("the row is empty")
		}
		if len(rows[i]) != len(rows[0]) {
			return nil, l.errorf(fmt.Sprintf("the row has %d numbers, but that on line %d has %d", len(rows[i]), lines[0].number, len(rows[0])))
		}
	}
	return rows, nil
}

// fraction reads a number, or one divided by another. It need not be finite.
func fraction(cell string) (value float64, ok bool) {
	above, below, divided := strings.Cut(cell, "/")
	value, err := strconv.ParseFloat(above, 64)
	if ok = !errors.Is(err, strconv.ErrSyntax); !ok || !divided {
		return value, ok
	}
	divisor, err := strconv.ParseFloat(below, 64)
	return value / divisor, err == nil && !math.IsInf(divisor, 0)
}

func looksNumeric(cell string) bool {
	_, ok := fraction(cell)
	return ok || failedCell.MatchString(cell)
}

func number(cell string) (float64, error) {
	switch value, ok := fraction(cell); {
	case cell == "":
		return 0, errors.New("a cell is empty: write 0 for no weight")
	case groupedNumber.MatchString(cell):
		return 0, errors.New(quoted(cell) + thousandsAdvice)
	case !ok:
		return 0, fmt.Errorf("%s is not a number", quoted(cell))
	case !(math.Abs(value) <= math.MaxFloat32):
		return 0, fmt.Errorf("%s is not finite, or is too large", quoted(cell))
	default:
		return value, nil
	}
}
