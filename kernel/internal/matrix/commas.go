package matrix

import (
	"regexp"
	"slices"
	"strings"
)

// withPoints turns each comma between two digits into a decimal point.
func withPoints(s string) string {
	isDigit := func(b byte) bool { return b >= '0' && b <= '9' }
	out := []byte(s)
	for i := 1; i+1 < len(s); i++ {
		if s[i] == ',' && isDigit(s[i-1]) && isDigit(s[i+1]) {
			out[i] = '.'
		}
	}
	return string(out)
}

var (
	commaNumber = regexp.MustCompile(`\d+,\d+`)
	tightComma  = regexp.MustCompile(`\d,[-+\d]`)
	thousands   = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
)

// eitherReading finds out whether a comma between digits separates or is a decimal one.
func eitherReading(lines []line) ([][]float64, error) {
	anyHas := func(lines []line, chars string) bool {
		return slices.ContainsFunc(lines, func(l line) bool { return strings.ContainsAny(l.text, chars) })
	}
	separated, separatedErr := parse(lines)
	first := slices.IndexFunc(lines, func(l line) bool { return commaNumber.MatchString(l.text) })
	if first < 0 {
		return separated, separatedErr
	}
	if point := slices.IndexFunc(lines, func(l line) bool { return strings.Contains(l.text, ".") }); point >= 0 {
		if separatedErr != nil && anyHas(lines[first:first+1], ";\t") {
			return nil, lines[point].errorf("the numbers have both points and commas: use one decimal mark, and none for thousands")
		}
		return separated, separatedErr
	}
	var pointed []line
	var numbers []string
	for _, l := range lines {
		pointed = append(pointed, line{l.number, withPoints(l.text)})
		numbers = append(numbers, commaNumber.FindAllString(l.text, -1)...)
	}
	all := func(holds func(string) bool) bool {
		return !slices.ContainsFunc(numbers, func(s string) bool { return !holds(s) })
	}
	decimal, decimalErr := parse(pointed)
	separatedOtherwise := !anyHas(pointed, ",") && len(split(pointed[first].text)) > 1

	switch {
	case separatedErr == nil && slices.ContainsFunc(pointed, func(l line) bool { return tightComma.MatchString(l.text) }):
		// Nobody would use the same bare comma both between numbers and within them.
		return separated, nil
	case separatedErr == nil && decimalErr == nil:
		// Two columns of whole numbers are common; one of decimals gives itself away by its zeros.
		zeros := all(func(s string) bool { return strings.HasPrefix(s, "0,") }) ||
			!all(func(s string) bool { return !strings.Contains(s, ",0") || strings.HasSuffix(s, ",0") })
		negativeZero := slices.ContainsFunc(lines, func(l line) bool { return strings.Contains(l.text, "-0,") })
		if zeros || negativeZero || len(decimal[0]) > 1 {
			return nil, lines[first].errorf(quoted(numbers[0]) + " may be one number or two: use a decimal point, or a space after the comma")
		}
		return separated, nil
	case separatedErr == nil || !separatedOtherwise:
		return separated, separatedErr
	case decimalErr == nil && !anyHas(lines, ";") && all(thousands.MatchString):
		return nil, lines[first].errorf(quoted(numbers[0]) + " may have a decimal comma or one for thousands: use a decimal point, or no comma")
	}
	return decimal, decimalErr
}
