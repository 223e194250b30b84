package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"strings"

	"github.com/imfilter/imfilter/internal/file/pngfile"
)

// Format is a file format.
type Format string

// The formats.
const (
	PNG  Format = "png"
	JPEG Format = "jpeg"
	GIF  Format = "gif"
	TIFF Format = "tiff"
	BMP  Format = "bmp"
	WebP Format = "webp"
)

// codec is how a format is read and written.
type codec struct {
	// decode calls checkSize before it allocates, and returns upright frames of any type.
	decode func(data []byte, o Options) (*Picture, error)
	// declaredSize is the least that a file with that start holds, or zero if the start does not tell.
	declaredSize func(head []byte) (width, height int)
	// encode gets native images at the origin, and only the frames and metadata that it holds.
	encode encodeFunc
	// longestSide is what encode can write and decode read again.
	longestSide int
	holds       holding
	// holdsProfile is whether encode writes an ICC profile.
	holdsProfile bool
	// holdsColorChunks is whether it writes [Picture.ColorChunks].
	holdsColorChunks bool
	// holdsResolution is whether it can write that resolution; nil means any.
	holdsResolution func(Resolution) bool
}

// holding is how many pictures a file holds.
type holding int

const (
	onePicture holding = iota
	framesOfOneSize
	pagesOfAnySize
)

var codecs = map[Format]codec{PNG: pngCodec, JPEG: jpegCodec, GIF: gifCodec, TIFF: tiffCodec, BMP: bmpCodec, WebP: webpCodec}

// FormatOf is the format in which [Save] writes a file of that name, by its extension in
// any case. It is an error if that format cannot be written.
func FormatOf(name string) (Format, error) {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
	switch extension {
	case "jpg", "jpe", "jfif":
		return JPEG, nil
	case "tif":
		return TIFF, nil
	}
	if err := Format(extension).writable(); err != nil {
		return "", err
	}
	return Format(extension), nil
}

func (f Format) writable() error {
	if codecs[f].encode == nil {
		return fmt.Errorf("%w: choose png, jpeg, gif, tiff, bmp or webp", unsupported(fmt.Sprintf("writing the format %q", f)))
	}
	return nil
}

func (f Format) orPNG() Format {
	if f.writable() != nil {
		return PNG
	}
	return f
}

// sniffLength is enough for every signature.
const sniffLength = 16

// sniff tells the format from a file's first bytes.
func sniff(head []byte) (Format, error) {
	at := func(offset int, signatures ...string) bool {
		for _, signature := range signatures {
			if bytes.HasPrefix(head[min(offset, len(head)):], []byte(signature)) {
				return true
			}
		}
		return false
	}
	switch {
	case len(head) == 0:
		return "", errors.New("the file is empty")
	case at(0, pngfile.Signature):
		return PNG, nil
	case at(0, jpegStart):
		return JPEG, nil
	case at(0, "GIF87a", "GIF89a"):
		return GIF, nil
	case at(0, "II*\x00") && at(8, "CR\x02"):
		return "", unsupported("camera raw")
	case at(0, "II*\x00", "MM\x00*", "II+\x00", "MM\x00+"):
		return TIFF, nil
	case at(0, "BM") && at(15, "\x00"):
		return BMP, nil
	case at(0, "RIFF") && at(8, "WEBP"):
		return WebP, nil
	case at(4, "ftypavi"):
		return "", unsupported("AVIF")
	case at(4, "ftyphe", "ftypmif1", "ftypmsf1"):
		return "", unsupported("HEIC")
	case at(0, "\xff\x0a"), at(4, "JXL "):
		return "", unsupported("JPEG XL")
	case at(0, "\xff\x4f\xff\x51"), at(4, "jP  "):
		return "", unsupported("JPEG 2000")
	case at(0, "PK\x03\x04"):
		return "", unsupported("a zip archive, such as .npz,")
	case at(0, "%PDF"):
		return "", unsupported("PDF")
	case at(0, "8BPS"):
		return "", unsupported("Photoshop's PSD")
	case at(0, "<svg", "<?xml"):
		return "", unsupported("SVG or other XML")
	}
	return "", fmt.Errorf("%w: not PNG, JPEG, GIF, TIFF, BMP or WebP", image.ErrFormat)
}
