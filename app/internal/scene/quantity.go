package scene

import (
	"math"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"rodas/app/internal/flows"
	"rodas/app/internal/render"
	"rodas/app/internal/workflow"
)

// Quantity is a scalar that a layer can show.
type Quantity struct {
	Key    string // on the command line and in CSV
	Name   string
	Symbol string
	Unit   string

	colours  render.ColourMap // Diverging makes the range symmetric
	clip     float64          // the share of the values that may lie beyond the range
	ofError  bool             // it belongs to the error layer alone
	odd      bool             // it changes sign across an axis
	averaged bool             // it is a time mean, or made of those
	has      func(*Layer) bool
	values   func(instant) []float64
}

// instant is a layer at one time.
type instant struct {
	scene    *Scene
	layer    *Layer
	time     float64
	velocity []float64
}

// Quantities lists every quantity. A scene offers those that one of its layers has.
var Quantities = []*Quantity{
	{Key: "u", Name: "Velocity u", Symbol: "u", Unit: "m/s", colours: render.Diverging, clip: 0.001, has: hasVelocity,
		values: func(at instant) []float64 { return flows.Component(at.velocity, 0) }},
	{Key: "v", Name: "Velocity v", Symbol: "v", Unit: "m/s",
		colours: render.Diverging, clip: 0.001, odd: true, has: hasVelocity,
		values: func(at instant) []float64 { return flows.Component(at.velocity, 1) }},
	{Key: "speed", Name: "Speed", Symbol: "speed", Unit: "m/s", clip: 0.001, has: hasVelocity, values: speed},
	// The walls' vorticity would leave the wake without colour.
	{Key: "vorticity", Name: "Vorticity", Symbol: "ω", Unit: "1/s", colours: render.Diverging, clip: 0.1, odd: true,
		has:    func(l *Layer) bool { return hasVelocity(l) && !l.atSensors },
		values: func(at instant) []float64 { return at.scene.domain.Vorticity(at.velocity) }},
	{Key: "q", Name: "Q criterion", Symbol: "Q", Unit: "1/s²", colours: render.Diverging, clip: 0.1,
		has:    func(l *Layer) bool { return l.flow != nil },
		values: func(at instant) []float64 { return at.scene.domain.Derived().Q(at.velocity) }},
	{Key: "pressure", Name: "Pressure", Symbol: "p", Unit: "Pa", colours: render.Diverging, clip: 0.005,
		has:    func(l *Layer) bool { return l.pressure },
		values: func(at instant) []float64 { return at.layer.flow().Pressure(at.time) }},
	{Key: "viscosity", Name: "Viscosity", Symbol: "η", Unit: "Pa s", clip: 0.005,
		has: func(l *Layer) bool { return l.flow != nil && !l.flow().Parameters().Fluid.Newtonian() },
		values: func(at instant) []float64 {
			return at.scene.domain.Derived().Viscosity(at.velocity, at.layer.flow().Parameters().Fluid)
		}},
	{Key: "deviation", Name: "Uncertainty", Symbol: "standard deviation",
		Unit: "m/s", colours: render.Inferno, clip: 0.002,
		has:    func(l *Layer) bool { return l.deviation },
		values: func(at instant) []float64 { return flows.Speed(at.layer.flow().Deviation(at.time)) }},
	{Key: "error", Name: "Error", Symbol: "error", Unit: "m/s", colours: render.Inferno, ofError: true, values: speed},
	{Key: "u_mean", Name: "Mean u", Symbol: "mean u", Unit: "m/s",
		colours: render.Diverging, clip: 0.001, averaged: true,
		has: hasStatistics, values: func(at instant) []float64 { return flows.Component(at.velocity, 0) }},
	{Key: "v_mean", Name: "Mean v", Symbol: "mean v", Unit: "m/s",
		colours: render.Diverging, clip: 0.001, averaged: true,
		odd: true, has: hasStatistics, values: func(at instant) []float64 { return flows.Component(at.velocity, 1) }},
	{Key: "u_rms", Name: "Rms u", Symbol: "rms u", Unit: "m/s", clip: 0.001, averaged: true, has: hasStatistics,
		values: func(at instant) []float64 { return flows.Component(at.layer.statistics().RMS, 0) }},
	{Key: "v_rms", Name: "Rms v", Symbol: "rms v", Unit: "m/s", clip: 0.001, averaged: true, has: hasStatistics,
		values: func(at instant) []float64 { return flows.Component(at.layer.statistics().RMS, 1) }},
	{Key: "uv", Name: "Stress u′v′", Symbol: "mean u′v′", Unit: "m²/s²", colours: render.Diverging, clip: 0.001,
		averaged: true, odd: true, has: hasStatistics,
		values: func(at instant) []float64 { return at.layer.statistics().Stress }},
}

