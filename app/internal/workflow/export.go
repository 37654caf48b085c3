package workflow

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/paraview"
	"rodas/app/internal/whole"
	"rodas/io/project/record"
	"rodas/io/vtk"
)

// Timeline chooses the instants of an export or an animation.
// By default a run gives its own frames, and a reconstruction 24 a cycle. Untimed frames are always their own.
type Timeline struct {
	From, To *float64 // in s; by default the item's span
	Rate     float64  // frames a second of the flow's time
	PerCycle float64  // frames a cycle, if there is no Rate
	Cycle    bool     // of the phase-averaged cycle, and not of the record
}

// Times returns the instants for a flow.
func (l Timeline) Times(f flows.Flow) ([]float64, error) {
	const most = 100_000
	if run, ok := f.(*flows.Run); ok && l == (Timeline{}) {
		return run.Run.Times, nil
	}
	from, to := f.Span()
	from, to = *cmp.Or(l.From, &from), *cmp.Or(l.To, &to)
	if labels := flows.FrameLabels(f); labels != nil {
		labels = slices.DeleteFunc(slices.Clone(labels), func(t float64) bool { return t < from || t > to })
		if len(labels) == 0 {
			return nil, fmt.Errorf("no frame lies between %g and %g", from, to)
		}
		return labels, nil
	}
	rate := cmp.Or(l.Rate, cmp.Or(l.PerCycle, 24)/f.Period())
	frames := math.Floor((to-from)*rate+1e-9) + 1
	if !(to >= from && frames <= most) {
		return nil, fmt.Errorf("from %g s to %g s at %g frames a second is not between 1 and %d frames", from, to, rate, most)
	}
	times := make([]float64, int(frames))
	for i := range times {
		times[i] = from + float64(i)/rate
	}
	return times, nil
}

// ExportOptions say what to write for ParaView.
type ExportOptions struct {
	Item, Dir string
	Force     bool // replace files that are not our earlier export
	Timeline
}

// Exported describes the files written.
type Exported struct {
	Collection string   `json:"collection"`       // the PVD file
	Report     string   `json:"report,omitempty"` // for a study, its page
	Frames     int      `json:"frames"`
	Warnings   []string `json:"warnings"`
}

// ExportKinds are the kinds of item that can be exported.
var ExportKinds = []string{
	record.Reconstructions, record.Runs, record.Measurements, record.Bases, record.DMDs, record.Meshes, record.Studies,
}

// frames is a series to be written.
type frames struct {
	grid   *vtk.Grid
	times  []float64
	fields func(frame int) []vtk.Field
	flow   flows.Flow // nil if the series is none
}

// ReportWriter writes a stored study to a folder, and returns the path of its page. It is study.WriteReport.
type ReportWriter func(ctx context.Context, p *Project, study string, folder whole.Output, progress Progress) (string, error)

// ExportItem writes an item as VTU files and a PVD collection. The modes of a basis or of
// a DMD result are its frames, numbered from one. A study is written as its report.
func ExportItem(ctx context.Context, p *Project, o ExportOptions, writeReport ReportWriter, progress Progress) (Exported, error) {
	item, err := p.Find(o.Item, ExportKinds...)
	if err != nil {
		return Exported{}, err
	}
	folder := Output(p, o.Dir, o.Force)
	if item.Kind == record.Studies {
		page, err := writeReport(ctx, p, item.String(), folder, progress)
		return Exported{Report: page, Warnings: StaleWarnings(item)}, err
	}
	stage := progress.Stage("Exporting")
	f, err := framesOf(p, item, o.Timeline)
	if err != nil {
		return Exported{}, err
	}
	c, err := p.Case()
	if err != nil && f.flow != nil { // only a flow's export needs the case
		return Exported{}, err
	}
	place, err := paraview.Find(folder, item.Ref, len(f.times))
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Exported{}, err
	}
	series, err := place.Begin(f.grid)
	if err != nil {
		return Exported{}, err
	}
	for i, t := range f.times {
		frame := vtk.Frame{Time: t, Fields: f.fields(i)}
		if f.flow != nil {
			frame.Numbers = ingest.ExportedNumbers(c.Case, f.flow, o.Timeline == Timeline{}, i)
		}
		if err := cmp.Or(ctx.Err(), series.Add(frame)); err != nil {
			return Exported{}, err
		}
		stage.Count(i+1, len(f.times))
	}
	path, err := series.Finish()
	warnings := StaleWarnings(item)
	if f.flow != nil {
		warnings = slices.Concat(flows.Caveats(f.flow), flows.TimeWarnings(f.flow, f.times, "frames"), warnings)
	}
	if place.Stem != vtk.Stem(item.Name) {
		warnings = append(warnings, fmt.Sprintf("Another item's export has the name %q in that folder, so this one is %q.",
			vtk.Stem(item.Name), place.Stem))
	}
	return Exported{Collection: path, Frames: len(f.times), Warnings: warnings}, err
}

func framesOf(p *Project, item Item, timeline Timeline) (frames, error) {
	d, err := p.Domain()
	if err != nil {
		return frames{}, err
	}
	switch item.Kind {
	case record.Meshes:
		return frames{vtk.MeshGrid(d.Mesh), []float64{0}, func(int) []vtk.Field { return nil }, nil}, nil
	case record.Measurements:
		m, err := p.Measurement(item)
		if err != nil {
			return frames{}, err
		}
		return frames{vtk.PointGrid(m.Sensors().Points), m.Times, func(i int) []vtk.Field {
			return []vtk.Field{vector("velocity", m.Velocity[i])}
		}, nil}, err
	case record.DMDs:
		return dmdFrames(p, item)
	case record.Bases:
		b, err := p.Basis(item)
		if err != nil {
			return frames{}, err
		}
		return frames{vtk.MeshGrid(d.Mesh), counting(len(b.SingularValues)), func(i int) []vtk.Field {
			return d.velocityFields(b.Modes.RawRowView(i))
		}, nil}, nil
	}
	f, err := flowOrCycle(p, item, timeline.Cycle)
	if err != nil {
		return frames{}, err
	}
	times, err := timeline.Times(f)
	return frames{vtk.MeshGrid(d.Mesh), times, func(i int) []vtk.Field {
		fields := d.velocityFields(f.Velocity(times[i]))
		if pressure := f.Pressure(times[i]); pressure != nil {
			fields = append(fields, scalar("pressure", pressure))
		}
		if deviation := f.Deviation(times[i]); deviation != nil {
			fields = append(fields, vector("velocity_sd", deviation))
		}
		return fields
	}, f}, err
}

func dmdFrames(p *Project, item Item) (frames, error) {
	modes, err := DMDModes(p, item)
	if err != nil {
		return frames{}, err
	}
	return frames{vtk.PointGrid(modes.Sensors.Points), counting(len(modes.Spectrum)), func(k int) []vtk.Field {
		return []vtk.Field{vector("real", modes.Shape(k, 0)), vector("imaginary", modes.Shape(k, -math.Pi/2))}
	}, nil}, nil
}

func (d *Domain) velocityFields(velocity []float64) []vtk.Field {
	return []vtk.Field{vector("velocity", velocity), scalar("vorticity", d.Vorticity(velocity))}
}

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
