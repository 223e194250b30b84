package describe

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Absent stands for the directory of a plane that this file does not hold.
const Absent = -1

// mostPlanes bounds the memory and time that a short text can ask for.
const mostPlanes = 1 << 22

// OME is what OME-XML says of the file that holds it.
type OME struct {
	// Series are the images that have planes in this file. No two planes share a directory.
	// There are none if the XML only points to another file's, which OME calls BinaryOnly.
	Series []Series

	text string
}

// Series is one image, or the part of it that is in this file.
type Series struct {
	// Page is the shape of every plane.
	Page Page
	// Axes are Z, C and T, the slowest first. The samples of one pixel count as one channel.
	Axes    string
	Lengths [3]int
	// IFDs has the directory of each plane, in the order of the axes, or Absent.
	IFDs []int

	// image is its place among the XML's images.
	image int
	// part has, if other files hold some planes, the indices along each axis that this one holds.
	part [3][]int
}

// Stack is the array that the planes make in the order of IFDs.
func (s Series) Stack() Stack {
	stack, _ := Stacked(s.Page, s.Axes, s.Lengths[:]...) // ParseOME has checked the lengths
	return stack
}

// ParseOME reads the description of a file with the given directories. It fails unless they fit it.
func ParseOME(text string, pages []Page) (*OME, error) {
	_, root, err := parseXML(text, "OME")
	if err != nil {
		return nil, fmt.Errorf("the OME-XML cannot be read: %w", err)
	}
	r := omeReader{pages: pages, taken: make([]bool, len(pages)), self: ownUUID(root), budget: mostPlanes}
	o := &OME{text: text}
	for i, image := range root.all("Image") {
		s, err := r.series(image.first("Pixels"))
		if err != nil {
			return nil, fmt.Errorf("the OME-XML does not fit the file: image %d: %w", i+1, err)
		}
		if s != nil {
			s.image = i
			o.Series = append(o.Series, *s)
		}
	}
	if len(o.Series) == 0 && root.first("BinaryOnly") == nil {
		return nil, errors.New("the OME-XML describes no page of this file")
	}
	return o, nil
}

// ownUUID is the one by which planes refer to this file. If they all refer to one file it is
// this one, whatever the root says: not every program keeps the two in step.
func ownUUID(root *node) string {
	named := map[string]bool{}
	last := ""
	for _, image := range root.all("Image") {
		for _, pixels := range image.all("Pixels") {
			for _, data := range pixels.all("TiffData") {
				last = fileOf(data)
				named[last] = true
			}
		}
	}
	if len(named) == 1 {
		return last
	}
	return root.attribute("UUID")
}

// fileOf is the UUID of the file that a TiffData element refers to, or "" for this one.
func fileOf(data *node) string {
	uuid := data.first("UUID")
	switch {
	case uuid == nil:
		return ""
	case uuid.content() == "":
		return uuid.attribute("FileName")
	}
	return uuid.content()
}

// omeReader hands out the directories to the planes.
type omeReader struct {
	pages []Page
	taken []bool
	self  string
	// next is the directory after the last that was taken.
	next int
	// budget is how many more planes may be declared.
	budget int
}

// whole reads an attribute that counts something.
func whole(n *node, name string, fallback int) (int, error) {
	text := strings.TrimSpace(n.attribute(name))
	if text == "" {
		return fallback, nil
	}
	number, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, fmt.Errorf("%s is %q", name, text)
	}
	return int(number), nil
}

// series is nil if no plane is in this file.
func (r *omeReader) series(pixels *node) (*Series, error) {
	if pixels == nil {
		return nil, nil
	}
	all := r.tiffData(pixels)
	here := slices.DeleteFunc(slices.Clone(all), r.isElsewhere)
	if len(here) == 0 {
		return nil, nil
	}
	page, err := r.firstPage(pixels, here[0])
	if err != nil {
		return nil, err
	}
	s := &Series{Page: page}
	if err := r.readAxes(s, pixels); err != nil {
		return nil, err
	}
	for _, data := range here {
		if err := r.place(s, data); err != nil {
			return nil, err
		}
	}
	if slices.Max(s.IFDs) == Absent {
		return nil, nil
	}
	if len(here) < len(all) {
		s.crop()
	}
	return s, nil
}

// tiffData are the elements that place the planes. An image that has none takes the next pages.
func (r *omeReader) tiffData(pixels *node) []*node {
	all := pixels.all("TiffData")
	if len(all) > 0 || r.next == len(r.pages) {
		return all
	}
	implied := &node{}
	implied.set("IFD", strconv.Itoa(r.next))
	implied.set("PlaneCount", strconv.Itoa(len(r.pages)-r.next))
	return []*node{implied}
}

