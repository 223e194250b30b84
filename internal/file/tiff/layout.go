package tiff

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// storage is how a page is cut into blocks, which are strips or tiles, and how those are coded.
type storage struct {
	compression, predictor  int
	blockWidth, blockHeight int
	tiled, reversedBits     bool
}

// readLayout fills in the layout and the storage, and checks them.
func (p *Page) readLayout() error {
	p.compression = p.Number(tagCompression, uncompressed)
	p.reversedBits = p.Number(tagFillOrder, 1) == 2
	p.Width, p.Height = p.Number(tagWidth, 0), p.Number(tagHeight, 0)
	p.Samples = p.Number(tagSamples, 1)
	p.Planar = p.Number(tagPlanar, 1) == 2 && p.Samples > 1
	if p.Number(tagDepth, 1) > 1 {
		return unsupported("TIFF with a volume in one directory (ImageDepth)")
	}
	for _, step := range []func() error{p.readSampleType, p.readColour, p.readCompression, p.readBlocks} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// common is the value that a tag has for every sample.
func (p *Page) common(tag Tag, fallback int) (int, error) {
	const mostCompared = 16
	f, err := p.Field(tag, uint64(min(p.Samples, mostCompared)))
	if err != nil {
		return 0, err
	}
	for i := range f.count() {
		if p.file.whole(f, i) != p.file.whole(f, 0) {
			return 0, unsupported("TIFF whose channels differ in depth or type")
		}
	}
	return p.Number(tag, fallback), nil
}

func (p *Page) readSampleType() error {
	bits, bitsErr := p.common(tagBits, 1)
	format, formatErr := p.common(tagSampleFormat, int(Unsigned))
	if err := cmp.Or(bitsErr, formatErr); err != nil {
		return err
	}
	const untyped = 4
	if format == untyped {
		format = int(Unsigned)
	}
	p.Bits, p.Format = bits, SampleFormat(format)
	switch {
	case p.Samples < 1 || p.Samples > math.MaxUint16 || bits < 1:
		return damaged("a pixel has %d samples of %d bits", p.Samples, bits)
	case p.Format < Unsigned || p.Format > Float:
		return unsupported("TIFF with complex samples")
	case p.Format == Unsigned && bits <= 16, p.Format == Signed && bits == 8, bits == 16, bits == 32, bits == 64:
		return nil
	}
	return unsupported(fmt.Sprintf("TIFF with such samples of %d bits", bits))
}

func (p *Page) isFax() bool {
	return slices.Contains([]int{faxHuffman, faxGroup3, faxGroup4}, p.compression)
}

func (p *Page) readColour() error {
	usual := BlackIsZero
	switch {
	case p.isFax():
		usual = WhiteIsZero
	case p.Samples >= 3:
		usual = RGB
	}
	p.Photometric = Photometric(p.Number(tagPhotometric, int(usual)))
	switch p.Photometric {
	case WhiteIsZero, BlackIsZero, RGB, Palette:
	case CMYK:
		if p.Number(tagInkSet, 1) != 1 {
			return unsupported("TIFF with inks other than CMYK")
		}
	case yCbCr:
		if p.compression != jpegCoded || p.Planar {
			return unsupported("TIFF in YCbCr, unless it is compressed as JPEG,")
		}
		p.Photometric = RGB // which the JPEG decoder gives
	case 8, 9, 10:
		return unsupported("TIFF in Lab")
	case 32803, 34892:
		return unsupported("camera raw")
	default:
		return unsupported(fmt.Sprintf("TIFF with the photometric interpretation %d", p.Photometric))
	}
	extra := p.Samples - p.Photometric.Colours()
	if extra < 0 {
		return damaged("a pixel has %d samples for %d colours", p.Samples, p.Photometric.Colours())
	}
	return p.readAlpha(extra)
}

// readAlpha finds the extra samples that are alpha.
func (p *Page) readAlpha(extra int) error {
	kinds, err := p.Field(tagExtraSamples, uint64(extra))
	// OpenCV writes alpha without saying so. In a map, such a band is more likely infrared.
	if extra == 1 && kinds.count() == 0 && p.Format == Unsigned && !p.IsGeoTIFF() {
		p.Alpha = Straight
		return nil
	}
	tagged := make([]byte, kinds.count())
	for i := range tagged {
		if kind := p.file.whole(kinds, i); kind == uint64(Premultiplied) || kind == uint64(Straight) {
			tagged[i] = byte(kind)
		}
	}
	if first := slices.IndexFunc(tagged, func(kind byte) bool { return Alpha(kind) != NoAlpha }); first >= 0 {
		p.Alpha, p.BeforeAlpha = Alpha(tagged[first]), first
		p.AfterAlpha = strings.TrimRight(string(tagged[first+1:]), "\x00")
	}
	return err
}

var refusedCompressions = map[int]string{
	6: "old-style JPEG", 32809: "ThunderScan", 33003: "JPEG 2000", 33005: "JPEG 2000", 34661: "JBIG", 34676: "LogLuv",
	34712: "JPEG 2000", 34887: "LERC", 34925: "LZMA", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL",
}

func (p *Page) readCompression() error {
	// Like libtiff, heed the predictor only under the schemes that have one: Pillow leaves
	// the tag behind when it saves in another.
	p.predictor = noPredictor
	switch p.compression {
	case uncompressed, packBitsCoded:
	case lzwCoded, deflated, oldDeflated, zstdCoded:
		p.predictor = max(p.Number(tagPredictor, noPredictor), noPredictor)
	case faxHuffman, faxGroup3, faxGroup4:
		if p.Bits != 1 || p.Samples != 1 {
			return damaged("a fax has more than one bit to a pixel")
		}
	case jpegCoded:
		if p.Bits != 8 || p.interleaved() != 1 && p.interleaved() != 3 {
			return unsupported("TIFF with JPEG compression, other than of 8-bit grey or RGB,")
		}
	default:
		name := cmp.Or(refusedCompressions[p.compression], fmt.Sprint("type ", p.compression))
		return fmt.Errorf("%w: save it with LZW or Deflate", unsupported("TIFF with "+name+" compression"))
	}
	if p.predictor > floatPredictor || p.predictor != noPredictor && p.isPacked() {
		return unsupported(fmt.Sprintf("TIFF with predictor %d on %d bits", p.predictor, p.Bits))
	}
	return nil
}

func (p *Page) readBlocks() error {
	p.tiled = p.has(tagTileWidth)
	p.blockWidth, p.blockHeight = p.Width, cmp.Or(p.Number(tagRowsPerStrip, 0), p.Height)
	if p.tiled {
		p.blockWidth, p.blockHeight = p.Number(tagTileWidth, 0), p.Number(tagTileHeight, 0)
	}
	// A row of tiles is decoded at its full width, so the page's size must bound that too.
	const widestSpare, mostSpare = 8192, 1 << 24
	height, samples := float64(p.Height), float64(p.Samples)
	spare := float64(p.blockWidth) - 4*float64(p.Width)
	switch {
	case p.Width < 1 || p.Height < 1:
		return damaged("a page has %d×%d pixels", p.Width, p.Height)
	case p.blockWidth < 1 || p.blockHeight < 1 || spare > widestSpare || spare*height*samples > mostSpare:
		return damaged("a page of %d×%d has tiles of %d×%d", p.Width, p.Height, p.blockWidth, p.blockHeight)
	}
	return nil
}

// Addressable reports whether Size and the decoder's buffers fit an int on this machine.
func (p *Page) Addressable() bool {
	size := float64(max(p.Width, p.blockWidth)) * float64(p.Height) * float64(p.Samples*p.SampleSize())
	return size < min(math.MaxInt, 1<<46)
}

// IsJPEG reports whether the page needs [Decoder.JPEG].
func (p *Page) IsJPEG() bool { return p.compression == jpegCoded }

// IsCompressed reports whether the samples are, by any scheme.
func (p *Page) IsCompressed() bool { return p.compression != uncompressed }
