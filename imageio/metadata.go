package imageio

import (
	"bytes"
	"io"
	"slices"

	"github.com/imfilter/imfilter/internal/file/exif"
	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/file/xmp"
)

// metadata is a file's EXIF and XMP.
type metadata struct {
	tags exif.Tags
	xmp  []byte
	// skipped names the other metadata that the file has.
	skipped []string
}

// skippedIPTC is for [metadata.skipped]. Only a TIFF document keeps it.
const skippedIPTC = "the IPTC"

// hasIPTC looks for its number among Photoshop's resources.
func hasIPTC(resources []byte) bool { return bytes.Contains(resources, []byte("8BIM\x04\x04")) }

// packet is the XMP, which TIFF has among the tags.
func (m *metadata) packet() []byte {
	if m.xmp != nil {
		return m.xmp
	}
	return m.tags.Bytes(exif.XMP)
}

// keptMetadata is what goes into the file with p.
func keptMetadata(p *Picture, o Options) metadata {
	if !o.KeepMetadata {
		return metadata{}
	}
	source, size := &p.origin.metadata, p.Image.Bounds().Size()
	kept := metadata{tags: source.tags.Upright(size.X, size.Y)}
	dropped := slices.Concat(source.skipped, kept.tags.Dropped)
	if packet := source.packet(); len(packet) > 0 {
		var ofXMP []string
		kept.xmp, ofXMP = xmp.Clean(packet, turns(source.orientation()))
		dropped = append(dropped, ofXMP...)
	}
	for _, what := range dropped {
		o.Warn(what + " is dropped")
	}
	if !kept.tags.IsEmpty() && (o.Format == GIF || o.Format == BMP) {
		o.Warn("the EXIF is dropped: save as JPEG, PNG, TIFF or WebP to keep it")
	}
	if kept.xmp != nil && o.Format == BMP {
		o.Warn("the XMP is dropped: save in any format but BMP to keep it")
	}
	return kept
}

// encodeFunc is the type of a codec's encode.
type encodeFunc = func(io.Writer, *Picture, Options) error

// amended lets add change the finished file, if there is metadata, for an encoder that has no place for it.
func amended(encode encodeFunc, add func(file []byte, m *metadata, o Options) []byte) encodeFunc {
	return func(w io.Writer, p *Picture, o Options) error {
		m := &p.origin.metadata
		if m.tags.IsEmpty() && m.xmp == nil {
			return encode(w, p, o)
		}
		var file bytes.Buffer
		if err := encode(&file, p, o); err != nil {
			return err
		}
		_, err := w.Write(add(file.Bytes(), m, o))
		return err
	}
}

// tiffMetadata is that of the first page.
func tiffMetadata(file []byte, first *tiff.Page) metadata {
	m := metadata{tags: exif.ParseTIFF(file)}
	for _, f := range first.Fields(tiff.TagIPTC, tiff.TagPhotoshop) {
		if f.Tag == tiff.TagIPTC || hasIPTC(f.Data) {
			m.skipped = []string{skippedIPTC}
		}
	}
	return m
}

func addToTIFF(file []byte, m *metadata, o Options) []byte {
	file, ok := m.tags.AppendToTIFF(file, m.xmp)
	if !ok {
		o.Warn("EXIF and XMP are dropped from a TIFF past 4 GB")
	}
	return file
}

// A GIF holds XMP as plain text in an application's extension. A reader that takes the text for
// blocks of data lands in the falling bytes after it, which all lead to the end (XMP, part 3).
const gifXMPStart, gifXMPEnd = "\xff\x0bXMP DataXMP", "\x01\xff\xfe"

// gifXMP is the packet of an extension, from its label on, or nil if it is another.
func gifXMP(extension []byte) []byte {
	rest, isXMP := bytes.CutPrefix(extension, []byte(gifXMPStart))
	if !isXMP {
		return nil
	}
	packet, _, _ := bytes.Cut(rest, []byte(gifXMPEnd))
	return packet
}

func addToGIF(file []byte, m *metadata, _ Options) []byte {
	if m.xmp == nil {
		return file
	}
	falling := []byte{1}
	for i := range 256 {
		falling = append(falling, byte(255-i))
	}
	beforeTrailer := file[:len(file)-1]
	return slices.Concat(beforeTrailer, []byte{gifExtension}, []byte(gifXMPStart), m.xmp, falling, []byte{0, gifTrailer})
}
