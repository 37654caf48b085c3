package tracked

import (
	"math"
	"slices"

	"rodas/solver/assim/internal/numeric"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	tablePhases = 24
	tableReach  = 1.4 // in half-widths of the runs' range, from its middle
	// usualDrift, in the same unit, is how far a frame's first guess may lie from the record's. It
	// decides only where the sensors are too few to tell a frame's phase from its parameters.
	usualDrift = 0.3
)

// table is what the sensors would read at states spread over the manifold.
type table struct {
	states            []State // those with the same parameters are neighbours
	phases            int
	readings, squares *mat.Dense
}

func (t *Tracker) newTable() table {
	varying := t.Varying()
	tab := table{phases: 1}
	if t.Periodic() {
		tab.phases = tablePhases
	}
	points := []int{1, 21, 64, 128}[min(len(varying), 3)]
	for point := range points {
		for phase := range tab.phases {
			s := State{2 * math.Pi * float64(phase) / float64(tab.phases)}
			for i := range t.Ranges {
				s = append(s, t.middle(i))
			}
			for a, i := range varying { // a lattice: even in the first parameter, and by irrational steps in the others
				share := (float64(point) + 0.5) / float64(points)
				if a > 0 {
					_, share = math.Modf(0.5 + float64(point)*math.Pow(math.Phi, 1/float64(a)))
				}
				s[i+1] = t.bounded(i, s[i+1]+tableReach*t.halfWidth(i)*(2*share-1))
			}
			tab.states = append(tab.states, s)
		}
	}
	weights := mat.NewDense(len(tab.states), t.seen.RawMatrix().Rows, nil)
	for i, s := range tab.states {
		t.weights(weights.RawRowView(i), s, Itself)
	}
	tab.readings, tab.squares = &mat.Dense{}, &mat.Dense{}
	tab.readings.Mul(weights, t.seen)
	tab.squares.MulElem(tab.readings, tab.readings)
	return tab
}

// distances passes each frame's mean squared distance from every entry to visit, with its number of values.
func (t *Tracker) distances(tab table, frames []int, visit func(frame, count int, distances []float64)) {
	const wild = 4 // times the rms, at which values are cut off
	_, sensors := t.Values.Dims()
	for block := range slices.Chunk(frames, blockFrames) {
		values := mat.NewDense(len(block), sensors, nil)
		present := mat.NewDense(len(block), sensors, nil)
		for j, frame := range block {
			to, marks := values.RawRowView(j), present.RawRowView(j)
			for s, v := range t.Values.RawRowView(frame) {
				if !math.IsNaN(v) {
					to[s], marks[s] = min(max(v, -wild*t.RMS), wild*t.RMS), 1
				}
			}
		}
		var cross, own mat.Dense
		cross.Mul(values, tab.readings.T())
		own.Mul(present, tab.squares.T())
		for j, frame := range block {
			distances, count := own.RawRowView(j), floats.Sum(present.RawRowView(j))
			floats.AddScaled(distances, -2, cross.RawRowView(j))
			floats.AddConst(floats.Dot(values.RawRowView(j), values.RawRowView(j)), distances)
			floats.Scale(1/max(count, 1), distances)
			visit(frame, int(count), distances)
		}
	}
}

// search returns the entry of a table that suits each frame best.
func (t *Tracker) search() []State {
	const sampled, coarseness = 48, 0.05 // frames that find the record's parameters; the table's own relative error
	if t.table == nil {
		t.table = new(t.newTable())
	}
	tab := *t.table
	frames, _ := t.Values.Dims()
	var all, some []int
	for j := range frames {
		all = append(all, j)
		if j%(frames/sampled+1) == 0 {
			some = append(some, j)
		}
	}
	totals := make([]float64, len(tab.states)/tab.phases)
	t.distances(tab, some, func(_, _ int, distances []float64) {
		for point := range totals {
			totals[point] += floats.Min(distances[point*tab.phases:][:tab.phases]) / float64(len(some))
		}
	})
	common := tab.states[floats.MinIdx(totals)*tab.phases]
	variance := max(floats.Min(totals), numeric.Square(coarseness*t.RMS))
	t.scale = math.Sqrt(variance)

	penalties := make([]float64, len(tab.states))
	for entry, s := range tab.states {
		for _, i := range t.Varying() {
			penalties[entry] += math.Pow((s[i+1]-common[i+1])/(usualDrift*t.halfWidth(i)), 2)
		}
	}
	states := make([]State, frames)
	t.distances(tab, all, func(frame, count int, distances []float64) {
		floats.Scale(float64(count)/variance, distances)
		floats.Add(distances, penalties)
		states[frame] = slices.Clone(tab.states[floats.MinIdx(distances)])
	})
	return states
}
