package matrix

import (
	"regexp"
	"strings"
)

// noBreak stands for each kind of space that spreadsheets put between thousands.
const noBreak = "\u00a0"

const thousandsAdvice = " seems to have a space for thousands: take it out, or if it separates weights, use one separator throughout"

var (
	groupedNumber = regexp.MustCompile(`^ *[-+]?[1-9]\d{0,2}([ \x{a0}]\d{3})+([.,]\d*)? *$`)
	noBreakGroup  = regexp.MustCompile(`[1-9]\d{0,2}\x{a0}\d{3}\b`)
	// zeroGroup is as in 1 050, since nobody writes a weight as 050.
	zeroGroup    = regexp.MustCompile(`(?:^|[^\d.])([1-9]\d{0,2} 0\d\d)\b`)
	delimited    = regexp.MustCompile(`[^\t;"]+`)
	tabbedCell   = regexp.MustCompile(`[^\t"]+`)
	plainSpacing = regexp.MustCompile(`\d[ ,;\t]+[-+.\d]`)
)

// joinThousands takes the no-break spaces out of numbers that fill a cell. Those that may yet
// be for thousands stay, and all others become plain spaces.
func joinThousands(s string) string {
	if !strings.Contains(s, noBreak) {
		return s
	}
	if strings.ContainsAny(s, "\t;\"") {
		s = delimited.ReplaceAllStringFunc(s, func(cell string) string {
			if groupedNumber.MatchString(cell) {
				return strings.ReplaceAll(cell, noBreak, "")
			}
			return cell
		})
	}
	if noBreakGroup.MatchString(s) && (groupedNumber.MatchString(s) || plainSpacing.MatchString(s)) {
		return s
	}
	return strings.ReplaceAll(s, noBreak, " ")
}

// refuseThousands finds a space that may either separate weights or group the digits of one.
func refuseThousands(lines []line) error {
	for _, l := range lines {
		if strings.ContainsAny(l.text, "\t\"") {
			for _, cell := range tabbedCell.FindAllString(l.text, -1) {
				if groupedNumber.MatchString(cell) {
					return l.errorf(quoted(cell) + thousandsAdvice)
				}
			}
		}
		if match := zeroGroup.FindStringSubmatch(l.text); match != nil {
			return l.errorf(quoted(match[1]) + thousandsAdvice)
		}
		if match := noBreakGroup.FindString(l.text); match != "" {
			return l.errorf(quoted(strings.ReplaceAll(match, noBreak, " ")) + thousandsAdvice)
		}
	}
	return nil
}
