package imageio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/file/pngfile"
)

// colorChunk is a kind of PNG chunk that says what the samples mean.
type colorChunk struct {
	kind   string
	length int
}

var colorChunks = []colorChunk{{"cICP", 4}, {"mDCV", 24}, {"cLLI", 8}, {"sRGB", 1}, {"gAMA", 4}, {"cHRM", 32}}

func isColorChunk(kind string) bool {
	return slices.ContainsFunc(colorChunks, func(c colorChunk) bool { return c.kind == kind })
}

func readColorChunks(file *pngfile.File) (found map[string][]byte) {
	for _, c := range colorChunks {
		body := file.Chunk(c.kind)
		if len(body) != c.length {
			continue
		}
		if found == nil {
			found = map[string][]byte{}
		}
		found[c.kind] = bytes.Clone(body)
	}
	return found
}

// keptColorChunks are those that go into the file. Their loss gets a warning if the picture
// will look different.
func keptColorChunks(p *Picture, o Options) (map[string][]byte, error) {
	for _, kind := range slices.Sorted(maps.Keys(p.ColorChunks)) {
		if !slices.Contains(colorChunks, colorChunk{kind, len(p.ColorChunks[kind])}) {
			return nil, fmt.Errorf("ColorChunks has %q with %d bytes, which is no colour chunk of PNG", kind, len(p.ColorChunks[kind]))
		}
	}
	if codecs[o.Format].holdsColorChunks {
		return p.ColorChunks, nil
	}
	if kind := unlikeSRGB(p); kind != "" {
		o.Warn(fmt.Sprintf("the %s chunk is dropped, so the colours will look different: save as PNG to keep it", kind))
	}
	return nil, nil
}

// unlikeSRGB names the chunk that decides how p looks, if that is not as a file without it would.
// The order of the cases is PNG's order of precedence.
func unlikeSRGB(p *Picture) string {
	// near compares numbers of 32 bits, in hundred-thousandths, to within 0.01.
	near := func(kind string, usual ...float64) bool {
		body := p.ColorChunks[kind]
		for i := range len(body) / 4 {
			if math.Abs(float64(binary.BigEndian.Uint32(body[4*i:]))/1e5-usual[i]) > 0.01 {
				return false
			}
		}
		return true
	}
	switch cicp := p.ColorChunks["cICP"]; {
	case cicp != nil && !bytes.Equal(cicp, []byte{1, 13, 0, 1}):
		return "cICP"
	case cicp != nil, len(p.Profile) > 0, p.ColorChunks["sRGB"] != nil:
		return ""
	case !near("gAMA", 1/2.2):
		return "gAMA"
	case !near("cHRM", 0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06):
		return "cHRM"
	}
	return ""
}
