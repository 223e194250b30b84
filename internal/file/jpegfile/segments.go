// Package jpegfile reads and writes JPEG (ITU-T T.81) on every core.
//
// Reading leaves the coefficients and the inverse transform to package image/jpeg, which
// works on one core, stops at any flaw, and knows only the common layouts. So this package finds
// where each block lies in the file, and hands the blocks over as small, sound, grey files: one
// for each strip of a component, or for each component if the file is progressive. Then it
// interpolates chroma as libjpeg does.
//
// Writing is sequential, with any tables and sampling. The encoder of image/jpeg has only 4:2:0
// and no vectors, and takes half the time of a blur from file to file.
package jpegfile

import (
	"bytes"
	"encoding/binary"
)

// The markers, from table B.1.
const (
	markerBaseline    = 0xc0
	markerExtended    = 0xc1
	markerProgressive = 0xc2
	markerHuffman     = 0xc4
	markerRestart     = 0xd0 // and the next seven
	markerStart       = 0xd8
	markerEnd         = 0xd9
	markerScan        = 0xda
	markerQuantizer   = 0xdb
	markerInterval    = 0xdd
	markerApp         = 0xe0 // and the next fifteen
	markerComment     = 0xfe

	restartMarkers = 8
)

// MaxBody is the most that a segment holds.
const MaxBody = 0xffff - 2

// App is an application's segment, such as APP1 with EXIF in it.
type App struct {
	Number int
	Body   []byte
}

type segment struct {
	marker byte
	body   []byte
	// coded is the data that follows a scan's header.
	coded []byte
}

func isRestart(marker byte) bool { return marker&^(restartMarkers-1) == markerRestart }

// nextMarker is the offset of the first marker that is no restart, or len(data).
func nextMarker(data []byte) int {
	for at := 0; ; at++ {
		distance := bytes.IndexByte(data[at:], 0xff)
		if distance < 0 || at+distance+1 == len(data) {
			return len(data)
		}
		at += distance
		marker := data[at+1]
		if marker >= markerBaseline && marker != 0xff && !isRestart(marker) {
			return at
		}
	}
}

// segments walks through one picture, and passes over whatever lies between its segments.
type segments struct {
	rest []byte
	// ended is set once the marker at the picture's end has come.
	ended bool
}

func (s *segments) next() (found segment, ok bool) {
	s.rest = s.rest[nextMarker(s.rest):]
	if len(s.rest) < 2 || s.rest[1] == markerStart {
		return found, false
	}
	found.marker, s.rest = s.rest[1], s.rest[2:]
	s.ended = found.marker == markerEnd
	if s.ended || len(s.rest) < 2 {
		return found, false
	}
	length := max(int(binary.BigEndian.Uint16(s.rest)), 2)
	if length > len(s.rest) {
		s.rest = nil
		return found, false
	}
	found.body, s.rest = s.rest[2:length], s.rest[length:]
	if found.marker == markerScan {
		end := nextMarker(s.rest)
		found.coded, s.rest = s.rest[:end], s.rest[end:]
	}
	return found, true
}

// appendSegment joins the parts into one segment's body.
func appendSegment(file []byte, marker byte, parts ...[]byte) []byte {
	length := 2
	for _, part := range parts {
		length += len(part)
	}
	file = append(file, 0xff, marker)
	file = append(file, bigEndian(length)...)
	for _, part := range parts {
		file = append(file, part...)
	}
	return file
}

func bigEndian(value int) []byte { return []byte{byte(value >> 8), byte(value)} }
