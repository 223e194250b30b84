package iir

import "math/cmplx"

// section is one mode as simd.Recursion runs it, with its feedback already rounded to
// float32. Its response begins one sample away from the impulse.
type section struct {
	paired                   bool    // if not, the slope is the only state and damping the pole
	damping, spring          float64 // |p|² and |1−p|²
	slopeWeight, levelWeight float64
}

func rounded(v float64) float64 { return float64(float32(v)) }

func newSection(m mode) section {
	first, second := real(m.weight*m.pole), real(m.weight*m.pole*m.pole)
	if imag(m.pole) == 0 {
		return section{damping: rounded(real(m.pole)), slopeWeight: first}
	}
	damping, spring := real(m.pole*cmplx.Conj(m.pole)), real((1-m.pole)*cmplx.Conj(1-m.pole))
	return pairedSection(damping, spring, first, second)
}

// pairedSection is the section whose response begins first, second.
func pairedSection(damping, spring, first, second float64) section {
	level := second - (damping-spring)*first
	return section{paired: true, damping: rounded(damping), spring: rounded(spring), slopeWeight: first - level, levelWeight: level}
}

func (s section) scaled(factor float64) section {
	s.slopeWeight *= factor
	s.levelWeight *= factor
	return s
}

// moments are Σ nᵏ·h[n] over n ≥ 1, for k = 0, 1 and 2. They are the derivatives at t = 0
// of the transfer function Σ h[n]·exp(nt), a ratio of polynomials in exp(t).
func (s section) moments() (m [3]float64) {
	a, b, u, v := s.damping, s.spring, s.slopeWeight, s.levelWeight
	top, bottom := [3]float64{u, u, u}, [3]float64{1 - a, -a, -a}
	if s.paired {
		top, bottom = [3]float64{v, v - u, v - 3*u}, [3]float64{b, a - 1 + b, 3*a - 1 + b}
	}
	m[0] = top[0] / bottom[0]
	m[1] = (top[1] - m[0]*bottom[1]) / bottom[0]
	m[2] = (top[2] - 2*m[1]*bottom[1] - m[0]*bottom[2]) / bottom[0]
	return m
}

// matrix acts on a section's slope and level.
type matrix [2][2]float64

func (m matrix) times(n matrix) (product matrix) {
	for i := range 2 {
		for j := range 2 {
			product[i][j] = m[i][0]*n[0][j] + m[i][1]*n[1][j]
		}
	}
	return product
}

// repetition takes the state after one period of input to the state after endlessly many.
// It is the geometric sum 1/(1 − Aᵖ), where A is one step without input.
func (s section) repetition(period int) matrix {
	step, power := matrix{{s.damping, 0}, {0, 0}}, matrix{{1, 0}, {0, 1}}
	if s.paired {
		step = matrix{{s.damping, -s.spring}, {s.damping, 1 - s.spring}}
	}
	for ; period > 0; period, step = period/2, step.times(step) {
		if period%2 == 1 {
			power = power.times(step)
		}
	}
	a, b, c, d := 1-power[0][0], -power[0][1], -power[1][0], 1-power[1][1]
	determinant := a*d - b*c
	return matrix{{d / determinant, -b / determinant}, {-c / determinant, a / determinant}}
}
