package assim

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/numeric"
	"rodas/solver/assim/internal/tracked"
	"rodas/solver/internal/fourier"
)

// Track is a Trajectory along the family of the training runs. A state holds a phase φ and then the
// runs' parameters μ, and its POD coordinates are
//
//	c = Σ_q m_q(μ) (S_q0 + S_q1 cos φ − S_q2 sin φ + S_q3 cos 2φ − …).
//
// Between two Times the state is the cubic with the given values and rates. Outside them the
// parameters are held, and the phase goes on.
type Track struct {
	// The monomials m_q are products of powers of the parameters, each scaled to run from −1 to 1 over its
	// range. Beyond that, a power continues along its tangent.
	Ranges [][2]float64
	Powers [][]int
	// Shapes holds the S_qi as rows, those of one monomial together.
	Shapes *mat.Dense

	Times                     []float64
	States, Rates, Deviations [][]float64 // one of each for each time
	// Untimed says that the Times only label the states. The nearest one then holds.
	Untimed bool

	// Spread holds drawn errors of the harmonics, which are in terms of φ − Origin.
	Spread []*mat.CDense
	Origin float64
}

func (k *Track) manifold() *tracked.Manifold {
	return &tracked.Manifold{Polynomials: tracked.Polynomials{Ranges: k.Ranges, Powers: k.Powers}, Shapes: k.Shapes}
}

// knotAt returns the state at a time, with its rate and its standard deviation.
func (k *Track) knotAt(t float64) tracked.Knot {
	after := min(sort.SearchFloat64s(k.Times, t), len(k.Times)-1)
	before := max(after-1, 0)
	nearest := after
	if t-k.Times[before] < k.Times[after]-t {
		nearest = before
	}
	knot := tracked.Knot{
		Value:     slices.Clone(k.States[nearest]),
		Rate:      slices.Clone(k.Rates[nearest]),
		Deviation: slices.Clone(k.Deviations[nearest]),
	}
	switch {
	case k.Untimed:
	case t <= k.Times[0] || t >= k.Times[len(k.Times)-1]:
		k.extrapolate(knot, t-k.Times[nearest])
	default:
		h := k.Times[after] - k.Times[before]
		s := (t - k.Times[before]) / h
		for i := range knot.Value {
			x, v, w := k.States[before][i], h*k.Rates[before][i], h*k.Rates[after][i]
			rise := k.States[after][i] - x
			square, cube := 3*rise-2*v-w, v+w-2*rise
			knot.Value[i] = x + s*(v+s*(square+s*cube))
			knot.Rate[i] = (v + s*(2*square+3*s*cube)) / h
			knot.Deviation[i] = (1-s)*k.Deviations[before][i] + s*k.Deviations[after][i]
		}
	}
	return knot
}

// extrapolate carries an end of the track on by some time. The errors grow by as much as
// the frequency and the parameters vary within the record.
func (k *Track) extrapolate(knot tracked.Knot, elapsed float64) {
	const (
		randomPhase = 1.4 // the deviation that stands for a phase at random
		memory      = 5   // cycles that a parameter persists
	)
	if elapsed == 0 {
		return
	}
	stride := len(k.Times)/100 + 1
	count := float64((len(k.Times)-1)/stride + 1)
	scatter := make([]float64, len(knot.Value))
	for j := 0; j < len(k.Times); j += stride {
		change := k.Rates[j][0] - knot.Rate[0]
		scatter[0] += change * change / count
		for i := 1; i < len(scatter); i++ {
			change = k.States[j][i] - knot.Value[i]
			scatter[i] += change * change / count
		}
	}
	knot.Value[0] += knot.Rate[0] * elapsed
	knot.Deviation[0] = min(math.Hypot(knot.Deviation[0], math.Sqrt(scatter[0])*elapsed), randomPhase)
	forgotten := min(math.Abs(knot.Rate[0]*elapsed)/(2*math.Pi*memory), 1)
	for i := 1; i < len(scatter); i++ {
		knot.Rate[i], knot.Deviation[i] = 0, math.Hypot(knot.Deviation[i], forgotten*math.Sqrt(scatter[i]))
	}
}

// At implements Trajectory.
func (k *Track) At(t float64) []float64 { return k.manifold().At(k.knotAt(t).Value, tracked.Itself) }

// RateAt implements Trajectory. For an untimed frame it is the rate of the flow that the frame caught.
func (k *Track) RateAt(t float64) []float64 {
	knot, m := k.knotAt(t), k.manifold()
	rate := make([]float64, k.Shapes.RawMatrix().Cols)
	for i, speed := range knot.Rate {
		if speed != 0 {
			floats.AddScaled(rate, speed, m.At(knot.Value, i))
		}
	}
	return rate
}

// SpreadAt implements Trajectory: the harmonics' errors, and then one for each entry of the state.
func (k *Track) SpreadAt(t float64) *mat.Dense {
	knot, m := k.knotAt(t), k.manifold()
	rows := mat.NewDense(len(k.Spread)+len(knot.Value), k.Shapes.RawMatrix().Cols, nil)
	for i, sample := range k.Spread {
		count, _ := sample.Dims()
		rows.SetRow(i, combine(fourier.Phasors(knot.Value[0]-k.Origin, count), sample))
	}
	for i, deviation := range knot.Deviation {
		floats.ScaleTo(rows.RawRowView(len(k.Spread)+i), deviation, m.At(knot.Value, i))
	}
	return rows
}

// evenInPhase returns so many times at which the phases are spread evenly over the track's whole cycles.
func (k *Track) evenInPhase(count int) []float64 {
	first, last := k.States[0][0], k.States[len(k.Times)-1][0]
	whole := 2 * math.Pi * math.Trunc((last-first)/(2*math.Pi))
	times := make([]float64, count)
	for i := range times {
		lo, hi := k.Times[0], k.Times[len(k.Times)-1]
		for range 40 {
			middle := (lo + hi) / 2
			if (k.knotAt(middle).Value[0]-first)/whole < float64(i)/float64(count) {
				lo = middle
			} else {
				hi = middle
			}
		}
		times[i] = lo
	}
	return times
}

// drift returns by how much, relative, the parameters have changed the flow in the time that the wake
// remembers them. Untimed frames have no past, and are compared with their mean.
func (k *Track) drift(hz float64) float64 {
	const instants, memory = 48, 3 // cycles
	m := k.manifold()
	if !m.Periodic() || !(hz > 0) {
		return 0
	}
	mean, _ := numeric.Centred(k.States)
	var change, size float64
	for j := 0; j < len(k.Times); j += len(k.Times)/instants + 1 {
		earlier := mean
		if !k.Untimed {
			earlier = k.knotAt(k.Times[j] - memory/hz).Value
		}
		earlier[0] = k.States[j][0]
		now := m.At(k.States[j], tracked.Itself)
		change = math.Hypot(change, floats.Distance(now, m.At(earlier, tracked.Itself), 2))
		size = math.Hypot(size, floats.Norm(now, 2))
	}
	return change / max(size, math.SmallestNonzeroFloat64)
}
