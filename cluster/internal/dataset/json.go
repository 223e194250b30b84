package dataset

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// object is a JSON object whose values keep their text, so that no integer is rounded.
type object map[string]json.RawMessage

// Python writes NaN and Infinity bare, which is not JSON. Within an object they are strings with this mark.
const bareMark = "\x00bare"

var (
	stringOrBare = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)
	anyString    = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	markedPrefix = bytes.TrimSuffix(encode(bareMark), []byte(`"`))
)

func parseObject(text []byte) (object, error) {
	marked := stringOrBare.ReplaceAllFunc(text, func(match []byte) []byte {
		if match[0] == '"' {
			return match
		}
		return encode(bareMark + string(match))
	})
	var o object
	if err := json.Unmarshal(marked, &o); err != nil {
		return nil, err
	}
	if o == nil {
		return nil, errors.New("want a JSON object, not null")
	}
	return o, nil
}

// text is the reverse of parseObject.
func (o object) text() []byte {
	var indented bytes.Buffer
	_ = json.Indent(&indented, encode(o), "", "  ") // what encode returns is JSON
	return anyString.ReplaceAllFunc(indented.Bytes(), func(match []byte) []byte {
		if word, isMarked := bytes.CutPrefix(match, markedPrefix); isMarked {
			return word[:len(word)-1]
		}
		return match
	})
}

// encode takes only types that cannot fail.
func encode[T string | object | []object](value T) json.RawMessage {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
	return bytes.TrimSpace(text.Bytes())
}

// field is a value of o, or the zero value if it is absent or has another type.
func field[T string | []string | object | []object | []json.RawMessage](o object, name string) T {
	var value, zero T
	if json.Unmarshal(o[name], &value) != nil {
		return zero
	}
	return value
}

// has takes null for absent.
func (o object) has(name string) bool { return o[name] != nil && string(o[name]) != "null" }

// clone is never nil.
func (o object) clone() object {
	result := object{}
	maps.Copy(result, o)
	return result
}

// equal passes over white space and the order of fields.
func (o object) equal(other object) bool { return maps.EqualFunc(o, other, sameValue) }

func sameValue(a, b json.RawMessage) bool {
	var objectA, objectB object
	if json.Unmarshal(a, &objectA) == nil && json.Unmarshal(b, &objectB) == nil {
		return objectA.equal(objectB)
	}
	var listA, listB []json.RawMessage
	if json.Unmarshal(a, &listA) == nil && json.Unmarshal(b, &listB) == nil {
		return slices.EqualFunc(listA, listB, sameValue)
	}
	return bytes.Equal(a, b)
}

// spelling is a number's text, or a string's contents.
func spelling(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return strings.TrimPrefix(text, bareMark)
}

// encodeFloat has a point or an exponent, so that Python reads a float. What is not finite is a string, as in fill_value.
func encodeFloat(value float64) json.RawMessage {
	switch {
	case math.IsNaN(value):
		return encode("NaN")
	case math.IsInf(value, 1):
		return encode("Infinity")
	case math.IsInf(value, -1):
		return encode("-Infinity")
	}
	text := strconv.FormatFloat(value, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return json.RawMessage(text)
}
