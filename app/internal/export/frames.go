package export

import (
	"context"
	"math"
	"slices"

	"rodas/app/internal/describe"
	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/io/vtk"
)

// frames is a series to be written.
type frames struct {
	grid     *vtk.Grid
	times    []float64
	frame    func(i int) vtk.Frame // without its time
	warnings []string
}

func framesOf(
	ctx context.Context, p *workflow.Project, item workflow.Item, o Options, progress workflow.Progress,
) (frames, error) {
	d, err := p.Domain()
	if err != nil {
		return frames{}, err
	}
	f := frames{grid: vtk.MeshGrid(d.Mesh), times: []float64{0}, warnings: describe.StandingOf(p, item).Warnings}
	switch item.Kind {
	case record.Meshes:
		f.frame = func(int) vtk.Frame { return vtk.Frame{} }
	case record.Layouts:
		l, err := workflow.LayoutOf(p, item)
		f.grid = vtk.PointGrid(l.Probes())
		f.frame = func(int) vtk.Frame { return holding(scalar("rank", counting(len(l.Points)))) }
		return f, err
	case record.Measurements:
		m, err := p.Measurement(item)
		if err != nil {
			return f, err
		}
		f.grid, f.times = vtk.PointGrid(m.Sensors().Points), m.Times
		f.frame = func(i int) vtk.Frame { return holding(vector("velocity", m.Velocity[i])) }
	case record.DMDs:
		return f, f.ofDMD(p, item)
	case record.Bases:
		b, err := p.Basis(item)
		if err != nil {
			return f, err
		}
		f.times = counting(len(b.SingularValues))
		f.frame = func(i int) vtk.Frame {
			mode := b.Modes.RawRowView(i)
			return holding(vector("velocity", mode), scalar("vorticity", d.Vorticity(mode)))
		}
	default:
		if o.Statistics {
			err = f.ofStatistics(ctx, p, d, item, progress)
		} else {
			err = f.ofFlow(p, d, item, o.Timeline)
		}
	}
	return f, err
}

func (f *frames) ofDMD(p *workflow.Project, item workflow.Item) error {
	modes, err := workflow.DMDModes(p, item)
	if err != nil {
		return err
	}
	f.grid, f.times = vtk.PointGrid(modes.Sensors.Points), counting(len(modes.Spectrum))
	f.frame = func(k int) vtk.Frame {
		mode := modes.Spectrum[k]
		frame := holding(vector("real", modes.Shape(k, 0)), vector("imaginary", modes.Shape(k, -math.Pi/2)))
		frame.Numbers = map[string]float64{
			"frequency_hz": mode.Hz, "growth_per_s": mode.Growth, "amplitude_m_per_s": mode.Amplitude,
		}
		return frame
	}
	return nil
}

func (f *frames) ofFlow(p *workflow.Project, d *workflow.Domain, item workflow.Item, timeline workflow.Timeline) error {
	c, err := p.Case()
	if err != nil {
		return err
	}
	flow, err := workflow.FlowOrCycle(p, item, timeline.Cycle)
	if err != nil {
		return err
	}
	f.times, err = timeline.Times(flow)
	f.warnings = slices.Concat(flows.Warnings(flow), flows.TimeWarnings(flow, f.times, "frames"))
	f.frame = func(i int) vtk.Frame {
		t := f.times[i]
		velocity := flow.Velocity(t)
		fields := []vtk.Field{vector("velocity", velocity), scalar("vorticity", d.Vorticity(velocity))}
		if pressure := flow.Pressure(t); pressure != nil {
			fields = append(fields, scalar("pressure", pressure))
		}
		if deviation := flow.Deviation(t); deviation != nil {
			fields = append(fields, vector("velocity_sd", deviation))
		}
		numbers := ingest.ExportedNumbers(c.Case, flow, timeline == workflow.Timeline{}, i)
		return vtk.Frame{Fields: append(fields, structures(d, "", velocity)...), Numbers: numbers}
	}
	return err
}

// structures are the fields that show a flow's vortices and streamlines.
func structures(d *workflow.Domain, prefix string, velocity []float64) []vtk.Field {
	fields := []vtk.Field{scalar(prefix+"q_criterion", d.Derived().Q(velocity))}
	if stream := d.Derived().Stream(velocity); stream != nil {
		fields = append(fields, scalar(prefix+"stream_function", stream))
	}
	return fields
}

func (f *frames) ofStatistics(
	ctx context.Context, p *workflow.Project, d *workflow.Domain, item workflow.Item, progress workflow.Progress,
) error {
	flow, err := p.Flow(item)
	if err != nil {
		return err
	}
	s, err := flows.NodalStatistics(ctx, flow, d.Mesh, flows.ExtrasOf(flow).Pressure, progress.Stage("Averaging").Count)
	if err != nil {
		return err
	}
	fields := []vtk.Field{
		vector("mean_velocity", s.Mean), scalar("mean_vorticity", d.Vorticity(s.Mean)),
		vector("velocity_rms", s.RMS), scalar("uv", s.Stress),
	}
	if s.Pressure != nil {
		fields = append(fields, scalar("mean_pressure", s.Pressure))
	}
	fields = append(fields, structures(d, "mean_", s.Mean)...)
	f.warnings = flows.Warnings(flow)
	if duct, err := workflow.Walls(ctx, p, flow, progress); err == nil {
		fields = append(fields, vector("mean_wall_shear", duct.ShearField(d.Mesh)))
	} else {
		f.warnings = append(f.warnings, "The wall shear stress is left out: "+err.Error()+".")
	}
	f.frame = func(int) vtk.Frame { return holding(fields...) }
	return ctx.Err()
}

func holding(fields ...vtk.Field) vtk.Frame { return vtk.Frame{Fields: fields} }

func scalar(name string, values []float64) vtk.Field {
	return vtk.Field{Name: name, Components: 1, Values: values}
}

func vector(name string, values []float64) vtk.Field {
	return vtk.Field{Name: name, Components: 2, Values: values}
}

// counting returns 1, 2, …, n.
func counting(n int) []float64 {
	numbers := make([]float64, n)
	for i := range numbers {
		numbers[i] = float64(i + 1)
	}
	return numbers
}
