package scene

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"rodas/app/internal/describe"
	"rodas/app/internal/flows"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/assim"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Kinds are the kinds of item that have a scene, in the order in which a name is looked up.
var Kinds = []string{
	record.Reconstructions, record.Runs, record.Measurements, record.Bases, record.DMDs, record.Meshes, record.Cases,
	record.Layouts,
}

// Load returns the scene of an item.
func Load(ctx context.Context, p *workflow.Project, item workflow.Item) (*Scene, error) {
	s, err := begin(ctx, p, item.Name)
	if err != nil {
		return nil, err
	}
	switch item.Kind {
	case record.Runs:
		err = s.loadRun(p, item)
	case record.Reconstructions:
		err = s.loadReconstruction(ctx, p, item)
	case record.Measurements:
		err = s.loadMeasurement(p, item)
	case record.Bases:
		err = s.loadBasis(p, item)
	case record.DMDs:
		err = s.loadDMD(p, item)
	case record.Meshes, record.Cases:
		caption := fmt.Sprintf("%d nodes, %d triangles", len(s.domain.Nodes), len(s.domain.Triangles))
		s.Layers = []*Layer{{Key: "mesh", Name: "Mesh", caption: always(caption)}}
		s.Initial.Overlays = Overlays{Mesh: true, Sensors: true}
	case record.Layouts:
		err = s.loadLayout(p, item)
	default:
		err = fmt.Errorf("the %s %q has no picture of its own", workflow.KindOf(item.Kind).Noun, item.Name)
	}
	if err != nil {
		return nil, err
	}
	return s.finish(), nil
}

// LoadCase repeats a study's trial on one of its runs, and returns the scene that compares them.
func LoadCase(ctx context.Context, p *workflow.Project, item workflow.Item, run string) (*Scene, error) {
	s, err := begin(ctx, p, item.Name+", "+run)
	if err != nil {
		return nil, err
	}
	c, err := study.Repeat(ctx, p, item, run)
	if err != nil {
		return nil, err
	}
	if err := s.compare(p, run, c); err != nil {
		return nil, err
	}
	return s.finish(), nil
}

// begin returns a scene of the project's domain and the case's sensors, without layers.
func begin(ctx context.Context, p *workflow.Project, title string) (*Scene, error) {
	domain, err := p.Domain()
	if err != nil {
		return nil, err
	}
	c, err := p.Case()
	if err != nil {
		return nil, err
	}
	s := &Scene{Title: title, Sensors: c.CaseSensors(), domain: domain, drawn: newSection(domain)}
	s.unit, s.roles = c.Geometry.Unit, c.Boundaries
	return s, ctx.Err()
}

// finish derives the rest of a scene from its layers.
func (s *Scene) finish() *Scene {
	box := s.drawn.Bounds()
	points := []mesh.Point{box.Min, box.Max}
	for _, at := range s.Sensors.Points {
		c := corners(at, s.Sensors.Cell)
		points = append(points, c[:]...)
	}
	s.bounds = mesh.BoundsOf(points)
	for _, l := range s.Layers {
		if l.Key != "cycle" && l.flow != nil && s.Clock.Runs() {
			l.statistics = sync.OnceValue(func() flows.Statistics {
				// Only cancelling could fail it.
				found, _ := flows.NodalStatistics(context.Background(),
					l.flow(), s.domain.Mesh, false, func(int, int) {})
				return found
			})
		}
	}
	s.scales = map[scaleKey]scale{}
	for _, q := range Quantities {
		if slices.ContainsFunc(s.Layers, func(l *Layer) bool { return l.Has(q) }) {
			s.Quantities = append(s.Quantities, q)
		}
	}
	s.Initial.Time, s.Initial.Quantity = s.Clock.Start, s.Quantity("speed")
	if len(s.Modes) > 0 { // a mode has a sign
		s.Initial.Quantity = s.Quantity("u")
	}
	return s
}

func always(caption string) func(View) string { return func(View) string { return caption } }

func flowLayer(key, name, caption string, f flows.Flow) *Layer {
	start, _ := f.Span()
	return &Layer{
		Key: key, Name: name, flow: func() flows.Flow { return f }, caption: always(caption),
		pressure: f.Pressure(start) != nil, deviation: f.Deviation(start) != nil,
		velocity: func(v View) []float64 { return f.Velocity(v.Time) },
	}
}

func clockOf(f flows.Flow) Clock {
	if labels := flows.FrameLabels(f); labels != nil {
		return frameClock(labels, true)
	}
	start, end := f.Span()
	run, isRun := f.(*flows.Run)
	return Clock{Start: start, End: end, Period: f.Period(), Repeats: isRun && run.Repeats()}
}

func (s *Scene) loadRun(p *workflow.Project, item workflow.Item) error {
	c, err := p.Case()
	if err != nil {
		return err
	}
	f, err := p.Flow(item)
	if err != nil {
		return err
	}
	s.Layers = []*Layer{flowLayer("run", "Simulation", describe.Caption(c.Case, f.Parameters()), f)}
	s.Clock = clockOf(f)
	return nil
}

