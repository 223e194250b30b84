package zarr

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// settings are those of a codec, a grid or a key encoding, as far as they matter here. They are
// part of every Layout, so a change to them makes strangers of all existing outputs.
type settings struct {
	ID         string `json:"id"`
	Cname      string `json:"cname"`
	Endian     string `json:"endian"`
	Separator  string `json:"separator"`
	ChunkShape []int  `json:"chunk_shape"`
}

func (a *Array) parseV2(text []byte) (err error) {
	var m struct {
		Format     int             `json:"zarr_format"`
		Shape      []int           `json:"shape"`
		Chunks     []int           `json:"chunks"`
		Type       json.RawMessage `json:"dtype"`
		Fill       json.RawMessage `json:"fill_value"`
		Order      string          `json:"order"`
		Separator  string          `json:"dimension_separator"`
		Filters    []settings      `json:"filters"`
		Compressor settings        `json:"compressor"`
	}
	if err := json.Unmarshal(text, &m); err != nil {
		return err
	}
	switch {
	case m.Format != 2:
		return fmt.Errorf("zarr_format is %d, want 2", m.Format)
	case m.Order != "C":
		return unsupported("the order", m.Order, "C")
	case len(m.Filters) > 0:
		return unsupported("the filter", m.Filters[0].ID, "arrays without filters")
	}
	name := unquoted(m.Type)
	index := slices.IndexFunc(types, func(t storedType) bool { return strings.TrimLeft(name, "<>|") == t.code })
	if index < 0 {
		return unsupported("the type", name, typeNames)
	}
	a.stored, a.Type = types[index], types[index].held
	a.swapped = isSwapped(name[0] == '>')
	a.separatorIsGuessed = m.Separator == "" && len(m.Shape) > 1
	a.Layout, err = json.Marshal(m)
	return cmp.Or(err, a.setFill(m.Fill, nil), a.setCodec(m.Compressor.ID, m.Compressor), a.setGrid(m.Shape, m.Chunks, cmp.Or(m.Separator, ".")))
}

// extension is how version 3 names a type, a codec, a grid or a key encoding.
type extension struct {
	Name     string   `json:"name"`
	Settings settings `json:"configuration"`
}

// UnmarshalJSON also takes a bare name.
func (e *extension) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		return json.Unmarshal(text, &e.Name)
	}
	type plain extension
	return json.Unmarshal(text, (*plain)(e))
}

// nodeType is "" if the text is not JSON.
func nodeType(text []byte) string {
	var node struct {
		Type string `json:"node_type"`
	}
	_ = json.Unmarshal(withoutNaN(text), &node)
	return node.Type
}

func (a *Array) parseV3(text []byte) (err error) {
	var m struct {
		Format       int             `json:"zarr_format"`
		Shape        []int           `json:"shape"`
		Type         extension       `json:"data_type"`
		Fill         json.RawMessage `json:"fill_value"`
		Grid         extension       `json:"chunk_grid"`
		Keys         extension       `json:"chunk_key_encoding"`
		Codecs       []extension     `json:"codecs"`
		Transformers []extension     `json:"storage_transformers"`
	}
	valid := withoutNaN(text)
	if err := cmp.Or(json.Unmarshal(valid, &m), checkFieldsV3(valid)); err != nil {
		return err
	}
	index := slices.IndexFunc(types, func(t storedType) bool { return t.name == m.Type.Name })
	switch {
	case m.Format != 3:
		return fmt.Errorf("zarr_format is %d, want 3", m.Format)
	case index < 0:
		return unsupported("the type", m.Type.Name, typeNames)
	case m.Grid.Name != "regular":
		return unsupported("the chunk grid", m.Grid.Name, "regular")
	case m.Keys.Name != "default" && m.Keys.Name != "v2":
		return unsupported("the key encoding", m.Keys.Name, "default and v2")
	case len(m.Transformers) > 0:
		return unsupported("the storage transformer", m.Transformers[0].Name, "arrays without one")
	case len(m.Codecs) > 1 && m.Codecs[0].Name == shardingCodec:
		return unsupported("around shards, the codec", m.Codecs[1].Name, "codecs inside them")
	case len(m.Codecs) == 1 && m.Codecs[0].Name == shardingCodec:
		return a.parseSharded(text, m.Grid.Settings.ChunkShape)
	}
	a.stored, a.Type = types[index], types[index].held
	separator := cmp.Or(m.Keys.Settings.Separator, ".")
	if m.Keys.Name == "default" {
		separator = cmp.Or(m.Keys.Settings.Separator, "/")
		a.prefix = "c" + separator
	}
	a.Layout, err = json.Marshal(m)
	return cmp.Or(err, a.setFill(m.Fill, fillAttribute(valid)), a.setCodecsV3(m.Codecs), a.setGrid(m.Shape, m.Grid.Settings.ChunkShape, separator))
}

// fillAttribute is where xarray keeps the no-data value in version 3.
func fillAttribute(text []byte) json.RawMessage {
	var m struct {
		Attributes map[string]json.RawMessage `json:"attributes"`
	}
	_ = json.Unmarshal(text, &m) // attributes of any other form have none
	return m.Attributes["_FillValue"]
}

func (a *Array) setCodecsV3(codecs []extension) error {
	const known = "bytes, then one of " + codecNames + ", and then " + checksumCodec
	codecs, hasChecksum := cutChecksum(codecs)
	var compression extension
	switch {
	case len(codecs) == 0:
		return errors.New("the list of codecs is empty")
	case codecs[0].Name != "bytes":
		return unsupported("the codec", codecs[0].Name, known)
	case len(codecs) > 2:
		return unsupported("the chain of codecs", codecs[1].Name+", "+codecs[2].Name, known)
	case len(codecs) == 2:
		compression = codecs[1]
	}
	a.swapped = isSwapped(codecs[0].Settings.Endian == "big")
	if err := a.setCodec(compression.Name, compression.Settings); err != nil {
		return err
	}
	if hasChecksum {
		newInner := a.newCodec
		a.newCodec = func(size int) codec { return checksummed{newInner(size)} }
	}
	return nil
}

// checkFieldsV3 refuses an unknown field unless it says that it may be passed over, as the format asks.
func checkFieldsV3(text []byte) error {
	known := strings.Fields(`zarr_format node_type shape data_type fill_value chunk_grid chunk_key_encoding
		codecs storage_transformers attributes dimension_names`)
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		field := struct {
			Needed bool `json:"must_understand"`
		}{Needed: true}
		_ = json.Unmarshal(fields[name], &field) // any other form is needed
		if field.Needed && !slices.Contains(known, name) {
			return fmt.Errorf("the field %q is not supported", name)
		}
	}
	return nil
}

// withoutNaN quotes the bare NaN and Infinity that Python puts in attributes, which are not JSON.
func withoutNaN(text []byte) []byte {
	return stringOrNaN.ReplaceAllFunc(text, func(match []byte) []byte {
		if match[0] == '"' {
			return match
		}
		return fmt.Appendf(nil, "%q", match)
	})
}

var stringOrNaN = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)

func unquoted(value json.RawMessage) string { return strings.Trim(string(value), `"`) }
