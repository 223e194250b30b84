// Package endian turns samples from one byte order into the other.
package endian

import "encoding/binary"

// Swap reverses the bytes of each sample in data, whose size is 1, 2, 4 or 8.
func Swap(data []byte, size int) {
	big, little := binary.BigEndian, binary.LittleEndian
	switch size {
	case 2:
		for ; len(data) >= 2; data = data[2:] {
			little.PutUint16(data, big.Uint16(data))
		}
	case 4:
		for ; len(data) >= 4; data = data[4:] {
			little.PutUint32(data, big.Uint32(data))
		}
	case 8:
		for ; len(data) >= 8; data = data[8:] {
			little.PutUint64(data, big.Uint64(data))
		}
	}
}
