package cli

import (
	"errors"
	"flag"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
)

// Missing is the flags about samples that are no data.
type Missing struct {
	// Overrules is set by -nodata, and Value is then nil for none.
	Overrules bool
	Value     *float64
	FillHoles bool
}

// MissingFlags declares -nodata and -fill-holes.
func MissingFlags(flags *flag.FlagSet) *Missing {
	m := &Missing{}
	flags.Func("nodata", "the `value` of missing samples, which stay and enter no result: a number, nan or none (default the file's)", m.setValue)
	flags.BoolVar(&m.FillHoles, "fill-holes", false, "give missing samples, and NaNs, a result from their valid neighbours")
	return m
}

func (m *Missing) setValue(text string) error {
	m.Overrules, m.Value = true, nil
	if strings.EqualFold(text, "none") {
		return nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return errors.New("want a number, nan or none")
	}
	m.Value = &value
	return nil
}

// CheckFlags finds flags that do not go with each other.
func (m *Missing) CheckFlags() error {
	if m.FillHoles && m.Overrules && m.Value == nil {
		return Usagef("-fill-holes does not go with -nodata none, which says that there are no holes")
	}
	return nil
}

// Check finds those, and flags that do not go with the filter.
func (m *Missing) Check(filter grid.Filter) error {
	if err := m.CheckFlags(); err != nil || !m.FillHoles {
		return err
	}
	if _, err := imfilter.SkipMissing(filter); err != nil {
		return Usagef("-fill-holes: %w", err)
	}
	return nil
}