// loadReconstruction leaves out the measurements and the truth if they are no longer there.
func (s *Scene) loadReconstruction(ctx context.Context, p *workflow.Project, item workflow.Item) (err error) {
	var c study.Comparison
	if c.Reconstruction, err = p.Reconstruction(item); err != nil {
		return err
	}
	measured, gone := p.Source(item, record.Measurements)
	if gone != nil {
		s.Sensors = observe.Sensors{}
		return s.compare(p, "", c)
	}
	if c.Measurement, err = p.Measurement(measured); err != nil {
		return err
	}
	run, gone := p.Source(measured, record.Runs)
	if gone == nil && ctx.Err() == nil {
		if c.Truth, err = workflow.Truth(p, measured); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return s.compare(p, run.Name, c)
}

// compare stacks a reconstruction with as much of its origin as there is.
func (s *Scene) compare(p *workflow.Project, run string, c study.Comparison) error {
	definition, err := p.Case()
	if err != nil {
		return err
	}
	caption := func(f flows.Flow) string { return describe.Caption(definition.Case, f.Parameters()) }
	estimate := flowLayer("reconstruction", "Reconstruction", caption(c.Reconstruction), c.Reconstruction)
	s.Layers, s.Clock, s.Verdict = []*Layer{estimate}, clockOf(c.Reconstruction), verdictUnlessGood(c.Reconstruction)
	var errors []*Layer
	if c.Measurement != nil {
		s.Layers = []*Layer{s.measured(c.Measurement, c.Reconstruction.Placement), estimate}
		s.Initial.Overlays.Sensors = true
		errors = []*Layer{s.residual(c.Measurement, s.Layers[0], c.Reconstruction)}
	}
	if c.Truth != nil {
		truth := flowLayer("truth", "Truth", "simulated, "+run+", "+caption(c.Truth), c.Truth)
		difference := &Layer{Key: "error", Name: "Error", estimate: estimate, truth: truth}
		s.Layers = slices.Insert(s.Layers, 0, truth)
		errors = slices.Insert(errors, 0, difference)
	}
	if r := c.Reconstruction; r.Untimed && r.DominantHz > 0 && s.Clock.Runs() && flows.HasCycle(r) {
		cycle, err := flows.PhaseAveraged(r)
		if err != nil {
			return err
		}
		s.Layers = append(s.Layers, s.cycleLayer(cycle))
	}
	s.Layers = append(s.Layers, errors...)
	if len(errors) > 1 { // the error says more than the residual
		s.Initial.Hidden = LayerSet(0).Toggled(len(s.Layers) - 1)
	}
	return nil
}

// verdictUnlessGood is empty for a run, too, which has none.
func verdictUnlessGood(f flows.Flow) string {
	if r, ok := f.(*flows.Reconstruction); ok && r.Score.Verdict != assim.Good {
		return string(r.Score.Verdict)
	}
	return ""
}

func (s *Scene) loadLayout(p *workflow.Project, item workflow.Item) error {
	l, err := workflow.LayoutOf(p, item)
	caption := "the most useful first, expected error " + workflow.Percent(l.ExpectedError)
	s.Layers = []*Layer{{Key: "mesh", Name: "Probes", caption: always(caption)}}
	s.Sensors, s.Initial.Marks = observe.Sensors{}, l.Probes()
	return err
}

func (s *Scene) loadMeasurement(p *workflow.Project, item workflow.Item) error {
	m, err := p.Measurement(item)
	if err != nil {
		return err
	}
	s.Layers, s.Clock = []*Layer{s.measured(m, observe.Placement{})}, frameClock(m.Times, m.Untimed)
	return nil
}

func (s *Scene) loadBasis(p *workflow.Project, item workflow.Item) error {
	b, err := p.Basis(item)
	if err != nil {
		return err
	}
	total := 0.0
	for k, sigma := range b.SingularValues {
		s.Modes = append(s.Modes, fmt.Sprintf("Mode %d", k+1))
		total += sigma * sigma
	}
	s.Layers = []*Layer{{Key: "mode", Name: "POD mode", unitless: true,
		velocity: func(v View) []float64 { return b.Modes.RawRowView(v.Mode) },
		caption: func(v View) string {
			sigma := b.SingularValues[v.Mode]
			energy := workflow.Percent(sigma * sigma / total)
			return fmt.Sprintf("%d of %d, singular value %.4g, %s of the basis's energy",
				v.Mode+1, len(s.Modes), sigma, energy)
		}}}
	return nil
}

func (s *Scene) loadDMD(p *workflow.Project, item workflow.Item) error {
	m, err := workflow.DMDModes(p, item)
	if err != nil {
		return err
	}
	for k, mode := range m.Spectrum {
		s.Modes = append(s.Modes, fmt.Sprintf("%d: %s Hz", k+1, number(mode.Hz)))
	}
	s.Sensors, s.Clock = m.Sensors, Clock{End: 360, Period: 360, Repeats: true, Phase: true}
	s.Initial.Mode = max(slices.IndexFunc(m.Spectrum, func(mode workflow.Mode) bool { return mode.Hz > 0 }), 0)
	s.Layers = []*Layer{{Key: "mode", Name: "DMD mode", atSensors: true,
		velocity: func(v View) []float64 {
			if m.Spectrum[v.Mode].Hz == 0 { // it does not oscillate
				return m.Shape(v.Mode, 0)
			}
			return m.Shape(v.Mode, math.Copysign(math.Pi/180, m.Spectrum[v.Mode].Hz)*v.Time)
		},
		caption: func(v View) string {
			mode := m.Spectrum[v.Mode]
			hz, growth := number(mode.Hz), number(mode.Growth)
			return fmt.Sprintf("%d of %d, %s Hz, growth rate %s 1/s", v.Mode+1, len(s.Modes), hz, growth)
		}}}
	return nil
}
