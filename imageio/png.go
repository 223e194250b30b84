package imageio

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image/png"
	"io"
)

const (
	pngSignature = "\x89PNG\r\n\x1a\n"
	// chunkFraming is a chunk's length, type and checksum.
	chunkFraming = 12
)

func inspectPNG(data []byte) (meta metadata, _ error) {
	animated, shown := 0, false
	for rest := data[len(pngSignature):]; len(rest) >= chunkFraming; {
		length := binary.BigEndian.Uint32(rest)
		if uint64(length) > uint64(len(rest)-chunkFraming) {
			break
		}
		switch body := rest[8:][:length]; string(rest[4:8]) {
		case "CgBI":
			return meta, unsupported("Apple's CgBI variant of PNG")
		case "eXIf":
			meta.orientation = exifOrientation(body)
		case "iCCP":
			if meta.profile == nil && !meta.brokenProfile {
				meta.profile = inflateProfile(body)
				meta.brokenProfile = meta.profile == nil
			}
		case "fcTL":
			animated++
		case "IDAT":
			shown = animated > 0 // else the picture is not one of the frames
		}
		rest = rest[chunkFraming+int(length):]
	}
	if meta.skipped = animated; shown {
		meta.skipped--
	}
	return meta, nil
}

// inflateProfile reads a name, its terminator, the method 0 and a zlib stream.
func inflateProfile(chunk []byte) []byte {
	_, packed, _ := bytes.Cut(chunk, []byte{0, 0})
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil
	}
	profile, err := io.ReadAll(io.LimitReader(r, int64(maxProfile)+1))
	if err != nil || len(profile) > maxProfile {
		return nil
	}
	return profile
}

func encodePNG(w io.Writer, p *Picture, _ Options) error {
	if p.Profile != nil {
		body := bytes.NewBufferString("iCCPICC profile\x00\x00")
		packer := zlib.NewWriter(body)
		if _, err := packer.Write(p.Profile); errors.Join(err, packer.Close()) != nil {
			return errors.New("the colour profile cannot be compressed")
		}
		chunk := append(binary.BigEndian.AppendUint32(nil, uint32(body.Len()-len("iCCP"))), body.Bytes()...)
		const headerChunk = chunkFraming + 13
		w = &inserter{w, len(pngSignature) + headerChunk, binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body.Bytes()))}
	}
	return png.Encode(w, p.Image)
}
