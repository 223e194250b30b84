package cluster_test

import (
	"context"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/debug"

	"github.com/imfilter/imfilter/cluster"
)

func ExampleJob_AddTo() {
	beam.Init()
	ctx := context.Background()
	pipeline, scope := beam.NewPipelineWithRoot()
	job := cluster.Job{Input: "in.zarr", Output: "out.zarr", Filter: cluster.Gaussian(2, 4, 4)}
	done, err := job.AddTo(ctx, scope)
	if err != nil {
		log.Fatal(err)
	}
	debug.Printf(scope, "%s is finished", done)
	if _, err := beam.Run(ctx, "prism", pipeline); err != nil {
		log.Fatal(err)
	}
}
