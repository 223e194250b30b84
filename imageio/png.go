package imageio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/klauspost/compress/zlib"

	"github.com/imfilter/imfilter/internal/file/pngfile"
	"github.com/imfilter/imfilter/internal/file/xmp"
)

var pngCodec = codec{
	decode:           decodePNG,
	encode:           encodePNG,
	declaredSize:     pngfile.Size,
	longestSide:      math.MaxInt32,
	holdsProfile:     true,
	holdsColorChunks: true,
	holdsResolution:  fitsMetric,
}

// pngMetre is the unit of a pHYs chunk that has one.
const pngMetre = 1

func decodePNG(data []byte, o Options) (*Picture, error) {
	file, err := pngfile.Parse(data)
	if err != nil {
		return nil, err
	}
	if file.Chunk("CgBI") != nil {
		return nil, unsupported("Apple's CgBI variant of PNG")
	}
	if err := checkSize(image.Config{Width: file.Width, Height: file.Height}, 1, o.MaxPixels); err != nil {
		return nil, err
	}
	img, flaw, err := file.Decode()
	switch {
	case err != nil:
		return nil, err
	case flaw == pngfile.MissingPixels:
		o.Warn(missingPixels)
	case flaw == pngfile.WrongChecksum:
		o.Warn("one of the pixels' two checksums is wrong")
	}

	p := Still(img)
	p.unread, p.Profile, p.ColorChunks = file.OtherFrames(), pngProfile(file, o), readColorChunks(file)
	p.origin.grayWithAlpha = file.IsGrey() && !isGray(img)
	for _, kind := range file.Damaged {
		if kind == "eXIf" || kind == "pHYs" || isColorChunk(kind) {
			o.Warn(fmt.Sprintf("the %s chunk is damaged, and is dropped", kind))
		}
	}
	if density := file.Chunk("pHYs"); len(density) == 9 {
		x, y := float64(binary.BigEndian.Uint32(density)), float64(binary.BigEndian.Uint32(density[4:]))
		p.Resolution = aspectOnly(x, y)
		if density[8] == pngMetre {
			p.Resolution = perMetre(x, y)
		}
	}
	p.Image = plain(p.Image, profileSpace(p.Profile) != rgbSpace)
	p.origin.metadata = pngMetadata(file)
	p.turnUpright(p.origin.orientation())
	return p, nil
}

func pngProfile(file *pngfile.File, o Options) []byte {
	chunk := file.Chunk("iCCP")
	if chunk == nil && !slices.Contains(file.Damaged, "iCCP") {
		return nil
	}
	profile := inflateProfile(chunk)
	if profile == nil {
		o.Warn(damagedProfile)
	}
	return profile
}

// inflateProfile reads a name, its terminator, the method 0 and a zlib stream.
func inflateProfile(chunk []byte) []byte {
	_, packed, _ := bytes.Cut(chunk, []byte{0, 0})
	return inflate(packed, maxProfile)
}

// inflate is nil for a zlib stream that is damaged, or holds more than limit.
func inflate(packed []byte, limit int) []byte {
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil
	}
	data, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	if err != nil || len(data) > limit {
		return nil
	}
	return data
}

// xmpKeyword begins the text chunk that holds XMP.
const xmpKeyword = "XML:com.adobe.xmp\x00"

func pngMetadata(file *pngfile.File) metadata {
	m, hasXMP := metadata{tags: readEXIF(file.Chunk("eXIf"))}, false
	for _, c := range file.Texts {
		if text, isXMP := bytes.CutPrefix(c.Body, []byte(xmpKeyword)); isXMP && !hasXMP {
			m.xmp, hasXMP = pngText(c.Kind, text), true
		}
		keyword, _, _ := bytes.Cut(c.Body, []byte{0})
		profile, isRaw := strings.CutPrefix(string(keyword), "Raw profile type ")
		if isRaw && slices.Contains([]string{"exif", "APP1", "xmp", "iptc", "8bim"}, profile) {
			m.skipped = append(m.skipped, fmt.Sprintf("ImageMagick's text chunk %q", keyword))
		}
	}
	if hasXMP && m.xmp == nil || !hasXMP && slices.Contains(file.Damaged, "iTXt") {
		m.skipped = append(m.skipped, "a damaged text chunk, which may be the XMP,")
	}
	return m
}

// pngText reads what follows a text chunk's keyword. It is nil if that is damaged.
func pngText(kind string, rest []byte) []byte {
	switch {
	case kind == "tEXt":
		return bytes.Clone(rest)
	case len(rest) < 2:
		return nil
	case kind == "zTXt":
		return inflate(rest[1:], xmp.MaxPacket)
	}
	// An iTXt has a flag and a method of compression, a language and a translated keyword.
	fields := bytes.SplitN(rest[2:], []byte{0}, 3)
	if rest[0] != 0 {
		return inflate(fields[len(fields)-1], xmp.MaxPacket)
	}
	return bytes.Clone(fields[len(fields)-1])
}

func metadataChunks(p *Picture) (chunks []pngfile.Chunk) {
	if !p.origin.tags.IsEmpty() {
		chunks = append(chunks, pngfile.Chunk{Kind: "eXIf", Body: encodeEXIF(p)})
	}
	if p.origin.xmp != nil {
		const plainText = "\x00\x00\x00\x00"
		chunks = append(chunks, pngfile.Chunk{Kind: "iTXt", Body: append([]byte(xmpKeyword+plainText), p.origin.xmp...)})
	}
	return chunks
}

// staysGrayWithAlpha reports whether p, which was such a PNG, is written as one. Package image has no type for it.
func staysGrayWithAlpha(p *Picture, o Options) bool {
	return o.Format == PNG && p.origin.grayWithAlpha && !isGray(p.Image) && profileSpace(p.Profile) != rgbSpace && rowsOf(p.Image).colourless()
}

func encodePNG(w io.Writer, p *Picture, o Options) error {
	var chunks []pngfile.Chunk
	for _, c := range colorChunks {
		body := p.ColorChunks[c.kind]
		if body != nil && (c.kind != "sRGB" || p.Profile == nil) { // PNG allows only one of these two
			chunks = append(chunks, pngfile.Chunk{Kind: c.kind, Body: body})
		}
	}
	if p.Profile != nil {
		body := bytes.NewBufferString("ICC profile\x00\x00")
		packer := zlib.NewWriter(body)
		_, err := packer.Write(p.Profile)
		if err := errors.Join(err, packer.Close()); err != nil {
			return err
		}
		chunks = append(chunks, pngfile.Chunk{Kind: "iCCP", Body: body.Bytes()})
	}
	if x, y, known := p.Resolution.metric(); known {
		unit := byte(pngMetre)
		if p.Resolution.Unitless {
			unit = 0
		}
		density := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, x), y)
		chunks = append(chunks, pngfile.Chunk{Kind: "pHYs", Body: append(density, unit)})
	}
	chunks = append(chunks, metadataChunks(p)...)

	r := rowsOf(p.Image)
	opaque := r.opaque(o.Workers)
	if !opaque {
		r = rowsOf(straight(p.Image))
	}
	pixels := pngfile.Pixels{Width: r.width, Height: r.height, Channels: r.channels, SampleBytes: r.sampleBytes, Opaque: opaque, Row: r.row}
	pixels.Grey = staysGrayWithAlpha(p, o)
	return pngfile.Encode(w, pixels, chunks, o.Workers)
}
