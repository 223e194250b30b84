package describe

import (
	"crypto/rand"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// OMEChange is how a new file differs from the one that was read. The zero value is in no way.
type OMEChange struct {
	// Sample is the new type of every plane, unless it is zero.
	Sample Number
	// Dropped are the directories that are left out, in rising order. Those after them move up.
	Dropped []int
}

// Rewritten is the XML for a new file, which stands alone: it has a UUID of its own, refers to no
// file, and holds no pixels. lost names what a reader will miss. The text is "" if nothing is left.
func (o *OME) Rewritten(change OMEChange) (text string, lost []string) {
	if len(o.Series) == 0 {
		return "", []string{"the link to the OME-XML in another file"}
	}
	pixelType, known := omeTypes[change.Sample]
	if !known && change.Sample != (Number{}) {
		return "", []string{"the OME-XML, which has no such type of sample"}
	}
	document, root, _ := parseXML(o.text, "OME") // as it did in ParseOME
	root.set("UUID", newUUID())
	images := root.all("Image")
	kept := map[*node]bool{}
	for _, s := range o.Series {
		image := images[s.image]
		kept[image] = true
		pixels := image.first("Pixels")
		if s.part[0] != nil {
			lost = append(lost, s.cropXML(image)...)
		}
		if known && pixels.attribute("Type") != pixelType {
			pixels.set("Type", pixelType)
			pixels.unset("SignificantBits")
		}
		s.placeXML(pixels, change.Dropped)
	}
	lost = append(lost, dropForeign(root, kept)...)
	slices.Sort(lost)
	return document.String(), slices.Compact(lost)
}

var omeTypes = map[Number]string{
	{Bits: 1}: "bit",
	{Bits: 8}: "uint8", {Bits: 16}: "uint16", {Bits: 32}: "uint32",
	{Bits: 8, Signed: true}: "int8", {Bits: 16, Signed: true}: "int16", {Bits: 32, Signed: true}: "int32",
	{Bits: 32, Float: true}: "float", {Bits: 64, Float: true}: "double",
	{Bits: 32, Float: true, Signed: true}: "float", {Bits: 64, Float: true, Signed: true}: "double",
}

// newUUID is a random one, of version 4.
func newUUID() string {
	var b [16]byte
	_, _ = rand.Read(b[:]) // it never fails
	b[6] = b[6]&0x0f | 0x40
	b[8] = b[8]&0x3f | 0x80
	return fmt.Sprintf("urn:uuid:%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

// dropForeign removes the images that are not kept, whatever refers to another file or stems from
// the unfiltered pixels, and the references to all those.
func dropForeign(root *node, kept map[*node]bool) (lost []string) {
	gone := map[string]bool{}
	isImage := map[*node]bool{}
	for _, image := range root.all("Image") {
		isImage[image] = true
	}
	root.prune(func(n *node) bool {
		switch {
		case isImage[n] && !kept[n]:
			lost = append(lost, "the OME series that are not in this file")
		case n.is("FileAnnotation"):
			lost = append(lost, "the files attached to the OME-XML")
		case n.is("Thumbnail", "HashSHA1", "BinaryOnly"):
		case n.attribute("Namespace") == "openmicroscopy.org/PyramidResolution":
		default:
			return false
		}
		gone[n.attribute("ID")] = true
		return true
	})
	delete(gone, "")
	root.prune(func(n *node) bool { return n.is("ImageRef", "AnnotationRef") && gone[n.attribute("ID")] })
	return lost
}

// placeXML replaces whatever said where the planes are.
func (s Series) placeXML(pixels *node, dropped []int) {
	var elements []*node
	for plane := 0; plane < len(s.IFDs); {
		ifd := s.IFDs[plane]
		if ifd == Absent {
			plane++
			continue
		}
		count := 1
		for plane+count < len(s.IFDs) && s.IFDs[plane+count] == ifd+count {
			count++
		}
		before, _ := slices.BinarySearch(dropped, ifd)
		data := &node{name: xml.Name{Space: pixels.name.Space, Local: "TiffData"}}
		for axis, index := range s.indices(plane) {
			data.set("First"+s.Axes[axis:axis+1], strconv.Itoa(index))
		}
		data.set("IFD", strconv.Itoa(ifd-before))
		data.set("PlaneCount", strconv.Itoa(count))
		elements = append(elements, data)
		plane += count
	}
	pixels.children = slices.DeleteFunc(pixels.children, func(n *node) bool { return n.is("TiffData", "BinData", "MetadataOnly") })
	// The schema wants them between the channels and the planes.
	at := 0
	for i, child := range pixels.children {
		if child.is("Channel") {
			at = i + 1
		}
	}
	pixels.children = slices.Insert(pixels.children, at, elements...)
}

// cropXML makes an image describe only the part that is in this file.
func (s Series) cropXML(image *node) (lost []string) {
	pixels := image.first("Pixels")
	for axis, name := range strings.Split(s.Axes, "") {
		length := s.Lengths[axis]
		if name == "C" {
			length *= s.Page.Samples
		}
		pixels.set("Size"+name, strconv.Itoa(length))
	}
	unwanted := map[*node]bool{}
	for i, channel := range pixels.all("Channel") {
		_, held := slices.BinarySearch(s.part[strings.Index(s.Axes, "C")], i)
		unwanted[channel] = !held
	}
	for _, plane := range pixels.all("Plane") {
		unwanted[plane] = !s.renumber(plane)
	}
	lost = []string{"the link to the other files of the OME set"}
	// Regions count planes as the whole set does.
	for _, reference := range image.all("ROIRef") {
		unwanted[reference] = true
		lost = append(lost, "the OME regions of interest")
	}
	image.prune(func(n *node) bool { return unwanted[n] })
	return lost
}

// renumber moves a Plane element to its place in the part, and reports whether it has one.
func (s Series) renumber(plane *node) bool {
	for axis, name := range strings.Split(s.Axes, "") {
		old, err := whole(plane, "The"+name, 0)
		index, held := slices.BinarySearch(s.part[axis], old)
		if err != nil || !held {
			return false
		}
		plane.set("The"+name, strconv.Itoa(index))
	}
	return true
}
