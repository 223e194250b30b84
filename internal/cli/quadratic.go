package cli

import (
	"flag"

	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/volterra"
)

const readyQuadratics = "teager, teager-row, teager-diagonal, edges or sharpen"

func quadraticFlags(flags *flag.FlagSet) Maker {
	name := flags.String("filter", "", "`name`: "+readyQuadratics)
	amount := flags.Float64("amount", 1, "the `strength` of -filter sharpen")
	weights := flags.String("weights", "", "a `file` that imfilter train wrote")
	choose := func() (*volterra.Filter, error) {
		switch {
		case (*name == "") == (*weights == ""):
			return nil, Usagef("give either -weights FILE, or -filter with %s", readyQuadratics)
		case Given(flags, "amount") && *name != "sharpen":
			return nil, Usagef("-amount goes with -filter sharpen")
		case *weights != "":
			return ReadFile(*weights, volterra.Load)
		}
		return readyQuadratic(*name, *amount)
	}
	return func() (recipe.Recipe, error) {
		f, err := choose()
		if err != nil {
			return recipe.Recipe{}, err
		}
		return recipe.FromQuadratic(f), nil
	}
}

func readyQuadratic(name string, amount float64) (*volterra.Filter, error) {
	switch name {
	case "teager":
		return volterra.Teager(volterra.Axial)
	case "teager-row":
		return volterra.Teager(volterra.Row)
	case "teager-diagonal":
		return volterra.Teager(volterra.Diagonal)
	case "edges":
		return volterra.Edges()
	case "sharpen":
		f, err := volterra.Sharpen(amount)
		if err != nil {
			return nil, Usagef("%w", err)
		}
		return f, nil
	}
	return nil, Usagef("there is no filter %q: choose %s", name, readyQuadratics)
}
