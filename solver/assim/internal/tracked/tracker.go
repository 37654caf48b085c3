package tracked

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Data are the measurements to follow.
type Data struct {
	Modes  *mat.Dense // Gᵀ: what the sensors see of each POD mode
	Values *mat.Dense // frames × sensor values, NaN where missing
	RMS    float64    // of the values, outliers aside
}

// Knot is the estimate at one time. Each of its fields has the layout of a State.
type Knot struct {
	Value, Rate, Deviation State
}

// Tracker holds the estimate of every frame's state.
type Tracker struct {
	*Manifold
	Data
	seen  *mat.Dense // the manifold's Shapes, at the sensors
	table *table     // once it is needed
	free  []int      // the entries of a State that are estimated

	// Times and Knots hold the frames and, once times are used, further instants in long gaps.
	// Without times, Times counts the frames.
	Times      []float64
	Knots      []Knot
	knotOf     []int   // for each frame
	timeFactor float64 // κ; zero while times are not used

	scale   float64 // of the residuals, robustly
	noise   float64 // their standard deviation
	usedUp  float64 // the degrees of freedom that the states have taken from the residuals
	Spoiled int     // frames most of whose values are outliers, and which count for nothing
}

// Locate finds each frame's state by itself, with no use of its time.
func Locate(ctx context.Context, m *Manifold, d Data) (*Tracker, error) {
	const iterations = 4
	t := newTracker(m, d)
	for j, s := range t.search() {
		t.Times = append(t.Times, float64(j))
		t.knotOf = append(t.knotOf, j)
		t.Knots = append(t.Knots, Knot{s, make(State, len(s)), make(State, len(s))})
	}
	return t, t.Iterate(ctx, iterations, Unlimited)
}

func newTracker(m *Manifold, d Data) *Tracker {
	t := &Tracker{scale: d.RMS}
	t.Rebase(m, d)
	if m.Periodic() {
		t.free = []int{0}
	}
	for _, i := range m.Varying() {
		t.free = append(t.free, i+1)
	}
	return t
}

// Rebase replaces the manifold and the data by corrected ones with the same frames, and keeps the states.
func (t *Tracker) Rebase(m *Manifold, d Data) {
	t.Manifold, t.Data, t.seen, t.table = m, d, m.see(d.Modes), nil
}

// see returns the Shapes at some sensors, given Gᵀ.
func (m *Manifold) see(modes *mat.Dense) *mat.Dense {
	_, used := m.Shapes.Dims()
	_, sensors := modes.Dims()
	var seen mat.Dense
	seen.Mul(m.Shapes, modes.Slice(0, used, 0, sensors))
	return &seen
}

// Clone returns a tracker that can go on apart from this one.
func (t *Tracker) Clone() *Tracker {
	c := *t
	c.Knots = make([]Knot, len(t.Knots))
	for i, k := range t.Knots {
		c.Knots[i] = Knot{slices.Clone(k.Value), slices.Clone(k.Rate), slices.Clone(k.Deviation)}
	}
	return &c
}

// Frames returns the number of frames.
func (t *Tracker) Frames() int { return len(t.knotOf) }

// State returns that of a frame.
func (t *Tracker) State(frame int) State { return t.Knots[t.knotOf[frame]].Value }

// Phases returns each frame's.
func (t *Tracker) Phases() []float64 {
	phases := make([]float64, t.Frames())
	for j := range phases {
		phases[j] = t.State(j)[0]
	}
	return phases
}

// Timed reports whether the states are smoothed in time.
func (t *Tracker) Timed() bool { return t.timeFactor != 0 }

// Noise returns the standard deviation of the residuals, outliers aside.
func (t *Tracker) Noise() float64 { return t.noise }

// MeanParameters returns the mean of μ over the frames.
func (t *Tracker) MeanParameters() []float64 {
	mean := make([]float64, len(t.Ranges))
	for j := range t.Frames() {
		floats.AddScaled(mean, 1/float64(t.Frames()), t.State(j)[1:])
	}
	return mean
}

// Predict returns what the sensors should read in each frame.
// If parameters is not nil, it takes the place of the frames' own.
func (t *Tracker) Predict(parameters []float64) *mat.Dense {
	rows, sensors := t.seen.Dims()
	predicted := mat.NewDense(t.Frames(), sensors, nil)
	for lo := 0; lo < t.Frames(); lo += blockFrames {
		hi := min(lo+blockFrames, t.Frames())
		weights := mat.NewDense(hi-lo, rows, nil)
		for j := lo; j < hi; j++ {
			s := slices.Clone(t.State(j))
			copy(s[1:], parameters)
			t.weights(weights.RawRowView(j-lo), s, Itself)
		}
		predicted.Slice(lo, hi, 0, sensors).(*mat.Dense).Mul(weights, t.seen)
	}
	return predicted
}

// unit returns the size of a step of one in the normal equations, for an entry of a State.
func (t *Tracker) unit(entry int) float64 {
	if entry == 0 {
		return 1
	}
	return t.halfWidth(entry - 1)
}

// bounded returns parameter i, held within a wide margin of the runs' range.
func (t *Tracker) bounded(i int, value float64) float64 {
	lo, hi := t.Ranges[i][0], t.Ranges[i][1]
	least := lo - (hi - lo)
	if lo > 0 {
		least = lo / 2
	}
	return min(max(value, least), hi+max(math.Abs(hi), hi-lo))
}
