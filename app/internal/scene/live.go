package scene

import (
	"context"
	"fmt"
	"sync/atomic"

	"rodas/app/internal/describe"
	"rodas/app/internal/flows"
	"rodas/app/internal/live"
	"rodas/app/internal/workflow"
)

// Live is the one scene that changes: it shows the newest of the frames that arrive. The first sets its colours.
type Live struct {
	*Scene
	newest atomic.Pointer[live.Frame]
}

// NewLive returns the scene of a first frame.
func NewLive(ctx context.Context, p *workflow.Project, first live.Frame) (*Live, error) {
	s, err := begin(ctx, p, "Live")
	if err != nil {
		return nil, err
	}
	c, err := p.Case()
	if err != nil {
		return nil, err
	}
	l := &Live{Scene: s}
	l.newest.Store(&first)
	measured := &Layer{Key: "measurements", Name: "Measurements", atSensors: true,
		velocity: func(View) []float64 { return l.newest.Load().Measured },
		caption: func(View) string {
			f := l.newest.Load()
			return fmt.Sprintf("frame %d, t = %.6g s", f.Number, f.Time)
		}}
	estimate := flowLayer("reconstruction", "Reconstruction", "", first.Flow)
	estimate.flow = func() flows.Flow { return l.newest.Load().Flow }
	estimate.velocity = func(v View) []float64 { return estimate.flow().Velocity(v.Time) }
	estimate.caption = func(View) string {
		f := l.newest.Load()
		return describe.Caption(c.Case, f.Flow.Parameters()) + ", misfit " + workflow.Percent(f.Misfit)
	}
	s.Layers, s.Sensors, s.Initial.Overlays.Sensors = []*Layer{measured, estimate}, first.Sensors, true
	s.finish()
	return l, nil
}

// Show makes a frame the newest, and reports whether it could: its sensors must be those of the first.
func (l *Live) Show(f live.Frame) bool {
	fits := len(f.Sensors.Points) == len(l.Sensors.Points)
	if fits {
		l.newest.Store(&f)
	}
	return fits
}
