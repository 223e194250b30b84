package xmp

import (
	"bytes"
	"encoding/xml"
	"errors"
)

// name is as the file spells it, and what its prefix stands for.
type name struct{ prefix, local, space string }

func (n name) String() string {
	if n.prefix == "" {
		return n.local
	}
	return n.prefix + ":" + n.local
}

type attribute struct {
	name
	value string
}

// element has text or children, as in all RDF.
type element struct {
	name
	attributes []attribute
	children   []*element
	text       []byte
}

// deepest bounds the recursion.
const deepest = 100

var errDamaged = errors.New("the XMP is damaged")

// parser keeps the prefixes, which the Token and Encoder of encoding/xml would replace by their own.
type parser struct {
	*xml.Decoder
	// spaces has each prefix's declarations, the one in force last.
	spaces map[string][]string
}

// parse returns the root, and leaves the padding after it unread.
func parse(packet []byte) (*element, error) {
	p := parser{xml.NewDecoder(bytes.NewReader(packet)), map[string][]string{}}
	for {
		token, err := p.RawToken()
		if err != nil {
			return nil, err
		}
		if start, ok := token.(xml.StartElement); ok {
			return p.element(start, 0)
		}
	}
}

func (p *parser) name(raw xml.Name) name {
	n := name{prefix: raw.Space, local: raw.Local}
	if declared := p.spaces[n.prefix]; len(declared) > 0 {
		n.space = declared[len(declared)-1]
	}
	return n
}

// declare brings an element's prefixes into force, until undo is called.
func (p *parser) declare(attributes []xml.Attr) (undo func()) {
	var prefixes []string
	for _, a := range attributes {
		prefix := a.Name.Local
		if a.Name == (xml.Name{Local: "xmlns"}) {
			prefix = ""
		} else if a.Name.Space != "xmlns" {
			continue
		}
		p.spaces[prefix] = append(p.spaces[prefix], a.Value)
		prefixes = append(prefixes, prefix)
	}
	return func() {
		for _, prefix := range prefixes {
			p.spaces[prefix] = p.spaces[prefix][:len(p.spaces[prefix])-1]
		}
	}
}

func (p *parser) element(start xml.StartElement, depth int) (*element, error) {
	if depth == deepest {
		return nil, errDamaged
	}
	defer p.declare(start.Attr)()
	e := &element{name: p.name(start.Name)}
	for _, a := range start.Attr {
		e.attributes = append(e.attributes, attribute{p.name(a.Name), a.Value})
	}
	for {
		token, err := p.RawToken()
		if err != nil {
			return nil, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			child, err := p.element(t, depth+1)
			if err != nil {
				return nil, err
			}
			e.children = append(e.children, child)
		case xml.CharData:
			e.text = append(e.text, t...)
		case xml.EndElement:
			if t.Name != start.Name {
				return nil, errDamaged
			}
			if len(e.children) > 0 {
				e.text = nil
			}
			return e, nil
		}
	}
}

// writeTo cannot fail on a buffer.
func (e *element) writeTo(out *bytes.Buffer) {
	out.WriteString("<" + e.String())
	for _, a := range e.attributes {
		out.WriteString(" " + a.String() + `="`)
		_ = xml.EscapeText(out, []byte(a.value))
		out.WriteString(`"`)
	}
	out.WriteString(">")
	_ = xml.EscapeText(out, e.text)
	for _, child := range e.children {
		child.writeTo(out)
	}
	out.WriteString("</" + e.String() + ">")
}
