package imageio

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"io"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/file/jpegfile"
)

// A file may have stray bytes after jpegStart. Within other data, only jpegSignature is a sure sign.
const (
	jpegStart     = "\xff\xd8"
	jpegSignature = jpegStart + "\xff"
)

// An application's segment is known by its number and the tag that it begins with.
const (
	jfifApp, jfifTag           = 0, "JFIF\x00"
	exifApp, exifTag           = 1, "Exif\x00\x00"
	xmpApp, xmpTag             = 1, "http://ns.adobe.com/xap/1.0/\x00"
	extendedXMPTag             = "http://ns.adobe.com/xmp/extension/\x00"
	profileApp, profileTag     = 2, "ICC_PROFILE\x00"
	photoshopApp, photoshopTag = 13, "Photoshop 3.0\x00"

	// profileSegment is what a segment holds beside its tag, number and count.
	profileSegment = jpegfile.MaxBody - len(profileTag) - 2
)

// JFIF's units of density.
const (
	jfifNoUnit = iota
	jfifInch
	jfifCentimetre
)

var jpegCodec = codec{
	decode:          decodeJPEG,
	encode:          encodeJPEG,
	declaredSize:    jpegfile.Size,
	longestSide:     jpegfile.LongestSide,
	holdsProfile:    true,
	holdsResolution: func(r Resolution) bool { return jfifDensity(r) != nil },
}

func decodeJPEG(data []byte, o Options) (*Picture, error) {
	file, err := jpegfile.Parse(data)
	if variant, ok := errors.AsType[*jpegfile.VariantError](err); ok {
		return nil, fmt.Errorf("%w: convert it with %s", unsupported(variant.Name), variant.Remedy)
	}
	if err != nil {
		return nil, err
	}
	if err := checkSize(image.Config{Width: file.Width, Height: file.Height}, 1, o.MaxPixels); err != nil {
		return nil, err
	}
	img, whole, err := file.Decode(o.Workers)
	if err != nil {
		return nil, err
	}
	if !whole {
		o.Warn(missingPixels)
	}

	p := Still(img)
	p.Profile, p.unread = jpegProfile(file, o), laterJPEGFrames(file)
	p.origin.metadata = jpegMetadata(file)
	p.Resolution = jfifResolution(file.App(jfifApp, jfifTag))
	if !p.Resolution.known() {
		p.Resolution = p.origin.resolution()
	}
	p.turnUpright(p.origin.orientation())
	coding := file.Coding()
	if transposes(p.origin.orientation()) {
		coding = coding.Transposed()
	}
	p.origin.coding = &coding
	return p, nil
}

// laterJPEGFrames counts the views of an MPO file, or the frames of a Motion JPEG stream.
// Previews and gain maps follow a picture too, but are smaller or grey.
func laterJPEGFrames(first *jpegfile.File) (count int) {
	for rest := first.Rest; ; {
		start := bytes.Index(rest, []byte(jpegSignature))
		if start < 0 {
			return count
		}
		next, err := jpegfile.Parse(rest[start:])
		if err != nil {
			return count
		}
		if next.Width == first.Width && next.Height == first.Height && next.Channels() == first.Channels() {
			count++
		}
		rest = next.Rest
	}
}

func jpegMetadata(file *jpegfile.File) metadata {
	m := metadata{tags: readEXIF(file.App(exifApp, exifTag)), xmp: bytes.Clone(file.App(xmpApp, xmpTag))}
	if file.App(xmpApp, extendedXMPTag) != nil {
		m.skipped = []string{"the extended XMP, which is where phones keep other pictures,"}
	}
	if hasIPTC(file.App(photoshopApp, photoshopTag)) {
		m.skipped = append(m.skipped, skippedIPTC)
	}
	return m
}

// metadataApps are the segments for p's EXIF and XMP, each of which has to fit in one.
func metadataApps(p *Picture, o Options) (apps []jpegfile.App) {
	add := func(name string, number int, tag string, body []byte) {
		if len(tag)+len(body) > jpegfile.MaxBody {
			o.Warn(fmt.Sprintf("the %s is too long for JPEG, and is dropped: save as PNG to keep it", name))
			return
		}
		apps = append(apps, jpegfile.App{Number: number, Body: append([]byte(tag), body...)})
	}
	if !p.origin.tags.IsEmpty() {
		add("EXIF", exifApp, exifTag, encodeEXIF(p))
	}
	if p.origin.xmp != nil {
		add("XMP", xmpApp, xmpTag, p.origin.xmp)
	}
	return apps
}

