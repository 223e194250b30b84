package describe

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// node is a piece of XML that is written back as it was read, unless it is edited.
// encoding/xml's own encoder would not keep the prefixes of namespaces.
type node struct {
	// name has the prefix as its Space. It is empty for text, comments and the document.
	name       xml.Name
	attributes []xml.Attr
	children   []*node
	// source is all of a leaf, or an element's first tag. An edit empties it.
	source string
	// text is a leaf's characters.
	text string
}

// parseXML returns the document, and its element, which must have the given name.
func parseXML(text, rootName string) (document, root *node, err error) {
	const deepest = 200
	text = asUTF8(strings.TrimRight(text, "\x00"))
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	document = &node{}
	open := []*node{document}
	for {
		start := decoder.InputOffset()
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, nil, err
		}
		parent := open[len(open)-1]
		n := &node{source: text[start:decoder.InputOffset()]}
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > deepest {
				return nil, nil, errors.New("its elements are nested too deeply")
			}
			n.name, n.attributes = token.Name, token.Attr
			open = append(open, n)
		case xml.EndElement:
			if token.Name != parent.name {
				return nil, nil, fmt.Errorf("</%s> closes no element", qualified(token.Name))
			}
			open = open[:len(open)-1]
			continue
		case xml.CharData:
			n.text = string(token)
		case xml.ProcInst:
			if token.Target == "xml" {
				n.source = `<?xml version="1.0" encoding="UTF-8"?>`
			}
		}
		parent.children = append(parent.children, n)
	}
	if len(open) > 1 {
		return nil, nil, errors.New("it is cut short")
	}
	root = document.first(rootName)
	if root == nil {
		return nil, nil, fmt.Errorf("it has no <%s>", rootName)
	}
	return document, root, nil
}

// asUTF8 takes any other text for Latin-1, in which older programs write the µ of µm.
func asUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	letters := make([]rune, len(text))
	for i := range letters {
		letters[i] = rune(text[i])
	}
	return string(letters)
}

func qualified(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

func (n *node) is(names ...string) bool { return slices.Contains(names, n.name.Local) }

// all are the children of a name.
func (n *node) all(name string) (found []*node) {
	for _, child := range n.children {
		if child.is(name) {
			found = append(found, child)
		}
	}
	return found
}

// first is nil if no child has the name.
func (n *node) first(name string) *node {
	for _, child := range n.children {
		if child.is(name) {
			return child
		}
	}
	return nil
}

// prune removes the nodes, at any depth, for which unwanted is true.
func (n *node) prune(unwanted func(*node) bool) {
	n.children = slices.DeleteFunc(n.children, unwanted)
	for _, child := range n.children {
		child.prune(unwanted)
	}
}

func (n *node) attribute(name string) string {
	for _, a := range n.attributes {
		if a.Name == (xml.Name{Local: name}) {
			return a.Value
		}
	}
	return ""
}

func (n *node) set(name, value string) {
	n.source = ""
	for i, a := range n.attributes {
		if a.Name == (xml.Name{Local: name}) {
			n.attributes[i].Value = value
			return
		}
	}
	n.attributes = append(n.attributes, xml.Attr{Name: xml.Name{Local: name}, Value: value})
}

func (n *node) unset(name string) {
	n.source = ""
	n.attributes = slices.DeleteFunc(n.attributes, func(a xml.Attr) bool { return a.Name == xml.Name{Local: name} })
}

// content is an element's text, without the space around it.
func (n *node) content() string {
	var b strings.Builder
	for _, child := range n.children {
		b.WriteString(child.text)
	}
	return strings.TrimSpace(b.String())
}

func (n *node) setContent(text string) {
	n.children = []*node{{source: escaped(text), text: text}}
}

func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder does not fail
	return b.String()
}

func (n *node) String() string {
	var b strings.Builder
	n.write(&b)
	return b.String()
}

func (n *node) write(b *strings.Builder) {
	first, last := n.tags()
	b.WriteString(first)
	for _, child := range n.children {
		child.write(b)
	}
	b.WriteString(last)
}

// tags are what stands before and after the children.
func (n *node) tags() (first, last string) {
	if n.name.Local == "" {
		return n.source, ""
	}
	last = "</" + qualified(n.name) + ">"
	isEmpty := len(n.children) == 0
	wasEmpty := strings.HasSuffix(n.source, "/>")
	switch {
	case wasEmpty && isEmpty:
		return n.source, ""
	case !wasEmpty && n.source != "":
		return n.source, last
	}
	var b strings.Builder
	b.WriteString("<" + qualified(n.name))
	for _, a := range n.attributes {
		fmt.Fprintf(&b, ` %s="%s"`, qualified(a.Name), escaped(a.Value))
	}
	if isEmpty {
		return b.String() + "/>", ""
	}
	return b.String() + ">", last
}
