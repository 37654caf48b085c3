package scene

import (
	"context"
	"fmt"

	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
	"rodas/solver/observe"
)

// LoadCycle returns the scene of a flow's phase-averaged cycle, whose clock is the phase.
func LoadCycle(ctx context.Context, p *workflow.Project, item workflow.Item) (*Scene, error) {
	s, err := begin(ctx, p, item.Name)
	if err != nil {
		return nil, err
	}
	cycle, err := workflow.FlowOrCycle(p, item, true)
	if err != nil {
		return nil, err
	} else if cycle.Hz() == 0 {
		return nil, fmt.Errorf("%q does not oscillate, so it has no cycle", item.Name)
	}
	s.Clock, s.Sensors, s.Verdict = Clock{
		End: 360, Period: 360, Repeats: true, Phase: true,
	}, observe.Sensors{}, verdictUnlessGood(cycle)
	s.Layers = []*Layer{s.cycleLayer(cycle)}
	return s.finish(), ctx.Err()
}

// cycleLayer shows a phase-averaged cycle beside untimed frames. It goes through its phases
// once, as the clock goes through the frames.
func (s *Scene) cycleLayer(cycle flows.Flow) *Layer {
	f := stretched{cycle, s.Clock}
	layer := flowLayer("cycle", "Phase-averaged cycle", "", f)
	layer.caption = func(v View) string { return fmt.Sprintf("phase %.0f°", 360*f.own(v.Time)/cycle.Period()) }
	return layer
}

// stretched is one cycle of a flow, spread over a clock's range.
type stretched struct {
	flows.Flow
	clock Clock
}

func (f stretched) own(t float64) float64 {
	return f.Period() * (t - f.clock.Start) / (f.clock.End - f.clock.Start)
}

func (f stretched) Velocity(t float64) []float64  { return f.Flow.Velocity(f.own(t)) }
func (f stretched) Rate(t float64) []float64      { return f.Flow.Rate(f.own(t)) }
func (f stretched) Pressure(t float64) []float64  { return f.Flow.Pressure(f.own(t)) }
func (f stretched) Deviation(t float64) []float64 { return f.Flow.Deviation(f.own(t)) }
