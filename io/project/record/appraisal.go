package record

import (
	"rodas/solver/assim"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Score is the stored form of an [assim.Score].
type Score struct {
	Error       float64       `h5:"holdout_error"`
	Skill       float64       `h5:"holdout_skill"`
	SensorError float64       `h5:"sensor_error"`
	FrameError  float64       `h5:"frame_error"`
	Drift       float64       `h5:"drift"`
	Expected    float64       `h5:"expected_error"`
	Verdict     assim.Verdict `h5:"verdict"`
}

// ErrorBars is the stored form of [assim.ErrorBars].
type ErrorBars struct {
	Fluctuating float64 `h5:"fluctuating"`
	Uniform     float64 `h5:"uniform"`
	Drag        float64 `h5:"drag"`
}

// versionOneBars returns those of a reconstruction from format version 1, which stored only the model error.
func versionOneBars(modelError float64) assim.ErrorBars {
	return assim.ErrorBars{Fluctuating: 4 * modelError, Uniform: 0.3 * modelError, Drag: 0.5 * modelError}
}

// Placement is the stored form of an [observe.Placement].
type Placement struct {
	Shift   [2]float64 `h5:"shift" unit:"m"`
	Degrees float64    `h5:"degrees"`
	Scale   float64    `h5:"scale"`
}

// fromPlacement returns nil for sensors that lie as stated.
func fromPlacement(p observe.Placement) *Placement {
	if p == (observe.Placement{}) {
		return nil
	}
	return &Placement{[2]float64{p.Shift.X, p.Shift.Y}, p.Degrees, p.Scale()}
}

func (p *Placement) placement() observe.Placement {
	if p == nil {
		return observe.Placement{}
	}
	return observe.Placement{Shift: mesh.Point{X: p.Shift[0], Y: p.Shift[1]}, Degrees: p.Degrees, Stretch: p.Scale - 1}
}