func hasStatistics(l *Layer) bool { return l.statistics != nil }

func hasVelocity(l *Layer) bool  { return l.velocity != nil }
func speed(at instant) []float64 { return flows.Speed(at.velocity) }

// Has reports whether the layer can show a quantity. Nil stands for the bare mesh.
func (l *Layer) Has(q *Quantity) bool {
	switch {
	case q == nil:
		return true
	case l.isError():
		return q.ofError || l.estimate.Has(q) && l.truth.Has(q)
	}
	return !q.ofError && q.has(l)
}

// symbol names a quantity as the layer shows it.
func (l *Layer) symbol(q *Quantity) string {
	if kind := strings.ToLower(l.Name); l.isError() && q.ofError {
		return kind
	} else if l.isError() {
		return q.Symbol + " " + kind
	}
	return q.Symbol
}

// label is the symbol with its unit.
func (l *Layer) label(q *Quantity) string {
	if l.unitless {
		return l.symbol(q) + " (normalised)"
	}
	return l.symbol(q) + " (" + q.Unit + ")"
}

// field is a layer's content in a view.
type field struct {
	layer    *Layer
	caption  string
	values   []float64 // nil for a bare mesh
	velocity []float64
	stream   func() []float64 // waits for the stream function; nil without streamlines
}

// evaluate returns the fields of some layers, and works each out once. An error layer holds
// the magnitude of the difference in the quantity or, for "error", in the velocity vector.
func (s *Scene) evaluate(v View, layers []*Layer) []*field {
	known, q := map[*Layer]*field{}, v.Quantity
	var get func(*Layer) *field
	get = func(l *Layer) *field {
		if f := known[l]; f != nil {
			return f
		}
		f := &field{layer: l}
		known[l] = f
		if l.caption != nil {
			f.caption = l.caption(v)
		}
		if l.isError() {
			got, want := get(l.estimate), get(l.truth)
			f.velocity = difference(got.velocity, want.velocity)
			f.caption = errorCaption(f.velocity, want.velocity, q.averaged)
			if !q.ofError {
				f.values = difference(got.values, want.values)
				for i, d := range f.values {
					f.values[i] = math.Abs(d)
				}
				return f
			}
		} else if q != nil && q.averaged {
			f.velocity = l.statistics().Mean
			if l.atSensors {
				f.caption = "over all frames"
			}
		} else if hasVelocity(l) {
			f.velocity = l.velocity(v)
		}
		if q != nil && l.Has(q) {
			f.values = q.values(instant{s, l, v.Time, f.velocity})
		}
		return f
	}
	fields := make([]*field, len(layers))
	for i, l := range layers {
		fields[i] = get(l)
		if v.Overlays.Streamlines && hasVelocity(l) && !l.atSensors {
			velocity := fields[i].velocity
			fields[i].stream = sync.OnceValue(func() []float64 { return s.domain.Derived().Stream(velocity) })
			go fields[i].stream() // while the field is being drawn
		}
	}
	return fields
}

// errorCaption relates a difference to the velocity, over the values that both have.
func errorCaption(difference, velocity []float64, averaged bool) string {
	var miss, size float64
	for i, d := range difference {
		if !math.IsNaN(d) {
			miss, size = miss+d*d, size+velocity[i]*velocity[i]
		}
	}
	if size == 0 {
		return ""
	} else if averaged {
		return workflow.Percent(math.Sqrt(miss/size)) + " of the mean velocity"
	}
	return workflow.Percent(math.Sqrt(miss/size)) + " of the velocity, at this instant"
}

func difference(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }
