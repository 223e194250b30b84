package zarr

import (
	"errors"
	"hash/crc32"
)

const (
	checksumCodec = "crc32c"
	checksumSize  = 4
)

var errChecksum = errors.New("it is damaged: its crc32c does not match")

func checksum(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }

// verified is the data before the checksum.
func verified(stored []byte) ([]byte, error) {
	end := len(stored) - checksumSize
	if end < 0 || checksum(stored[:end]) != le.Uint32(stored[end:]) {
		return nil, errChecksum
	}
	return stored[:end], nil
}

func cutChecksum(codecs []extension) (before []extension, found bool) {
	last := len(codecs) - 1
	if last > 0 && codecs[last].Name == checksumCodec {
		return codecs[:last], true
	}
	return codecs, false
}

// checksummed is a codec followed by crc32c.
type checksummed struct{ codec }

func (c checksummed) open(stored []byte) error {
	data, err := verified(stored)
	if err != nil {
		return err
	}
	return c.codec.open(data)
}

func (c checksummed) encode(dst, chunk []byte) ([]byte, error) {
	data, err := c.codec.encode(dst, chunk)
	return le.AppendUint32(data, checksum(data)), err
}
