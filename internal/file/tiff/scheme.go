package tiff

// Prediction is how a source stored each sample as its difference from the one to the left, which
// halves a smooth picture.
type Prediction int

// The kinds of source.
const (
	Unpredicted Prediction = iota
	PredictedLZW
	PredictedOther
)

// Prediction is the page's own.
func (p *Page) Prediction() Prediction {
	switch {
	case p.predictor != differences:
		return Unpredicted
	case p.compression == lzwCoded:
		return PredictedLZW
	}
	return PredictedOther
}

// scheme has the values of the tags Compression and Predictor.
type scheme struct{ compression, predictor int }

// schemeFor keeps the source's predictor unless that would lose a reader. ImageJ 1.53 undoes it
// under LZW alone, and tifffile needs another package for LZW, so only an LZW source gets that.
func (e Encoder) schemeFor(l Layout) scheme {
	switch {
	case !e.Deflate:
		return scheme{uncompressed, noPredictor}
	case e.Source == Unpredicted, l.Format == Float, l.isPacked():
	case !l.opensInImageJ():
		return scheme{deflated, differences}
	case e.Source == PredictedLZW && l.imageJUndoesDifferences():
		return scheme{lzwCoded, differences}
	}
	return scheme{deflated, noPredictor}
}

// opensInImageJ is for integers of whole bytes.
func (l Layout) opensInImageJ() bool {
	if l.interleaved() == 1 {
		return l.Bits <= 32
	}
	return l.Bits <= 16 && (l.Samples == 3 || l.Samples == 4)
}

// imageJUndoesDifferences is for a layout that it opens, under LZW.
func (l Layout) imageJUndoesDifferences() bool {
	if l.interleaved() > 1 {
		return l.Bits == 8
	}
	// It adds 32 bits up as floats, which lose digits.
	return l.Bits == 16 || l.Bits == 8 && l.Samples != 4
}
