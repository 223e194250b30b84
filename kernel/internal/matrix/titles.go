package matrix

import (
	"regexp"
	"strings"
	"unicode"
)

// almostNumber is as in 1.0f and ½, but not 3x3 or 2D.
var almostNumber = regexp.MustCompile(`^[-+]?(\d*\.\d+\w*|\d+[fF]|[^\PN0-9]+)$`)

// isTitle tells a heading from a row with a slip in it, above rows of the given length.
// A length of 0 is one that is not known yet.
func isTitle(l line, length int) bool {
	cells := strings.FieldsFunc(l.text, func(r rune) bool { return strings.ContainsRune(separators+`"`, r) })
	numbers, leading, longestWord := 0, 0, 0
	for i, cell := range cells {
		if !looksNumeric(cell) && !almostNumber.MatchString(cell) {
			longestWord = max(longestWord, len(cell))
		} else if numbers++; numbers == i+1 {
			leading++
		}
	}
	words := len(cells) - numbers
	switch {
	case words < numbers:
		return false
	case leading > 0 && (longestWord <= 2 || strings.Contains(cells[0], "/")): // a factor, as in 1/16 x
		return false
	case length > 0 && (leading >= length || len(cells) == length && numbers > 0 && (numbers == words || longestWord <= 2)):
		return false
	}
	return strings.ContainsFunc(l.text, isWordLetter) || !strings.ContainsFunc(l.text, unicode.IsNumber)
}

// isWordLetter leaves out the e of an exponent.
func isWordLetter(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' }

func requireTitles(lines []line, length int) error {
	for _, l := range lines {
		if !isTitle(l, length) {
			return l.errorf(quoted(l.text) + " is neither a title nor a row of the matrix: put # before a title")
		}
	}
	return nil
}
