// Package scene decides what to show for an item of a project, and draws it.
//
// A Scene is a stack of layers on one domain and one clock. A View chooses the quantity,
// the time and the part of the plane; a Page gives the size and the theme. A Canvas draws
// the three as a Frame, which also answers for the values in it. A Picture writes them to files.
package scene

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Scene is what an item looks like. It does not change, needs no open project, and is
// safe for concurrent use.
type Scene struct {
	Title      string
	Verdict    string // on a reconstruction that is not good; it heads every picture
	Layers     []*Layer
	Quantities []*Quantity // none for a bare mesh
	Modes      []string    // the labels of the modes to choose from, if any
	Sensors    observe.Sensors
	Clock      Clock
	Initial    View

	domain *workflow.Domain
	drawn  section
	bounds mesh.Box      // of the mesh and the sensors
	unit   casefile.Unit // of the axes
	roles  casefile.Boundaries

	mu     sync.Mutex
	scales map[scaleKey]scale
}

// Layer is one picture of the stack.
type Layer struct {
	Key, Name string

	velocity  func(View) []float64 // nil for a bare mesh and for an error
	caption   func(View) string    // may be nil
	flow      func() flows.Flow    // nil unless the layer is a whole flow
	atSensors bool                 // the values are the sensors', not the nodes'
	pressure  bool                 // the flow has a pressure
	deviation bool                 // and a standard deviation
	unitless  bool                 // the values are those of a normalised mode

	statistics func() flows.Statistics                  // nil unless it has time means
	readings   func(sensor int) (times, u, v []float64) // nil unless it is a measurement

	estimate, truth *Layer // of an error, a residual or a difference
}

func (l *Layer) isError() bool { return l.truth != nil }

// View says what to show of a scene.
type View struct {
	Quantity *Quantity // one of the scene's
	Mode     int       // from zero
	Time     float64   // on the scene's clock
	Hidden   LayerSet
	Overlays Overlays
	Camera   Camera
	Colours  Colours

	Marks  []mesh.Point      // numbered from one
	Line   Segment           // of a profile; none if zero
	Window mesh.Box          // none if zero
	Point  *mesh.Point       // of a history
	Moved  observe.Placement // the sensors are outlined there too, unless it is zero
}

// LayerSet has a bit for each of a scene's layers.
type LayerSet uint

// Has reports whether layer i is in the set.
func (s LayerSet) Has(i int) bool { return s>>i&1 == 1 }

// Toggled returns the set with layer i added or removed.
func (s LayerSet) Toggled(i int) LayerSet { return s ^ 1<<i }

// Overlays say what is drawn over the fields.
type Overlays struct{ Mesh, Sensors, Vectors, Streamlines bool }

// Segment is a straight line.
type Segment struct{ From, To mesh.Point }

// Bounds returns the box around all that the scene shows.
func (s *Scene) Bounds() mesh.Box { return s.bounds }

// Unit returns the case's unit of length, in which places are shown, and its size in metres.
func (s *Scene) Unit() (name string, metres float64) {
	return strings.Replace(string(cmp.Or(s.unit, "m")), "um", "µm", 1), s.unit.Metres()
}

// Quantity returns the scene's quantity with that key, or nil.
func (s *Scene) Quantity(key string) *Quantity {
	if i := slices.IndexFunc(s.Quantities, func(q *Quantity) bool { return q.Key == key }); i >= 0 {
		return s.Quantities[i]
	}
	return nil
}

// Shown returns the layers that a view shows: those that have its quantity and are not
// hidden or, if that leaves none, all that have it.
func (s *Scene) Shown(v View) []*Layer {
	var able, shown []*Layer
	for i, l := range s.Layers {
		if l.Has(v.Quantity) {
			able = append(able, l)
			if !v.Hidden.Has(i) {
				shown = append(shown, l)
			}
		}
	}
	if shown == nil {
		return able
	}
	return shown
}
