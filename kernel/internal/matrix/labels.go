package matrix

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// R and pandas write a header above a table and a name before each row. Both may be numbers.

var (
	printedHeader = regexp.MustCompile(`^(\s*\[,\d+\])+\s*$`)
	printedColumn = regexp.MustCompile(`\[,(\d+)\]`)
	printedRow    = regexp.MustCompile(`^\s*\[(\d+),\]`)
	numberedName  = regexp.MustCompile(`^[VX]\d+$`)
	quotedName    = regexp.MustCompile(`^\s*"(\d+)"[ \t,;]([^"]*)$`)
)

// respellPrinted turns the [,1] and [1,] that R prints into the names that it saves.
func respellPrinted(lines []line) {
	header := slices.IndexFunc(lines, func(l line) bool { return printedHeader.MatchString(l.text) })
	if header < 0 {
		return
	}
	lines[header].text = printedColumn.ReplaceAllString(lines[header].text, "V$1")
	for i := header + 1; i < len(lines); i++ {
		lines[i].text = printedRow.ReplaceAllString(lines[i].text, "$1")
	}
}

// counts reports whether the cells are prefix followed by from, from+1 and so on.
func counts(cells []string, prefix string, from int) bool {
	for i, cell := range cells {
		if cell != prefix+strconv.Itoa(from+i) {
			return false
		}
	}
	return len(cells) > 0
}

func areRowNumbers(cells []string) bool { return counts(cells, "", 0) || counts(cells, "", 1) }

func areColumnNumbers(cells []string) bool {
	return counts(cells, "", 0) || counts(cells, "V", 1) || counts(cells, "X", 1)
}

// cutNames takes the first cell off each line. A separator of " " is any white space.
func cutNames(lines []line, separator string) (names []string, rest []line) {
	for _, l := range lines {
		text := l.text
		if separator == " " {
			text = strings.TrimSpace(strings.ReplaceAll(text, "\t", " "))
		}
		name, others, _ := strings.Cut(text, separator)
		names = append(names, strings.Trim(name, " \t\""))
		rest = append(rest, line{l.number, others})
	}
	return names, rest
}

func separatorOf(l line) string {
	for _, separator := range []string{";", "\t", ","} {
		if strings.Contains(l.text, separator) {
			return separator
		}
	}
	return " "
}

// underHeader reads the lines below the first, if that is a header that shows them to begin
// with row names. Otherwise it returns nothing.
func underHeader(lines []line) ([][]float64, error) {
	header, columns := lines[0], split(lines[0].text)
	if len(lines) < 2 || len(columns) == 0 {
		return nil, nil
	}
	if slices.Contains(columns, "V1") && columns[0] != "" && strings.Contains(header.text, `""`) {
		return nil, header.errorf("the row names are not the first column: save the weights without them")
	}
	corner := columns[0]
	hasCorner := corner == "" || areColumnNumbers(columns[1:]) && !looksNumeric(corner) && !numberedName.MatchString(corner)
	allQuoted := strings.Count(header.text, `"`) == 2*len(columns)
	if hasCorner {
		columns = columns[1:]
	} else if !areColumnNumbers(columns) && !allQuoted {
		return nil, nil
	}
	names, rest := cutNames(lines[1:], separatorOf(header))
	if slices.Contains(names, "") {
		return nil, nil
	}
	rows, err := readRows(rest)
	sure := areRowNumbers(names) || !slices.ContainsFunc(names, looksNumeric)
	switch {
	case err != nil && sure && hasCorner && len(columns) > 1:
		return nil, err
	case err != nil:
		return nil, nil
	case len(rows[0]) != len(columns):
		if sure && hasCorner && areColumnNumbers(columns) {
			return nil, header.errorf(fmt.Sprintf("the header has %d columns, but a row has %d numbers after its name", len(columns), len(rows[0])))
		}
		return nil, nil
	case sure:
		return rows, nil
	case corner == "" && !slices.ContainsFunc(columns, func(cell string) bool { return !looksNumeric(cell) }):
		return nil, header.errorf("a cell is empty: write 0 for no weight, or if it is the corner of a header and an index, save without those")
	case hasCorner || len(columns) > 1:
		return nil, header.errorf("this seems to be a header, and the first column row names or an index: save the weights without them")
	}
	return nil, nil
}

// withoutQuotedNames leaves out row numbers that are in quotes while no weight is.
func withoutQuotedNames(lines []line) []line {
	var names []string
	var rest []line
	for _, l := range lines {
		match := quotedName.FindStringSubmatch(l.text)
		if match == nil {
			return lines
		}
		names = append(names, match[1])
		rest = append(rest, line{l.number, match[2]})
	}
	if !areRowNumbers(names) {
		return lines
	}
	return rest
}

// refuseBareLabels finds a numeric header or index that nothing but its counting gives away.
// It lets a square of whole numbers pass, such as the diagonal Sobel, which begins 0,1,2.
func refuseBareLabels(lines []line, rows [][]float64) error {
	height, width, separator := len(rows), len(rows[0]), separatorOf(lines[0])
	if height < 2 || width < 2 || len(lines) != height || isRamp(rows) {
		return nil
	}
	names, rest := cutNames(lines, separator)
	if separator != " " && counts(split(lines[0].text), "", 0) && (hasOneTooMany(height, width) || allHavePoints(lines[1:], separator)) {
		return lines[0].errorf("the row counts from 0, like the header that pandas writes: save with header=False, or if these are weights, write the first as 0.0")
	}
	if areRowNumbers(names) && (height > 2 && hasOneTooMany(width, height) || allHavePoints(rest, separator)) {
		return lines[0].errorf("the first column counts the rows, like pandas' index or R's row names: save without them, or if these are weights, write the first as " + names[0] + ".0")
	}
	return nil
}

// hasOneTooMany reports whether one less would give a kernel a usual shape: square, or odd.
func hasOneTooMany(length, other int) bool {
	return length == other+1 || length%2 == 0 && length != other
}

// isRamp is for 0 1 2, 3 4 5, with which people try things out.
func isRamp(rows [][]float64) bool {
	for i, weight := range slices.Concat(rows...) {
		if weight != rows[0][0]+float64(i) {
			return false
		}
	}
	return true
}

func allHavePoints(lines []line, separator string) bool {
	return separator != " " && !slices.ContainsFunc(lines, func(l line) bool {
		return strings.Count(l.text, ".") < len(split(l.text))
	})
}
