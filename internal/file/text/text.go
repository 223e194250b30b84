// Package text reads the small text files that users hand over, however an editor saved them.
package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
)

// Read returns at most limit bytes of UTF-8 or UTF-16, without a byte-order mark, and with
// every line ended by \n. Bytes of another code page stay as they are.
func Read(r io.Reader, limit int) (string, error) {
	if r == nil {
		return "", errors.New("the reader is nil")
	}
	data, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	switch {
	case err != nil:
		return "", err
	case len(data) > limit:
		return "", fmt.Errorf("the file is larger than %d MB", limit>>20)
	}
	content := string(data)
	if order := utf16Order(data); order != nil {
		if len(data)%2 != 0 {
			return "", errors.New("the UTF-16 text is cut short")
		}
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		content = string(utf16.Decode(units))
	}
	if strings.ContainsRune(content, 0) {
		return "", errors.New("the file is not text")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(content), nil
}

// utf16Order goes by the mark, or else by the zero half of a first character in ASCII.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) < 2:
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), data[0] != 0 && data[1] == 0:
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), data[0] == 0 && data[1] != 0:
		return binary.BigEndian
	}
	return nil
}
