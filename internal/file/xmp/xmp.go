// Package xmp makes an XMP packet fit for a filtered picture: upright, and without other pictures in it.
package xmp

import (
	"bytes"
	"slices"
	"strings"
)

// MaxPacket is the most that is parsed. Only embedded pictures make a packet longer.
const MaxPacket = 16 << 20

const (
	basicSpace     = "http://ns.adobe.com/xap/1.0/"
	thumbnailSpace = "http://ns.adobe.com/xap/1.0/g/img/"
	noteSpace      = "http://ns.adobe.com/xmp/note/"
	tiffSpace      = "http://ns.adobe.com/tiff/1.0/"
	exifSpace      = "http://ns.adobe.com/exif/1.0/"
	photoshopSpace = "http://ns.adobe.com/photoshop/1.0/"
	gainMapSpace   = "http://ns.adobe.com/hdr-gain-map/1.0/"
	googleSpaces   = "http://ns.google.com/photos/"
	regionSpace    = "http://www.metadataworkinggroup.com/schemas/regions/"
	peopleSpace    = "http://ns.microsoft.com/photo/1.2/"
	iptcSpace      = "http://iptc.org/std/Iptc4xmpExt/2008-02-29/"
)

// Clean returns the packet for a picture that is upright, and was turned to be so if turned is set.
// It is nil if the packet cannot be read. Dropped names what is left out, but for the pictures that
// are known as such, and what refers to them.
func Clean(packet []byte, turned bool) (clean []byte, dropped []string) {
	return (&cleaner{upright: true, turned: turned}).packet(packet)
}

// CleanAsStored is [Clean] for a picture that keeps its orientation.
func CleanAsStored(packet []byte) (clean []byte, dropped []string) {
	return new(cleaner).packet(packet)
}

func (c *cleaner) packet(packet []byte) (clean []byte, dropped []string) {
	if len(packet) > MaxPacket {
		return nil, []string{"the XMP, which is too long,"}
	}
	root, err := parse(packet)
	if err != nil {
		return nil, []string{"the XMP, which is damaged or not UTF-8,"}
	}
	c.clean(root)
	out := bytes.NewBufferString("<?xpacket begin=\"\ufeff\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n")
	root.writeTo(out)
	out.WriteString("\n<?xpacket end=\"w\"?>")
	return out.Bytes(), c.dropped
}

type cleaner struct {
	upright, turned bool
	dropped         []string
}

// clean treats attributes and children alike, since RDF lets a property be either.
func (c *cleaner) clean(e *element) {
	e.attributes = slices.DeleteFunc(e.attributes, func(a attribute) bool { return c.drops(a.name, a.value) })
	e.children = slices.DeleteFunc(e.children, func(child *element) bool { return c.drops(child.name, string(child.text)) })
	for i, a := range e.attributes {
		if c.upright && a.is(tiffSpace, "Orientation") {
			e.attributes[i].value = "1"
		}
	}
	if c.upright && e.is(tiffSpace, "Orientation") {
		e.text, e.children = []byte("1"), nil
	}
	for _, child := range e.children {
		c.clean(child)
	}
}

func (c *cleaner) drops(n name, value string) bool {
	switch {
	case n.showsSource(), c.turned && n.measuresAnAxis():
	case isEncoded(value):
		c.tell("XMP's " + n.String() + ", which may hold a picture,")
	case c.turned && n.isRegion():
		c.tell("XMP's " + n.String() + ", which is not upright,")
	default:
		return false
	}
	return true
}

func (c *cleaner) tell(what string) {
	const mostNames = 20
	if len(c.dropped) < mostNames && !slices.Contains(c.dropped, what) {
		c.dropped = append(c.dropped, what)
	}
}

func (n name) is(space string, locals ...string) bool {
	return n.space == space && slices.Contains(locals, n.local)
}

// showsSource reports whether a property has some of the unfiltered picture, or points to a part of
// the file that has: a depth map, a gain map, a video.
func (n name) showsSource() bool {
	if google, found := strings.CutPrefix(n.space, googleSpaces); found {
		isVideo := strings.HasPrefix(n.local, "MotionPhoto") || strings.HasPrefix(n.local, "MicroVideo")
		return isVideo || !slices.Contains([]string{"1.0/panorama/", "1.0/camera/", "1.0/creations/"}, google)
	}
	return n.space == thumbnailSpace || n.space == gainMapSpace || n.is(basicSpace, "Thumbnails", "PageInfo") ||
		n.is(noteSpace, "HasExtendedXMP") || n.is(exifSpace, "MakerNote") || n.is(photoshopSpace, "TextLayers")
}

// measuresAnAxis reports whether a property repeats what the file says of one axis.
func (n name) measuresAnAxis() bool {
	return n.is(tiffSpace, "ImageWidth", "ImageLength", "XResolution", "YResolution") ||
		n.is(exifSpace, "PixelXDimension", "PixelYDimension", "FocalPlaneXResolution", "FocalPlaneYResolution")
}

func (n name) isRegion() bool {
	return n.is(regionSpace, "Regions") || n.is(peopleSpace, "RegionInfo") || n.is(iptcSpace, "ImageRegion") ||
		n.is(exifSpace, "SubjectArea", "SubjectLocation")
}

// isEncoded reports whether a value is binary data as text. That finds the pictures of any maker.
func isEncoded(value string) bool {
	value = strings.TrimSpace(value)
	const jpegInBase64, pngInBase64 = "/9j/", "iVBORw0K"
	if strings.HasPrefix(value, jpegInBase64) || strings.HasPrefix(value, pngInBase64) || strings.Contains(value, "data:image/") {
		return true
	}
	// No word, number or digest is this long. Base64 may be broken into lines.
	const longestWord = 256
	length := 0
	for line := range strings.Lines(value) {
		line = strings.TrimSpace(line)
		if strings.Trim(line, base64Letters) != "" {
			return false
		}
		length += len(line)
	}
	return length > longestWord
}

const base64Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=-_"
