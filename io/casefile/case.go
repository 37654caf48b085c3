// Package casefile reads and writes case files: TOML texts that describe a
// family of flows, the runs to simulate and the sensors that watch them.
//
// Parse fills in the defaults, so every field of its Case is the value in
// force. The keys are listed in docs/cases.md.
package casefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"rodas/solver/flow"
	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// Case describes a family of flows, in SI units.
type Case struct {
	Name       string
	Geometry   Geometry
	Fluid      Fluid
	Reference  Reference
	Boundaries Boundaries
	Conditions []Condition
	Named      []Named // by name
	Training   Training
	Test       Test
	Sampling   Sampling
	Sensors    Sensors
	Solver     flow.Numerics // a zero field takes the solver's default
	Elements   Elements      // empty unless the case names them
	Basis      Basis
}

// Axisymmetric reports whether x is the axis of the flow, and y the radius.
func (c *Case) Axisymmetric() bool { return c.Geometry.Axisymmetric }

// ReferenceArea returns that of the force coefficients: D for a metre of depth, or πD²/4 about an axis.
func (c *Case) ReferenceArea() float64 {
	if c.Axisymmetric() {
		return math.Pi * c.Reference.Length * c.Reference.Length / 4
	}
	return c.Reference.Length
}

// Model names a law of viscosity.
type Model string

// The laws of viscosity.
const (
	Newtonian     Model = "newtonian"
	CarreauYasuda Model = "carreau-yasuda"
)

// Fluid holds what all runs share of a flow.Fluid. The power-law index belongs
// to the run. A Newtonian fluid has only a density and a viscosity.
type Fluid struct {
	Model        Model
	Density      float64 // ρ
	Viscosity    float64 // μ, or η₀
	ViscosityInf float64 // η∞
	Lambda       float64 // λ
	Yasuda       float64 // a

	// Parameters stand for some of the above, which then hold the middles of their ranges.
	Parameters FluidParameters
}

// Reference holds the scales of the dimensionless numbers.
type Reference struct {
	Length float64 // D
}

// Boundaries lists the mesh's groups in each role, and says what holds on them.
type Boundaries struct {
	Inlet, Outlet, Walls, Obstacle []string
	Axis                           []string // of an axisymmetric case

	// These hold where no Condition does.
	Inflow   Inflow
	WallType WallType
}

// Role is one list of groups, by its key.
type Role struct {
	Name   string
	Groups *[]string
}

// Roles returns the lists of groups.
func (b *Boundaries) Roles() []Role {
	return []Role{
		{"inlet", &b.Inlet}, {"outlet", &b.Outlet}, {"walls", &b.Walls}, {"obstacle", &b.Obstacle}, {"axis", &b.Axis},
	}
}

// Inflow names a profile across the inlet.
type Inflow string

// The profiles.
const (
	Parabolic Inflow = "parabolic"
	Uniform   Inflow = "uniform"
)

// WallType says whether the fluid sticks to a wall.
type WallType string

// The types of wall.
const (
	NoSlip WallType = "no-slip"
	Slip   WallType = "slip"
)

// Range is a closed interval. The zero Range stands for none.
type Range struct{ Min, Max float64 }

func (r Range) middle() float64 { return (r.Min + r.Max) / 2 }

// Training describes the runs that a basis is built from. A Carreau-Yasuda
// fluid needs either Index or IndexRange.
type Training struct {
	Runs       int // in all, shared among the values of Index
	Seed       int
	Reynolds   Range
	Index      []float64
	IndexRange Range
	Frames     int // recorded over one cycle

	// Duration and Spacing, in D/Ū, shape the record of a run that never settles.
	// Zero takes the default: see LongRecord.
	Duration, Spacing float64

	// Speed may take the place of Reynolds beside named parameters, and must beside an EffectiveReynolds: there the
	// one need not fix the other. Reynolds then only tells of the real fluid, at the middle of its ranges.
	Speed, EffectiveReynolds Range

	// Drawn, if not zero, is how many of the Runs are drawn together. The others fill the gaps between those,
	// so that an enlarged case keeps its runs. No file holds it: it belongs to a project.
	Drawn int
}

