package simd

// FourierEfforts are the times that the parts of a correlation by Fourier transforms take for
// each real sample of a tile, in the units of Efforts.
type FourierEfforts struct {
	// Stage is a Split and a Join, by their radix.
	Stage [9]float64
	// Tile is all else: surveys, copies, transpositions and the product.
	Tile float64
	// Load is what any engine takes to load and store a sample, which Efforts leave out.
	Load float64
	// Channel is taking a sample from its pixel and putting it back.
	Channel float64
	// Far is added for each doubling of a tile beyond what the second cache holds.
	Far float64
	// Tap is a multiply-add in plain Go.
	Tap float64
}

// FourierEffort is for the level in use.
func FourierEffort() *FourierEfforts { return &fourierEfforts[level] }

var fourierEfforts = [...]FourierEfforts{
	Go:     {Stage: [9]float64{2: 5, 3: 16, 4: 8, 5: 22, 8: 32}, Tile: 18, Load: 2, Channel: 6, Far: 1, Tap: 1.5},
	AVX:    {Stage: [9]float64{2: 4, 3: 5, 4: 6, 5: 8, 8: 9}, Tile: 35, Load: 12, Channel: 10, Far: 6, Tap: 10},
	AVX2:   {Stage: [9]float64{2: 5, 3: 6, 4: 7, 5: 9, 8: 10}, Tile: 45, Load: 15, Channel: 14, Far: 8, Tap: 15},
	AVX512: {Stage: [9]float64{2: 8, 3: 9, 4: 9, 5: 11, 8: 12}, Tile: 70, Load: 30, Channel: 25, Far: 15, Tap: 25},
	NEON:   {Stage: [9]float64{2: 4, 3: 6, 4: 7, 5: 9, 8: 10}, Tile: 35, Load: 8, Channel: 10, Far: 4, Tap: 8},
}
