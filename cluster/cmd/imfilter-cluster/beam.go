package main

import (
	"context"
	"flag"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/flink"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/spark"

	"github.com/imfilter/imfilter/cluster"
)

var runners = []string{"prism", "flink", "spark", "dataflow"}

// serveIfWorker does not return if a runner has started this program as one of its workers,
// with flags and no command.
func serveIfWorker(arguments []string) {
	if slices.Contains(arguments, "--worker=true") && strings.HasPrefix(arguments[0], "-") {
		flag.Parse()
		beam.Init()
	}
}

// forwardBeamFlags lets flags take those that Beam declares globally, and lists the given ones.
func forwardBeamFlags(flags *flag.FlagSet) *[]string {
	var given []string
	flag.VisitAll(func(global *flag.Flag) {
		if flags.Lookup(global.Name) != nil {
			return
		}
		declare := flags.Func
		if value, ok := global.Value.(interface{ IsBoolFlag() bool }); ok && value.IsBoolFlag() {
			declare = flags.BoolFunc
		}
		declare(global.Name, global.Usage, func(text string) error {
			given = append(given, global.Name)
			return flag.Set(global.Name, text)
		})
	})
	return &given
}

func runOnBeam(ctx context.Context, runner string, job cluster.Job) error {
	// Beam wants the global flags parsed, and they have their values.
	if err := flag.CommandLine.Parse(nil); err != nil {
		return err
	}
	beam.Init()
	pipeline, scope := beam.NewPipelineWithRoot()
	if _, err := job.AddTo(ctx, scope); err != nil {
		return err
	}
	_, err := beam.Run(ctx, runner, pipeline)
	return err
}