// LongRecord returns the Duration and the Spacing in force.
func (t Training) LongRecord() (duration, spacing float64) {
	return cmp.Or(t.Duration, 100), cmp.Or(t.Spacing, 0.4)
}

// Test describes the runs that score a method: one for each pair of a Reynolds
// number and an index. Without Index, the training values serve, or the middle
// of their range.
type Test struct {
	Reynolds []float64
	Index    []float64

	Speed, EffectiveReynolds []float64 // in place of Reynolds, where Training has them
}

// Sampling says when synthetic measurements are taken.
type Sampling struct {
	PerCycle float64 // frames a cycle
	Cycles   int
}

// Sensors says where synthetic measurements are taken: in a window of NX × NY
// pixels, or at probes. A case may have neither.
type Sensors struct {
	Window mesh.Box
	NX, NY int
	Probes []mesh.Point
}

// HasWindow reports whether the sensors are pixels.
func (s Sensors) HasWindow() bool { return s.Window != mesh.Box{} || s.NX != 0 || s.NY != 0 }

// Points returns the probes, or the pixels' centres with x running fastest.
func (s Sensors) Points() []mesh.Point {
	if !s.HasWindow() {
		return append([]mesh.Point(nil), s.Probes...)
	}
	width, height := s.Window.Size()
	var points []mesh.Point
	for j := range s.NY {
		for i := range s.NX {
			points = append(points, mesh.Point{
				X: s.Window.Min.X + width*(float64(i)+0.5)/float64(s.NX),
				Y: s.Window.Min.Y + height*(float64(j)+0.5)/float64(s.NY),
			})
		}
	}
	return points
}

// InnerProduct names the inner product in which a basis is orthonormal.
type InnerProduct string

// The inner products.
const (
	Euclidean InnerProduct = "euclidean"
	Mass      InnerProduct = "mass"
)

// Elements says how the velocity varies within a triangle. A project keeps those that it was made with.
type Elements string

// The kinds of elements.
const (
	Linear    Elements = "linear"    // the P1/P1 of the method's paper
	Quadratic Elements = "quadratic" // see [mesh.Mesh.Quadratic]; the default of a plane flow
)

// Basis holds the settings of the POD.
type Basis struct {
	InnerProduct InnerProduct
}

// Problem returns the case's boundary conditions on a mesh.
func (c *Case) Problem(m *mesh.Mesh) flow.Problem {
	b := c.Boundaries
	if m != nil && m.Axisymmetric != c.Axisymmetric() {
		m = new(*m)
		m.Axisymmetric = c.Axisymmetric()
	}
	p := flow.Problem{
		Mesh: m, Length: c.Reference.Length,
		Inlet: b.Inlet, Outlet: b.Outlet, Walls: b.Walls, Obstacle: b.Obstacle, Axis: c.axisOf(m),
		UniformInflow: b.Inflow == Uniform, SlipWalls: b.WallType == Slip,
	}
	if len(c.Conditions) > 0 {
		p.SlipWalls, p.Slip = false, c.slipping()
	}
	return p
}

// axisOf returns the groups of the axis. The default one may be absent, as it is from an annulus.
func (c *Case) axisOf(m *mesh.Mesh) []string {
	isDefault := func(b mesh.Boundary) bool { return b.Name == geometry.AxisName }
	if m != nil && slices.Equal(c.Boundaries.Axis, []string{geometry.AxisName}) &&
		!slices.ContainsFunc(m.Boundaries, isDefault) {
		return nil
	}
	return c.Boundaries.Axis
}

// Error is a fault in a case. Parse and Validate join all that they find.
type Error struct {
	File  string // empty for a case that came from no file
	Line  int    // zero if unknown
	Key   string // such as "training.runs"; empty for a fault of syntax
	Cause string
}

func (e *Error) Error() string {
	message := e.Cause
	if e.Key != "" {
		message = e.Key + " " + message
	}
	switch {
	case e.File == "":
		return message
	case e.Line == 0:
		return e.File + ": " + message
	}
	return fmt.Sprintf("%s: line %d: %s", e.File, e.Line, message)
}
