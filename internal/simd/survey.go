package simd

import "math"

// Census describes some samples. Lowest is at most 0, and Highest at least.
type Census struct {
	Count, NonZero  int
	Lowest, Highest float32
}

// Largest is the largest magnitude.
func (c Census) Largest() float32 { return max(-c.Lowest, c.Highest) }

// Plus describes the samples of both.
func (c Census) Plus(other Census) Census {
	return Census{c.Count + other.Count, c.NonZero + other.NonZero, min(c.Lowest, other.Lowest), max(c.Highest, other.Highest)}
}

// Survey describes the samples that are nearer to 0 than limit, which no NaN is. There are
// pairs of cells of them, and no more than 2²⁴.
func Survey(samples []float32, limit float32) (c Census) {
	require(len(samples) > 0 && len(samples)%(2*Cell) == 0 && len(samples) <= 1<<24, "not pairs of cells")
	var lanes [4][Cell]float32
	done := surveyVector(&samples[0], len(samples), limit, &lanes[0][0])
	if !done {
		return surveyGo(samples, limit)
	}
	for i := range Cell {
		c = c.Plus(Census{int(lanes[0][i]), int(lanes[1][i]), lanes[2][i], lanes[3][i]})
	}
	return c
}

// surveyGo compares bits, which are in the order of the magnitudes and need no branches.
func surveyGo(samples []float32, limit float32) (c Census) {
	const sign = 1 << 31
	end := math.Float32bits(limit)
	var lowest uint32
	var highest int32
	for _, value := range samples {
		bits := math.Float32bits(value)
		below := (bits&^sign - end) >> 31
		bits &= -below
		c.Count += int(below)
		c.NonZero += int(-(bits &^ sign) >> 31)
		lowest, highest = max(lowest, bits), max(highest, int32(bits))
	}
	c.Lowest, c.Highest = min(math.Float32frombits(lowest), 0), math.Float32frombits(uint32(highest))
	return c
}

// Settle makes zeros of the samples from low to high, and of NaNs, and multiplies the others
// by gain. There are whole cells of them.
func Settle(samples []float32, low, high, gain float32) {
	require(len(samples) > 0 && len(samples)%Cell == 0, "not cells")
	done := settleVector(&samples[0], len(samples), low, high, gain)
	if done {
		return
	}
	for i, value := range samples {
		samples[i] = 0
		if value > high || value < low {
			samples[i] = value * gain
		}
	}
}
