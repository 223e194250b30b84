package arrayio

import (
	"fmt"
	"io"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiffdoc"
)

func decodeTIFF(source *io.SectionReader, maxSamples int64) (*Array, error) {
	document, err := tiffdoc.Read(source, tiffdoc.Options{Limit: maxSamples, OneArray: true})
	if err != nil {
		return nil, err
	}
	series := document.Series[0]
	switch {
	case document.DamagedRows > 0:
		return nil, fmt.Errorf("the TIFF file is damaged in %d rows", document.DamagedRows)
	case series.HasColourTable() && !series.IsDescribed():
		return nil, array.Unsupported("a picture with a palette as an array")
	}
	return &Array{Interleaved: series.Interleaved, data: series.Array, source: document}, nil
}

// encodeTIFF says again what the source said, unless data has other pages than that.
func encodeTIFF(w io.Writer, data *array.Array, source *tiffdoc.Document, o Options) (err error) {
	if source != nil && source.Series[0].Interleaved != data.Interleaved {
		o.Warnings.Print("the TIFF's metadata is lost, since Interleaved gives it other pages")
		source = nil
	}
	if source == nil {
		if source, err = tiffdoc.Of(data, nil); err != nil {
			return err
		}
	}
	output := source.Output(1)
	for _, lost := range output.Lost {
		o.Warnings.Print("the output lacks " + lost)
	}
	return output.Write(w, 0)
}
