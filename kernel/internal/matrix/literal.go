package matrix

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// literalStart is as in k = np.array([[, up to the first bracket.
	literalStart = regexp.MustCompile(`^\s*((?:\w+\s*=\s*)?(?:[\w.]*(?:array|matrix|tensor|float\d*)\(\s*)?)[\[{]\s*(?:$|[\[{]|[-+]?[\d.]+(?:$|[^\pL\d]|[eE]))`)
	elementType  = regexp.MustCompile(`(dtype\s*=\s*['"\w.]+|np\.float\d+)\s*\)`)
)

func opensLiteral(l line) bool { return literalStart.MatchString(l.text) }

// readLiteral reads a matrix in brackets. Within two of them, a row ends with its bracket;
// within one, with a semicolon or its line.
func readLiteral(titles, lines []line) ([][]float64, error) {
	lines = slices.Clone(lines)
	lines[0].text = lines[0].text[literalStart.FindStringSubmatchIndex(lines[0].text)[3]:]
	var rows []line
	var row strings.Builder
	depth, began, nested := 0, 0, false
	endRow := func() {
		if strings.Trim(row.String(), separators) != "" {
			rows = append(rows, line{began, row.String()})
		}
		row.Reset()
		began = 0
	}
	for _, l := range lines {
		s := elementType.ReplaceAllString(l.text, "") + "\n"
		for i, r := range s {
			switch {
			case r == '[' || r == '{':
				if depth++; depth > 2 {
					return nil, l.errorf("the brackets are nested too deep for a matrix")
				} else if depth == 1 && nested {
					return nil, l.errorf("a second matrix begins")
				}
				nested = nested || depth == 2
				endRow()
			case (r == ']' || r == '}') && depth > 0:
				depth--
				endRow()
			case depth == 0:
				if !strings.ContainsRune(separators+")\n", r) {
					return nil, l.errorf(quoted(s[i:]) + " stands outside the brackets: only numbers are read, not arithmetic")
				}
			case r == ';', r == '\n' && depth == 1:
				endRow()
			case r == '\n', r == '\t':
				row.WriteByte(' ')
			default:
				if row.WriteRune(r); began == 0 {
					began = l.number
				}
			}
		}
	}
	if depth > 0 {
		return nil, lines[len(lines)-1].errorf("a bracket is not closed")
	}
	read := eitherReading
	if nested { // only programs write those, and with points
		read = parse
	}
	matrix, err := read(rows)
	if err != nil {
		return nil, err
	}
	return matrix, requireTitles(titles, len(matrix[0]))
}
