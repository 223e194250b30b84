// Package matrix reads a table of numbers from text, however it was saved or typed.
package matrix

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/internal/file/text"
)

const maxBytes = 64 << 20

// line is a row of the matrix, or what may be one.
type line struct {
	number int
	text   string
}

func (l line) errorf(cause string) error { return fmt.Errorf("line %d: %s", l.number, cause) }

var errEmpty = errors.New("there are no numbers")

// Read returns at least one row. All have the same length, which is not 0.
func Read(r io.Reader) ([][]float64, error) {
	content, err := text.Read(r, maxBytes)
	if err != nil {
		return nil, err
	}
	lines := tidyLines(content)
	respellPrinted(lines)
	if start := slices.IndexFunc(lines, opensLiteral); start >= 0 {
		return readLiteral(lines[:start], lines[start:])
	}
	start := slices.IndexFunc(lines, func(l line) bool { return !isTitle(l, 0) })
	if start < 0 {
		return nil, errEmpty
	}
	// A header of words passes for the last title, and one of numbers for the first row.
	for header := max(start-1, 0); header <= start; header++ {
		rows, err := underHeader(lines[header:])
		if err != nil {
			return nil, err
		}
		if rows != nil {
			return rows, requireTitles(lines[:header], len(rows[0]))
		}
	}
	body := withoutQuotedNames(lines[start:])
	rows, err := readRows(body)
	if err != nil {
		return nil, err
	}
	return rows, cmp.Or(requireTitles(lines[:start], len(rows[0])), refuseBareLabels(body, rows))
}

func readRows(lines []line) ([][]float64, error) {
	if err := refuseThousands(lines); err != nil {
		return nil, err
	}
	return eitherReading(splitAtSemicolons(lines))
}

var (
	// Markdown's fences count as comments. A spreadsheet's #N/A and the sign in 12 % do not.
	comment      = regexp.MustCompile(`^\s*(%|\x60{3})|%[^%]*\pL|//|#`)
	failedCell   = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)
	spacedSlash  = regexp.MustCompile(` */ *`)
	quotedNumber = regexp.MustCompile(`" *([-+]?(?:0,\d+|\d+,(?:\d\d?|\d{4,}))(?:[eE][-+]?\d+)?) *"`)
	typography   = strings.NewReplacer("−", "-", "–", "-", "\u202f", noBreak, "\u2009", noBreak, "\u3000", " ", "\u200b", "", "⁄", "/", "\x1a", "")
)

// tidyLines are those that hold more than comments and separators.
func tidyLines(content string) (lines []line) {
	for i, s := range strings.Split(typography.Replace(content), "\n") {
		if at := comment.FindStringIndex(s); at != nil && !failedCell.MatchString(s[at[0]:]) {
			s = s[:at[0]]
		}
		s = joinThousands(s)
		s = quotedNumber.ReplaceAllStringFunc(s, func(cell string) string { return strings.Replace(cell, ",", ".", 1) })
		if s = spacedSlash.ReplaceAllString(s, "/"); strings.Trim(s, separators+`"`) != "" {
			lines = append(lines, line{i + 1, s})
		}
	}
	return lines
}

func quoted(s string) string { return fmt.Sprintf("%.40q", strings.TrimSpace(s)) }

// splitAtSemicolons makes rows of 1 2 1; 2 4 2, where semicolons do not separate cells.
func splitAtSemicolons(lines []line) (rows []line) {
	for _, l := range lines {
		parts := strings.Split(l.text, ";")
		if len(parts) == 1 || !slices.ContainsFunc(parts, isWholeRow) {
			rows = append(rows, l)
			continue
		}
		for _, part := range parts {
			if strings.TrimSpace(part) != "" {
				rows = append(rows, line{l.number, part})
			}
		}
	}
	return rows
}

var spacedThousands = regexp.MustCompile(`^\s*-?\d\d?( \d{3})+(\.\d*)?\s*$`)

// isWholeRow is not misled by 1 234 or 1 234,5.
func isWholeRow(part string) bool {
	if spacedThousands.MatchString(part) {
		return false
	}
	return strings.Count(part, ",") > 1 || len(strings.Fields(part)) > 1 && withPoints(part) == part
}
