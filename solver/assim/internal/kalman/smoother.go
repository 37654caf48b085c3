package kalman

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/numeric"
)

// Path is the smoothed states, at times close enough together to interpolate between.
type Path struct {
	Times      []float64
	States     [][]float64
	Deviations []float64 // the rms length of the error in the POD coordinates

	Covariance *mat.Dense // of the states at the frames, on average
	Outliers   int
}

// Calibrate sets the noise and the memory to those of greatest likelihood, on the first frames.
// The rms is that of the readings. Untimed frames have no memory.
func (m *Model) Calibrate(ctx context.Context, frames []Frame, rms float64, untimed bool) error {
	const (
		leastNoise  = 1e-3
		values      = 10000
		leastFrames = 24
		mostFrames  = 100
	)
	frames = frames[:min(len(frames), max(min(values/len(m.expected), mostFrames), leastFrames))]
	filtered := func() (*Filter, error) {
		f := NewFilter(*m)
		for _, frame := range frames {
			if err := f.Take(frame); err != nil {
				return nil, err
			}
		}
		return f, ctx.Err()
	}
	memories := []float64{0}
	if !untimed && m.Period > 0 && len(frames) > 1 {
		memories = []float64{300 * m.Period, 30 * m.Period, 5 * m.Period, m.Period, 0}
	}
	m.Noise, m.Memory = 0.05*rms, memories[len(memories)/2]
	best, greatest, change := *m, math.Inf(-1), 0.0
	// each run also improves the noise for the next
	for i, memory := range slices.Concat([]float64{m.Memory}, memories) {
		m.Memory = memory
		f, err := filtered()
		if err != nil {
			return err
		}
		before := m.Noise
		m.Noise = max(f.ResidualNoise(1), leastNoise*rms)
		if i > 0 && f.likelihood < greatest {
			break
		}
		if i > 0 {
			best, greatest, change = *m, f.likelihood, math.Abs(m.Noise/before-1)
		}
	}
	*m = best
	const settled, mostRounds = 0.1, 3 // a wrong memory may have left the noise far off
	for round := 0; round < mostRounds && change > settled; round++ {
		f, err := filtered()
		if err != nil {
			return err
		}
		noise := max(f.ResidualNoise(1), leastNoise*rms)
		m.Noise, change = noise, math.Abs(noise/m.Noise-1)
	}
	return nil
}

// Smooth returns the path through some frames, and on for a time past the last. Each state
// knows all earlier frames, and the later ones of so many knots that more would not matter.
func Smooth(ctx context.Context, m Model, frames []Frame, forecast float64) (*Path, error) {
	const block, overlap = 150, 50 // knots
	s := &smoother{Model: m, path: &Path{Covariance: mat.NewDense(m.Size(), m.Size(), nil)}}
	f := NewFilter(m)
	if m.Memory > 0 && forecast > 0 {
		nothing := make([]float64, len(m.expected))
		frames = append(slices.Clip(frames), Frame{frames[len(frames)-1].Time + forecast, nothing, nothing})
	}
	for _, frame := range frames {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := f.take(frame, func(k knot) { s.knots = append(s.knots, k) }); err != nil {
			return nil, err
		}
		if len(s.knots) >= block+overlap {
			s.emit(len(s.knots) - overlap)
		}
	}
	s.emit(len(s.knots))
	s.path.Covariance.Scale(1/max(s.corrected, 1), s.path.Covariance)
	s.path.Outliers = f.Outliers
	return s.path, nil
}

type smoother struct {
	Model
	knots     []knot // that wait for later ones
	path      *Path
	corrected float64 // knots in the path that had readings
}

// emit passes backwards over the waiting knots, and adds the first few to the path.
func (s *smoother) emit(count int) {
	smoothed := make([]gaussian, len(s.knots))
	for j := len(s.knots) - 1; j >= 0; j-- {
		smoothed[j] = s.knots[j].filtered
		if j+1 < len(s.knots) && s.knots[j+1].step != nil {
			smoothed[j] = smoothed[j].given(s.knots[j+1], smoothed[j+1])
		}
	}
	for j, k := range s.knots[:count] {
		s.add(k, smoothed[j])
	}
	s.knots = slices.Delete(s.knots, 0, count)
}

// given returns a filtered estimate, corrected by the smoothed one at the next knot.
func (b gaussian) given(next knot, smoothed gaussian) gaussian {
	var gain, change mat.Dense // the gain acts on rows
	gain.Product(next.precision, next.step.advance.T(), b.covariance)
	gain.Scale(next.persistence, &gain)
	smoothedLessPredicted := floats.SubTo(make([]float64, len(b.mean)), smoothed.mean, next.predicted.mean)
	result := gaussian{numeric.Combination(smoothedLessPredicted, &gain), &mat.Dense{}}
	floats.Add(result.mean, b.mean)
	change.Sub(smoothed.covariance, next.predicted.covariance)
	result.covariance.Product(gain.T(), &change, &gain)
	result.covariance.Add(result.covariance, b.covariance)
	return result
}

// add appends a knot to the path, after the states on the way to it.
func (s *smoother) add(k knot, b gaussian) {
	p, variance := s.path, 0.0
	for i := range b.mean {
		direction := s.Root.RawRowView(i)
		variance += b.covariance.At(i, i) * floats.Dot(direction, direction)
	}
	deviation := math.Sqrt(max(variance, 0))
	if k.step != nil {
		last := len(p.Times) - 1
		ends := slices.Concat(p.States[last], b.mean)
		for i, weights := range k.step.between {
			share := float64(i+1) / float64(len(k.step.between)+1)
			p.Times = append(p.Times, (1-share)*p.Times[last]+share*k.time)
			p.States = append(p.States, numeric.Combination(ends, weights))
			p.Deviations = append(p.Deviations, (1-share)*p.Deviations[last]+share*deviation)
		}
	}
	p.Times = append(p.Times, k.time)
	p.States = append(p.States, b.mean)
	p.Deviations = append(p.Deviations, deviation)
	if k.filtered.covariance != k.predicted.covariance {
		p.Covariance.Add(p.Covariance, b.covariance)
		s.corrected++
	}
}