func (r *omeReader) isElsewhere(data *node) bool {
	file := fileOf(data)
	return file != "" && file != r.self
}

func (r *omeReader) firstPage(pixels, data *node) (Page, error) {
	ifd, ifdErr := whole(data, "IFD", 0)
	width, widthErr := whole(pixels, "SizeX", 0)
	height, heightErr := whole(pixels, "SizeY", 0)
	if err := errors.Join(ifdErr, widthErr, heightErr); err != nil {
		return Page{}, err
	}
	if ifd >= len(r.pages) {
		return Page{}, fmt.Errorf("there is no page %d", ifd+1)
	}
	page := r.pages[ifd]
	if page.Width != width || page.Height != height || page.Samples < 1 {
		return Page{}, fmt.Errorf("it has %d×%d pixels, and page %d has %d×%d", width, height, ifd+1, page.Width, page.Height)
	}
	return page, nil
}

var dimensionOrders = map[string]string{"XYZCT": "TCZ", "XYZTC": "CTZ", "XYCZT": "TZC", "XYCTZ": "ZTC", "XYTZC": "CZT", "XYTCZ": "ZCT"}

// readAxes leaves every plane absent.
func (r *omeReader) readAxes(s *Series, pixels *node) error {
	order := pixels.attribute("DimensionOrder")
	s.Axes = dimensionOrders[order]
	if s.Axes == "" {
		return fmt.Errorf("DimensionOrder is %q", order)
	}
	planes := 1
	for i, axis := range s.Axes {
		length, err := whole(pixels, "Size"+string(axis), 1)
		if err != nil {
			return err
		}
		if axis == 'C' && length%s.Page.Samples == 0 {
			length /= s.Page.Samples
		}
		if length < 1 || length > r.budget/planes {
			return fmt.Errorf("its Size%c is %d, which makes no planes or too many", axis, length)
		}
		s.Lengths[i] = length
		planes *= length
	}
	r.budget -= planes
	s.IFDs = slices.Repeat([]int{Absent}, planes)
	return nil
}

// place gives directories to the planes of one TiffData element.
func (r *omeReader) place(s *Series, data *node) error {
	usualCount := 1
	if data.attribute("IFD") == "" {
		usualCount = len(r.pages)
	}
	ifd, ifdErr := whole(data, "IFD", 0)
	oldCount, oldErr := whole(data, "NumPlanes", usualCount) // its name until 2008
	count, countErr := whole(data, "PlaneCount", oldCount)
	first, firstErr := s.firstPlane(data)
	if err := errors.Join(ifdErr, oldErr, countErr, firstErr); err != nil {
		return err
	}
	for i := range min(count, len(s.IFDs)-first) {
		if err := r.take(ifd+i, s.Page); err != nil {
			return err
		}
		s.IFDs[first+i] = ifd + i
	}
	return nil
}

func (r *omeReader) take(ifd int, like Page) error {
	switch {
	case ifd >= len(r.pages):
		return fmt.Errorf("there is no page %d", ifd+1)
	case r.pages[ifd] != like:
		return fmt.Errorf("page %d differs in size from its others", ifd+1)
	case r.taken[ifd]:
		return fmt.Errorf("page %d is used twice", ifd+1)
	}
	r.taken[ifd] = true
	r.next = ifd + 1
	return nil
}

func (s Series) firstPlane(data *node) (int, error) {
	plane := 0
	for i, axis := range s.Axes {
		index, err := whole(data, "First"+string(axis), 0)
		if err != nil {
			return 0, err
		}
		if index >= s.Lengths[i] {
			return 0, fmt.Errorf("its First%c is %d, past the last", axis, index)
		}
		plane = plane*s.Lengths[i] + index
	}
	return plane, nil
}

// indices is where a plane lies along each axis.
func (s Series) indices(plane int) [3]int {
	return [3]int{plane / s.Lengths[2] / s.Lengths[1], plane / s.Lengths[2] % s.Lengths[1], plane % s.Lengths[2]}
}

// crop takes out the slices, channels and times of which no plane is in this file.
func (s *Series) crop() {
	for plane, ifd := range s.IFDs {
		if ifd == Absent {
			continue
		}
		for axis, index := range s.indices(plane) {
			s.part[axis] = append(s.part[axis], index)
		}
	}
	all := *s
	for axis := range s.part {
		slices.Sort(s.part[axis])
		s.part[axis] = slices.Compact(s.part[axis])
		s.Lengths[axis] = len(s.part[axis])
	}
	s.IFDs = nil
	for _, i := range s.part[0] {
		for _, j := range s.part[1] {
			for _, k := range s.part[2] {
				s.IFDs = append(s.IFDs, all.IFDs[(i*all.Lengths[1]+j)*all.Lengths[2]+k])
			}
		}
	}
}
