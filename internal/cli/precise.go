package cli

import "flag"

// PreciseFlag declares -precise.
func PreciseFlag(flags *flag.FlagSet) *bool {
	return flags.Bool("precise", false, "compute in float64, to about 12 digits; a blur is then untruncated, and its time grows with sigma")
}
