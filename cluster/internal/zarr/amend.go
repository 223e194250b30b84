package zarr

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
)

// withField sets a field of a JSON object that is not empty, and leaves all other bytes as they are.
func withField(object []byte, name string, value []byte) ([]byte, error) {
	decoder := json.NewDecoder(bytes.NewReader(withNaNMasked(object)))
	if _, err := decoder.Token(); err != nil {
		return nil, err
	}
	end := 0
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		var old json.RawMessage
		if err := decoder.Decode(&old); err != nil {
			return nil, err
		}
		end = int(decoder.InputOffset())
		if key == name {
			return slices.Concat(object[:end-len(old)], value, object[end:]), nil
		}
	}
	return slices.Concat(object[:end], fmt.Appendf(nil, ",\n    %q: %s", name, value), object[end:]), nil
}

// withNaNMasked is like withoutNaN, but moves nothing.
func withNaNMasked(text []byte) []byte {
	return stringOrNaN.ReplaceAllFunc(text, func(match []byte) []byte {
		if match[0] == '"' {
			return match
		}
		return bytes.Repeat([]byte("1"), len(match))
	})
}
