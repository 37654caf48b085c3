package flows

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rodas/solver/forces"
)

// Body is the load on one connected piece of the obstacle, in the unit of its [Forces]. The moment is anticlockwise
// about the centre, and in that unit times m.
type Body struct {
	Name       string     `json:"name"`
	Centre     [2]float64 `json:"centre_m"`
	MeanDrag   float64    `json:"mean_drag"`
	MeanLift   float64    `json:"mean_lift"`
	RMSLift    float64    `json:"rms_lift"`
	MeanMoment float64    `json:"mean_moment"`
	Drag       []float64  `json:"drag"`
	Lift       []float64  `json:"lift"`
	Moment     []float64  `json:"moment"`
}

// newBodies has room for so many instants.
func newBodies(bodies []forces.Body, instants int) (all []Body) {
	for _, b := range bodies {
		all = append(all, Body{
			Name: b.Name, Centre: [2]float64{b.Centre.X, b.Centre.Y},
			Drag: make([]float64, instants), Lift: make([]float64, instants), Moment: make([]float64, instants),
		})
	}
	return all
}

func (b *Body) average() {
	b.MeanDrag, b.MeanLift, b.MeanMoment = stat.Mean(b.Drag, nil), stat.Mean(b.Lift, nil), stat.Mean(b.Moment, nil)
	b.RMSLift = rootMeanSquare(b.Lift)
}

func rootMeanSquare(values []float64) float64 {
	return floats.Norm(values, 2) / math.Sqrt(float64(len(values)))
}
