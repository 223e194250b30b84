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
	// Tap is a product of AddPatch, and Word is a shifted OR of 64 bits in plain Go.
	Tap, Word float64
}

// FourierEffort is for the level in use.
func FourierEffort() *FourierEfforts { return &fourierEfforts[level] }

var fourierEfforts = [...]FourierEfforts{
	Go:     {Stage: [9]float64{2: 2.6, 3: 14, 4: 4, 5: 24, 8: 36}, Tile: 18, Load: 3, Channel: 4, Far: 1, Tap: 2, Word: 3},
	AVX:    {Stage: [9]float64{2: 3, 3: 4, 4: 4.5, 5: 6.5, 8: 7}, Tile: 40, Load: 12, Channel: 8, Far: 6, Tap: 3, Word: 20},
	AVX2:   {Stage: [9]float64{2: 5, 3: 6, 4: 7, 5: 10, 8: 10}, Tile: 88, Load: 23, Channel: 14, Far: 13, Tap: 5, Word: 40},
	AVX512: {Stage: [9]float64{2: 8, 3: 9, 4: 9, 5: 12, 8: 12}, Tile: 108, Load: 40, Channel: 18, Far: 14, Tap: 6, Word: 55},
	// Not timed: instructions in the inner loops, for each vector of samples. Load and Far are
	// about half of AVX2's, for vectors of half the width.
	NEON: {Stage: [9]float64{2: 10, 3: 14.5, 4: 12.3, 5: 20.6, 8: 17.7}, Tile: 70, Load: 10, Channel: 20, Far: 6, Tap: 5, Word: 25},
}
