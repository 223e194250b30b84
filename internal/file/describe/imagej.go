package describe

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
)

// settings are the lines of ImageJ's description, each a name, = and a value.
type settings []string

func (s settings) index(name string) int {
	return slices.IndexFunc(s, func(line string) bool { return strings.HasPrefix(line, name+"=") })
}

func (s settings) value(name string) string {
	i := s.index(name)
	if i < 0 {
		return ""
	}
	return strings.TrimSpace(s[i][len(name)+1:])
}

// count is 1 unless a number is given.
func (s settings) count(name string) int {
	value := s.value(name)
	if value == "" || strings.Trim(value, "0123456789") != "" {
		return 1
	}
	number, _ := strconv.Atoi(value) // one that is too large saturates
	return number
}

func (s settings) without(names ...string) settings {
	return slices.DeleteFunc(s, func(line string) bool {
		name, _, _ := strings.Cut(line, "=")
		return slices.Contains(names, name)
	})
}

// ImageJStack reads ImageJ's description of a file whose pages are like the given one.
func ImageJStack(text string, page Page) (Stack, bool) {
	said := settings(strings.Split(text, "\n"))
	s, ok := Stacked(page, "TZC", said.count("frames"), said.count("slices"), said.count("channels"))
	if images := said.count("images"); ok && images > 1 && s.Pages != images {
		return Stacked(page, "I", images)
	}
	return s, ok
}

// ImageJRewritten is the description for filtered samples, with what it no longer says.
// gain is the filter's response to a constant 1, and toFloat is set if integers have become floats.
func ImageJRewritten(text string, gain float64, toFloat bool) (rewritten string, lost []string) {
	if gain == 1 && !toFloat {
		return text, nil
	}
	said := settings(strings.Split(text, "\n"))
	if gain != 1 {
		// Without a range to display, ImageJ finds one that fits.
		said = said.without("min", "max")
	}
	// The calibration of values is the function cf, with the coefficients c0 to c4.
	const straightLine = "0"
	function := said.value("cf")
	offset, err := strconv.ParseFloat(said.value("c0"), 64)
	switch {
	case function == "":
	case function == straightLine && err == nil && !toFloat: // ImageJ calibrates no floats
		said[said.index("c0")] = "c0=" + decimal(offset*gain)
	default:
		said = said.without("cf", "c0", "c1", "c2", "c3", "c4", "vunit", "zeroclip")
		lost = []string{"ImageJ's calibration of values"}
	}
	return strings.Join(said, "\n"), lost
}

// decimal is the shortest text that reads back as the number, and has no sign on 0.
func decimal(number float64) string {
	if number == 0 {
		return "0"
	}
	return strconv.FormatFloat(number, 'g', -1, 64)
}

// ImageJWithoutRanges takes the channels' display ranges out of ImageJ's binary metadata.
// data is tag 50839: a header that lists each type of entry with its count, and then the entries.
// sizes is tag 50838, with the size of the header and of each entry. What is damaged stays as it is.
func ImageJWithoutRanges(sizes, data []byte) (newSizes, newData []byte) {
	const magic, ranges = 0x494a494a, 0x72616e67 // "IJIJ" and "rang", as numbers
	var order binary.ByteOrder = binary.LittleEndian
	if bytes.HasPrefix(data, []byte("IJIJ")) {
		order = binary.BigEndian
	}
	// starts has where the header and each entry begin, and where the last ends.
	starts := []int{0}
	for size := range slices.Chunk(sizes, 4) {
		start := starts[len(starts)-1]
		if len(size) < 4 || int64(order.Uint32(size)) > int64(len(data)-start) {
			return sizes, data
		}
		starts = append(starts, start+int(order.Uint32(size)))
	}
	if len(starts) < 2 || starts[1] < 4 || order.Uint32(data) != magic {
		return sizes, data
	}
	header, entry := starts[1], 1
	for at := 4; at+8 <= header; at += 8 {
		count := order.Uint32(data[at+4:])
		if int64(count) >= int64(len(starts)-entry) {
			break
		}
		end := entry + int(count)
		if order.Uint32(data[at:]) == ranges {
			newSizes = slices.Concat(sizes[:4*entry], sizes[4*end:])
			order.PutUint32(newSizes, uint32(header-8))
			return newSizes, slices.Concat(data[:at], data[at+8:starts[entry]], data[starts[end]:])
		}
		entry = end
	}
	return sizes, data
}
