package array

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter/internal/file/endian"
)

// NPYSignature is how a .npy file begins.
const NPYSignature = "\x93NUMPY"

// chunk is how many samples are converted at a time.
const chunk = 1 << 16

type npyHeader struct {
	stored             Type
	bigEndian, fortran bool
	shape              []int
}

// The header is a Python dictionary with three keys, in any order.
var (
	npyType    = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:\[|['"]([<>|=]?)([^'"]*)['"])`)
	npyOrder   = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(\s*((?:\d+L?\s*,\s*)*(?:\d+L?\s*)?)\)`)
	npyNumbers = regexp.MustCompile(`^(b1|[ui][1248]|f[248])$`)
	digits     = regexp.MustCompile(`\d+`)
)

var errNPYCutShort = fmt.Errorf("the .npy data is cut short: %w", io.ErrUnexpectedEOF)

func readFully(r io.Reader, data []byte) error {
	_, err := io.ReadFull(r, data)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errNPYCutShort
	}
	return err
}

// readNPYHeader leaves r at the first sample.
func readNPYHeader(r io.Reader) (npyHeader, error) {
	var start [len(NPYSignature) + 2]byte
	if err := readFully(r, start[:]); err != nil {
		return npyHeader{}, err
	}
	var length [4]byte
	lengthSize := 4
	switch version := start[len(NPYSignature)]; version {
	case 1:
		lengthSize = 2
	case 2, 3:
	default:
		return npyHeader{}, Unsupported(fmt.Sprintf("version %d of .npy", version))
	}
	if err := readFully(r, length[:lengthSize]); err != nil {
		return npyHeader{}, err
	}
	const longestHeader = 1 << 20
	size := binary.LittleEndian.Uint32(length[:])
	if size > longestHeader {
		return npyHeader{}, fmt.Errorf("the .npy file is damaged: its header has %d bytes", size)
	}
	text := make([]byte, size)
	if err := readFully(r, text); err != nil {
		return npyHeader{}, err
	}
	return parseNPYHeader(string(text))
}

func parseNPYHeader(text string) (h npyHeader, _ error) {
	descr, order, shape := npyType.FindStringSubmatch(text), npyOrder.FindStringSubmatch(text), npyShape.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return h, errors.New("the .npy file is damaged: its header lacks the type, the order or the shape")
	}
	name := descr[2]
	if !npyNumbers.MatchString(name) {
		return h, Unsupported("an array of " + describeType(name))
	}
	h.stored = Type{Kind(name[0]), int(name[1] - '0')}
	h.bigEndian, h.fortran = descr[1] == ">", order[1] == "True"
	for _, number := range digits.FindAllString(shape[1], -1) {
		length, err := strconv.Atoi(number)
		if err != nil {
			return h, fmt.Errorf("%w: an axis has the length %.30s", ErrTooLarge, number)
		}
		h.shape = append(h.shape, length)
	}
	return h, nil
}

func describeType(name string) string {
	switch name[:min(len(name), 1)] {
	case "", "V":
		return "records"
	case "c":
		return "complex numbers"
	case "O":
		return "Python objects"
	case "S", "U":
		return "text"
	case "M", "m":
		return "dates or times"
	}
	return fmt.Sprintf("the type %.20q", name)
}

// CheckNPYHead refuses a shape past the limit. It leaves every other flaw to [ReadNPY].
func CheckNPYHead(head []byte, maxSamples int64) error {
	h, err := readNPYHeader(bytes.NewReader(head))
	if err == nil {
		err = CheckShape(h.shape, h.stored, maxSamples)
	}
	if errors.Is(err, ErrTooLarge) {
		return err
	}
	return nil
}

// ReadNPY reads a file that has the signature.
func ReadNPY(file *io.SectionReader, maxSamples int64) (*Array, error) {
	h, err := readNPYHeader(file)
	if err != nil {
		return nil, err
	}
	if err := CheckShape(h.shape, h.stored, maxSamples); err != nil {
		return nil, err
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, err
	}
	count := Product(h.shape)
	if int64(count*h.stored.Size) > file.Size()-start {
		return nil, errNPYCutShort
	}
	a := Allocate(h.shape, h.stored)
	read := func(dst []byte) error {
		err := readFully(file, dst)
		if h.bigEndian {
			endian.Swap(dst, h.stored.Size)
		}
		return err
	}
	for first := 0; first < count; first += min(chunk, count-first) {
		if err := a.Load(first, min(chunk, count-first), read); err != nil {
			return nil, err
		}
	}
	if h.fortran {
		a.samples = a.samples.fromFortranOrder(h.shape)
	}
	a.Interleaved = len(h.shape) >= 3 && slices.Contains([]int{1, 3, 4}, h.shape[len(h.shape)-1])
	return a, nil
}

// npyHeadOf has the very bytes that numpy.save writes.
func npyHeadOf(stored Type, shape []int) []byte {
	order, tuple := '<', CommaSeparated(shape)
	if stored.Size == 1 {
		order = '|'
	}
	if len(shape) == 1 {
		tuple += ","
	}
	text := fmt.Sprintf("{'descr': '%c%c%d', 'fortran_order': False, 'shape': (%s), }", order, stored.Kind, stored.Size, tuple)
	const digitsToGrowTo, alignment = 21, 64
	text += strings.Repeat(" ", digitsToGrowTo-len(strconv.Itoa(shape[0])))
	head := []byte(NPYSignature + "\x01\x00")
	text += strings.Repeat(" ", alignment-(len(head)+2+len(text)+1)%alignment) + "\n"
	head = binary.LittleEndian.AppendUint16(head, uint16(len(text)))
	return append(head, text...)
}

// CommaSeparated is a shape as Python and JSON list it.
func CommaSeparated(shape []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ")
}

// WriteNPY writes in C order and little-endian.
func (a *Array) WriteNPY(w io.Writer) error {
	if _, err := w.Write(npyHeadOf(a.Stored, a.Shape)); err != nil {
		return err
	}
	count := Product(a.Shape)
	buffer := make([]byte, min(chunk, count)*a.Stored.Size)
	for first := 0; first < count; first += min(chunk, count-first) {
		part := buffer[:min(chunk, count-first)*a.Stored.Size]
		a.Store(part, first)
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}
