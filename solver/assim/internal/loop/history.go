package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/numeric"
)

// history keeps a run's knots, compressed.
type history struct {
	Result
	climate            *kalman.Climate
	lag, end           float64 // from knot to knot; the record's last time
	velocity, pressure *compressor
	forces, parameters [][]float64
	corrections        [][]float64 // the estimate's, in the climate's directions
	inRecord           int         // knots

}

func newHistory(t *Task, lag float64) *history {
	modes, size := t.Basis.Modes.Dims()
	frames, columns := t.Data.Values.Dims()
	l := &history{climate: t.Climate, lag: lag, end: t.Data.Times[frames-1]}
	l.velocity = &compressor{size: size, given: t.Basis.Modes, inner: t.Basis.Inner, tolerance: 1e-3, most: 400}
	l.pressure = &compressor{tolerance: 5e-3, most: 300}
	l.Covariance = mat.NewDense(modes, modes, nil)
	l.TwinResidual = mat.NewDense(frames, columns, nil)
	l.ParameterDeviations = make([]float64, len(t.Parameters))
	return l
}

// recordLoads takes the pressure and the forces, which must precede a knot's correction. The start has none.
func (l *history) recordLoads(m Model) error {
	if len(l.Times) == 0 {
		return nil
	}
	drag, lift := m.Force(estimate)
	deviation := 0.0
	for member := firstPerturbed; member < Members; member++ {
		other, _ := m.Force(member)
		deviation = math.Hypot(deviation, (other-drag)/math.Sqrt(perturbed))
	}
	l.forces = append(l.forces, []float64{drag, lift, deviation})
	pressure := m.Pressure(estimate)
	l.pressure.size = len(pressure)
	return l.pressure.add(pressure)
}

// record takes the members' corrected fields, of which it makes anomalies.
func (l *history) record(now float64, fields *mat.Dense, parameters [][]float64, correction []float64) error {
	const sampledEvery = 8 // knots
	own := fields.RawRowView(estimate)
	anomalies := fields.Slice(firstPerturbed, Members, 0, len(own)).(*mat.Dense)
	for i := range perturbed {
		floats.Sub(anomalies.RawRowView(i), own)
	}
	variance := mat.Trace(l.velocity.products(anomalies, anomalies)) / perturbed
	if now < l.end+l.lag {
		if l.inRecord%sampledEvery == 0 && variance > 0 { // each sample counts alike, lest the start decide the shape
			projected := l.velocity.products(anomalies, l.velocity.given)
			var gram mat.Dense
			gram.Mul(projected.T(), projected)
			gram.Scale(1/variance, &gram)
			l.Covariance.Add(l.Covariance, &gram)
		}
		for _, other := range parameters[firstPerturbed:] {
			for i, value := range parameters[estimate] {
				l.ParameterDeviations[i] += numeric.Square(other[i]-value) / perturbed
			}
		}
		l.inRecord++
	}
	l.Times = append(l.Times, now)
	l.Deviations = append(l.Deviations, math.Sqrt(variance))
	l.parameters = append(l.parameters, slices.Clone(parameters[estimate]))
	l.corrections = append(l.corrections, correction)
	return l.velocity.add(own)
}

// replayed returns a past correction for one of the perturbed members, in the forecast. Each goes through
// the later part of the record from a place of its own.
func (l *history) replayed(i int) []float64 {
	past := l.corrections[l.inRecord/3 : l.inRecord]
	place := i*len(past)/perturbed + len(l.Times) - l.inRecord
	return floats.ScaleTo(make([]float64, l.climate.Size()), float64(1-2*(i%2)), past[place%len(past)])
}

// finish makes the result, with the backward pass.
func (l *history) finish(g *gain) (r *Result, err error) {
	r = &l.Result
	if r.Coordinates, r.Modes, err = l.velocity.finish(); err != nil {
		return nil, err
	}
	if r.Pressures, r.PressureModes, err = l.pressure.finish(); err != nil {
		return nil, err
	}
	r.Lost = math.Sqrt(l.velocity.lost / l.velocity.total)
	r.Pressures, r.Forces = withStart(numeric.Rows(r.Pressures)), withStart(l.forces)
	r.Parameters = numeric.Stacked(l.parameters)
	r.MeanParameters, _ = numeric.Centred(l.parameters[:l.inRecord])
	for i, sum := range r.ParameterDeviations {
		r.ParameterDeviations[i] = math.Sqrt(sum / float64(l.inRecord))
	}
	usual := slices.Sorted(slices.Values(r.Deviations[:l.inRecord]))[l.inRecord/2]
	r.Covariance.Scale(usual*usual/max(mat.Trace(r.Covariance), math.SmallestNonzeroFloat64), r.Covariance)
	r.Viscosity, r.Noise, r.Outliers = math.Exp(g.logViscosity), g.noise, g.outliers
	r.ViscosityDeviation = r.Viscosity * math.Hypot(1/math.Sqrt(g.information), meshViscosity/2)
	return r, l.passBackwards()
}

// withStart returns the rows, after one more that is a copy of the first.
func withStart(rows [][]float64) *mat.Dense { return numeric.Stacked(slices.Insert(rows, 0, rows[0])) }

// passBackwards carries each correction back in time.
func (l *history) passBackwards() error {
	regression, err := l.climate.Regression(-l.lag)
	if err != nil {
		return err
	}
	fading := math.Exp(-l.lag / (backwardPeriods * l.climate.Period))
	carried := make([]float64, l.climate.Size())
	for knot := l.inRecord - 1; knot > 0; knot-- {
		floats.Add(carried, l.corrections[knot])
		carried = numeric.Combination(carried, regression)
		floats.Scale(fading, carried)
		change := numeric.Combination(carried, l.climate.Root)
		floats.Add(l.Coordinates.RawRowView(knot - 1)[:len(change)], change)
	}
	return nil
}
