package scene

import (
	"context"
	"fmt"

	"rodas/app/internal/describe"
	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
	"rodas/solver/observe"
)

// LoadPair returns the scene of two runs or reconstructions and their difference, over the times that both cover.
func LoadPair(ctx context.Context, p *workflow.Project, first, second workflow.Item) (*Scene, error) {
	s, err := begin(ctx, p, first.Name+" and "+second.Name)
	if err != nil {
		return nil, err
	}
	c, err := p.Case()
	if err != nil {
		return nil, err
	}
	var clocks []Clock
	keys := []string{"first", "second"}
	for i, item := range []workflow.Item{first, second} {
		f, err := p.Flow(item)
		if err != nil {
			return nil, err
		}
		method := "simulated"
		if r, ok := f.(*flows.Reconstruction); ok {
			method = join(", ", r.Method, string(r.Score.Verdict))
		}
		caption := join(", ", method, describe.Caption(c.Case, f.Parameters()))
		s.Layers = append(s.Layers, flowLayer(keys[i], item.Name, caption, f))
		clocks = append(clocks, clockOf(f))
	}
	var overlap bool
	if s.Clock, overlap = clocks[0].shared(clocks[1]); !overlap {
		const text = "%q runs from %.6g to %.6g s and %q from %.6g to %.6g s, so they have no time in common"
		return nil, fmt.Errorf(text, first.Name, clocks[0].Start,
			clocks[0].End, second.Name, clocks[1].Start, clocks[1].End)
	}
	s.Layers = append(s.Layers,
		&Layer{Key: "difference", Name: "Difference", estimate: s.Layers[1], truth: s.Layers[0]})
	s.Sensors = observe.Sensors{}
	return s.finish(), ctx.Err()
}

// shared returns the clock of the times at which two flows are both known, and whether there are any.
func (c Clock) shared(other Clock) (Clock, bool) {
	switch {
	case other.Repeats || !other.Runs():
		return c, true
	case c.Repeats || !c.Runs():
		return other, true
	}
	c.Start, c.End = max(c.Start, other.Start), min(c.End, other.End)
	return c, c.Start <= c.End
}
