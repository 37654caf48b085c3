package assim

import (
	"fmt"
	"math"

	"rodas/linalg"
	"rodas/solver/assim/internal/binning"
	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/observe"
)

const (
	mostSensors = 1200 // are fitted one by one
	halvings    = 9    // of any more, into 512 groups
)

// reduced is a problem whose sensors, if they were very many, are averaged in groups.
type reduced struct {
	Problem
	original Problem
	bins     *binning.Bins // nil if the two are the same
	outliers int           // that the averages leave out
}

func (p Problem) reduce() (a assimilation) {
	a.Problem, a.original = p, p
	if len(p.Sensors.Points) <= mostSensors {
		return a
	}
	a.bins = binning.New(p.Sensors.Points, p.W, p.Values, halvings)
	a.Sensors, a.W = observe.Sensors{Points: a.bins.Centres}, a.bins.Operator(p.W)
	a.Values, a.outliers = a.bins.Average(p.Values)
	return a
}

// moved returns the problem with its sensors at a placement.
func (r reduced) moved(placement observe.Placement) (reduced, error) {
	w, err := r.original.Misplaced(placement)
	if err != nil {
		return r, err
	}
	r.original.W, r.W = w, r.grouped(w)
	return r, nil
}

func (r reduced) grouped(w *linalg.CSR) *linalg.CSR {
	if r.bins == nil {
		return w
	}
	return r.bins.Operator(w)
}

// restore gives a fit to the groups the misfit and the noise of the sensors themselves, from some of the frames.
func (r reduced) restore(fit *Reconstruction) {
	const sampled = 32
	if r.bins == nil {
		return
	}
	var residual, values []float64
	predicted := make([]float64, r.original.W.Rows)
	basis := fit.Extension(r.Basis)
	for j := 0; j < len(r.Times); j += len(r.Times)/sampled + 1 {
		r.original.W.MulVecTo(predicted, basis.Expand(fit.At(r.Times[j])))
		for i, value := range r.original.Values.RawRowView(j) {
			if columns, _ := r.original.W.Row(i); len(columns) > 0 && numeric.Finite(value) {
				residual = append(residual, value-predicted[i])
				values = append(values, value)
			}
		}
	}
	if len(values) > 0 {
		limit := harmonic.OutlierDeviations * numeric.RobustDeviation(residual)
		limit = max(limit, harmonic.LeastOutlier*numeric.RobustDeviation(values))
		var miss, size float64
		for i, value := range values {
			if math.Abs(residual[i]) <= limit {
				miss, size = miss+residual[i]*residual[i], size+value*value
			}
		}
		averaged := math.Sqrt(max(fit.Misfit*fit.Misfit-fit.Noise*fit.Noise, 0)) // the part that is no noise
		fit.Misfit = math.Sqrt(miss / max(size, math.SmallestNonzeroFloat64))
		fit.Noise = math.Sqrt(max(fit.Misfit*fit.Misfit-averaged*averaged, fit.Noise*fit.Noise))
	}
	fit.Outliers += r.outliers
	reason := fmt.Sprintf("The %d sensors were averaged in %d groups of neighbours, without %d outliers. "+
		"The figures above, and the held-out error, are those of the groups.",
		len(r.original.Sensors.Points), len(r.bins.Centres), r.outliers)
	fit.Reasons = append(fit.Reasons, reason)
}

// WorkingMemory returns about how many bytes [Assimilate] needs beyond the problem itself.
func WorkingMemory(name string, sensors, frames int) float64 {
	const (
		copies      = 16
		exactCopies = 10
		perFrame    = 4000
		fixed       = 150e6
	)
	values := 2 * float64(sensors) * float64(frames)
	bytes := 8 * copies * values
	if sensors > mostSensors {
		bytes = 8 * copies * 2 * (1 << halvings) * float64(frames)
	}
	for _, m := range methods {
		if m.name == name && m.exact {
			bytes += 8 * exactCopies * values
		}
	}
	return bytes + perFrame*float64(frames) + fixed
}