func jpegProfile(file *jpegfile.File, o Options) []byte {
	var numbered [256][]byte
	count := 0
	for _, app := range file.Apps {
		part, found := bytes.CutPrefix(app.Body, []byte(profileTag))
		if found && app.Number == profileApp && len(part) >= 2 {
			numbered[part[0]], count = part[2:], int(part[1])
		}
	}
	parts := numbered[1 : 1+count]
	if slices.ContainsFunc(parts, func(part []byte) bool { return part == nil }) {
		o.Warn(damagedProfile)
		return nil
	}
	return slices.Concat(parts...)
}

// jfifResolution reads the segment's version, unit and two densities.
func jfifResolution(jfif []byte) Resolution {
	if len(jfif) < 7 {
		return Resolution{}
	}
	x, y := float64(binary.BigEndian.Uint16(jfif[3:])), float64(binary.BigEndian.Uint16(jfif[5:]))
	switch jfif[2] {
	case jfifInch:
		return Resolution{X: x, Y: y}
	case jfifCentimetre:
		return perCentimetre(x, y)
	}
	return aspectOnly(x, y)
}

// jfifDensity is a unit and two densities, or nil if 16 bits cannot hold them.
func jfifDensity(r Resolution) []byte {
	unit, x, y := byte(jfifInch), r.X, r.Y
	rounding := func(x, y float64) float64 { return math.Abs(math.Round(x)/x-1) + math.Abs(math.Round(y)/y-1) }
	switch {
	case !r.known():
		unit, x, y = jfifNoUnit, 1, 1
	case r.Unitless:
		unit = jfifNoUnit
		x, y = r.wholeRatio()
	case max(x, y) > math.MaxUint16 || rounding(x/centimetresPerInch, y/centimetresPerInch) < rounding(x, y)-1e-9:
		unit, x, y = jfifCentimetre, x/centimetresPerInch, y/centimetresPerInch
	}
	if !roundInto(math.MaxUint16, x, y) {
		return nil
	}
	density := binary.BigEndian.AppendUint16([]byte{unit}, uint16(math.Round(x)))
	return binary.BigEndian.AppendUint16(density, uint16(math.Round(y)))
}

func encodeJPEG(w io.Writer, p *Picture, o Options) error {
	version, noThumbnail := []byte{1, 1}, []byte{0, 0}
	apps := []jpegfile.App{{Number: jfifApp, Body: slices.Concat([]byte(jfifTag), version, jfifDensity(p.Resolution), noThumbnail)}}
	apps = append(apps, metadataApps(p, o)...)
	parts := slices.Collect(slices.Chunk(p.Profile, profileSegment))
	for i, part := range parts {
		body := slices.Concat([]byte(profileTag), []byte{byte(i + 1), byte(len(parts))}, part)
		apps = append(apps, jpegfile.App{Number: profileApp, Body: body})
	}
	if isGray(p.Image) {
		return jpegfile.EncodeGray(w, eightBitGray(p.Image), apps, jpegCoding(p, o), o.Workers)
	}
	return jpegfile.EncodeRGB(w, overWhite(p.Image, o.Workers), apps, jpegCoding(p, o), o.Workers)
}

// jpegCoding prefers the source's, under which the blocks that no filter changed lose next to nothing.
func jpegCoding(p *Picture, o Options) jpegfile.Coding {
	const usualQuality = 90
	if o.Quality == 0 && p.origin.coding != nil {
		return *p.origin.coding
	}
	return jpegfile.StandardCoding(cmp.Or(o.Quality, usualQuality))
}

func eightBitGray(img image.Image) *image.Gray {
	if gray, ok := img.(*image.Gray); ok {
		return gray
	}
	return drawn(image.NewGray(img.Bounds()), img, draw.Src)
}

func overWhite(img image.Image, workers int) *image.RGBA {
	if rgba, ok := img.(*image.RGBA); ok && rowsOf(img).opaque(workers) {
		return rgba
	}
	return drawn(drawn(image.NewRGBA(img.Bounds()), image.White, draw.Src), img, draw.Over)
}
