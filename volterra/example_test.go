package volterra_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/volterra"
)

// On a sine of amplitude 2 and a quarter turn per sample, Teager's energy is 4.
func ExampleTeager() {
	f, err := volterra.Teager(volterra.Row)
	if err != nil {
		log.Fatal(err)
	}
	sine := []float32{0, 2, 0, -2}
	signal, _ := grid.Of(sine, 4)
	if err := f.Apply(context.Background(), signal, signal, &grid.Options{Border: grid.Wrap}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(sine)
	// Output: [4 4 4 4]
}

// From examples of x and x + x²/2, training finds both weights.
func ExampleTrainer() {
	degraded, _ := grid.Of([]float32{0, 1, 2, 4}, 4)
	clean, _ := grid.Of([]float32{0, 1.5, 4, 12}, 4)
	trainer, _ := volterra.NewTrainer(1)
	if err := trainer.Add(context.Background(), degraded, clean); err != nil {
		log.Fatal(err)
	}
	f, err := trainer.Fit(1e-6)
	if err != nil {
		log.Fatal(err)
	}
	linear, quadratic := f.Weights()
	fmt.Printf("%.2f %.2f\n", linear, quadratic)
	// Output: [1.00] [0.50]
}
