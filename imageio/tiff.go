package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"math"

	"github.com/imfilter/imfilter/internal/file/tiff"
)

var tiffCodec = codec{
	decode:       decodeTIFF,
	encode:       amended(encodeTIFF, addToTIFF),
	declaredSize: tiff.DeclaredSize,
	longestSide:  math.MaxInt32 - 1,
	holds:        pagesOfAnySize,
	holdsProfile: true,
}

// decodeTIFF reads the pages up to the first that cannot be read.
func decodeTIFF(data []byte, o Options) (*Picture, error) {
	file, err := tiff.Open(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	if err != nil {
		return nil, err
	}
	if err := checkPageSizes(file.Pages, o.MaxPixels); err != nil {
		return nil, err
	}
	decoder := tiff.Decoder{JPEG: func(block []byte, maxPixels int64) (image.Image, error) {
		p, err := decodeJPEG(block, Options{MaxPixels: maxPixels, Workers: o.Workers, Warn: o.Warn})
		if errors.Is(err, ErrTooLarge) {
			return nil, errors.New("a JPEG is larger than its strip or tile")
		}
		if err != nil {
			return nil, err
		}
		return p.Image, nil
	}}
	var frames []Frame
	for i, page := range file.Pages {
		frame, err := decodePage(&decoder, page)
		if err != nil && i == 0 {
			return nil, err
		}
		if err != nil {
			o.Warn(fmt.Sprintf("page %d: %v", i+1, err))
			break
		}
		frames = append(frames, frame)
	}
	p := &Picture{Frame: frames[0], Later: frames[1:], unread: len(file.Pages) - len(frames)}
	if file.Masks > 0 {
		o.Warn("the internal mask is dropped, so the pixels that it hides will show")
		p.origin.hasMask = true
	}
	if file.Broken != nil {
		o.Warn(fmt.Sprintf("page %d: %v", len(file.Pages)+1, file.Broken))
		p.unread++
	}
	if decoder.DamagedRows > 0 {
		o.Warn(fmt.Sprintf("%d damaged rows of the fax repeat the row above", decoder.DamagedRows))
	}
	warnOfExtraChannels(file.Pages[:len(frames)], o)
	p.origin.metadata = tiffMetadata(data, file.Pages[0])
	p.Profile = sharedProfile(file.Pages[:len(frames)], o)
	return p, nil
}

func checkPageSizes(pages []*tiff.Page, maxPixels int64) error {
	total := 0.0
	for _, page := range pages {
		if page.Err != nil {
			break
		}
		if err := checkSize(image.Config{Width: page.Width, Height: page.Height}, 1, maxPixels); err != nil {
			return err
		}
		const widestPixel = 8
		pixels := float64(page.Width) * float64(page.Height)
		if !page.Addressable() || pixels*widestPixel > math.MaxInt {
			return fmt.Errorf("%w for this machine: %d×%d", ErrTooLarge, page.Width, page.Height)
		}
		total += pixels
	}
	if total > float64(maxPixels) {
		return fmt.Errorf("%w: its %d pages have %.6g megapixels, and the limit is %.6g", ErrTooLarge, len(pages), total/1e6, float64(maxPixels)/1e6)
	}
	return nil
}

func decodePage(decoder *tiff.Decoder, page *tiff.Page) (Frame, error) {
	const mostSamples = 8
	const advice = "%w as a picture: it is an array, which can be saved as TIFF or .npy"
	switch {
	case page.Err != nil:
		return Frame{}, page.Err
	case page.Format != tiff.Unsigned:
		return Frame{}, fmt.Errorf(advice, unsupported("TIFF with signed or floating-point samples"))
	case page.Bits > 16 || page.Samples > mostSamples:
		return Frame{}, fmt.Errorf(advice, unsupported(fmt.Sprintf("TIFF with %d channel(s) of %d bits", page.Samples, page.Bits)))
	}
	if err := page.Check(); err != nil {
		return Frame{}, err
	}
	samples := pageSamples{Layout: page.Layout, data: make([]byte, page.Size())}
	if err := decoder.Decode(samples.data, page); err != nil {
		return Frame{}, err
	}
	if page.Photometric == tiff.Palette {
		var err error
		samples.palette, err = page.ColorMap()
		if err != nil {
			return Frame{}, err
		}
	}
	frame := Frame{Image: samples.image(), Resolution: Resolution(page.Resolution())}
	frame.turnUpright(page.Number(tiff.TagOrientation, 1))
	return frame, nil
}

func warnOfExtraChannels(pages []*tiff.Page, o Options) {
	for _, page := range pages {
		extra := page.Samples - page.Photometric.Colours()
		if page.Alpha != tiff.NoAlpha {
			extra--
		}
		if extra > 0 {
			o.Warn(fmt.Sprintf("%d channel(s) that are neither colour nor alpha are dropped", extra))
			return
		}
	}
}

// sharedProfile is the first page's, since a Picture has only one.
func sharedProfile(pages []*tiff.Page, o Options) []byte {
	profile, err := pages[0].Field(tiff.TagProfile, uint64(maxProfile)+1)
	if err != nil {
		o.Warn(damagedProfile)
		return nil
	}
	const header = 128 // has the size, the date and a checksum
	for _, page := range pages[1:] {
		own, err := page.Field(tiff.TagProfile, header)
		if err != nil || !bytes.HasPrefix(profile.Data, own.Data) {
			o.Warn("the pages have different colour profiles, and only that of the first is kept")
			break
		}
	}
	return profile.Data
}

func encodeTIFF(w io.Writer, p *Picture, o Options) error {
	var pages []tiff.Output
	for _, frame := range p.Frames() {
		page := pageOf(frame.Image)
		page.Resolution = tiff.Resolution(frame.Resolution)
		if len(p.Profile) > 0 && isGray(frame.Image) == isGray(p.Image) {
			page.Fields = []tiff.Field{tiff.Opaque(tiff.TagProfile, p.Profile)}
		}
		pages = append(pages, page)
	}
	return tiff.Encoder{Deflate: true, Workers: o.Workers}.Encode(w, pages)
}
