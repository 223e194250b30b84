package imageio

import (
	"fmt"
	"strings"
)

const (
	rgbSpace  = "RGB"
	graySpace = "GRAY"
	// maxProfile is what JPEG's 255 segments hold.
	maxProfile = 255 * profileSegment

	damagedProfile = "the colour profile is damaged, and is dropped"
)

// profileSpace is the colour space that an ICC profile describes, or "" if it is none.
func profileSpace(profile []byte) string {
	const headerSize = 128
	if len(profile) < headerSize || len(profile) > maxProfile || string(profile[36:40]) != "acsp" {
		return ""
	}
	return strings.TrimSpace(string(profile[16:20]))
}

// keptProfile is p's profile if it can go into the file.
func keptProfile(p *Picture, o Options) []byte {
	profile, space := p.Profile, rgbSpace
	grayPixels := isGray(p.Image) && o.Format != WebP // WebP has only colour
	if grayPixels || len(profile) > 0 && staysGrayWithAlpha(p, o) {
		space = graySpace
	}
	switch described := profileSpace(profile); {
	case len(profile) == 0:
	case described == "":
		o.Warn(damagedProfile)
	case described != space:
		o.Warn(fmt.Sprintf("the colour profile is for %q, but the pixels are %q, so it is dropped", described, space))
	case !codecs[o.Format].holdsProfile:
		o.Warn("the colour profile is dropped: save as PNG, JPEG or TIFF to keep it")
	default:
		return profile
	}
	return nil
}
