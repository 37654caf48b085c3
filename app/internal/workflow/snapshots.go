package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"rodas/io/project/record"
	"rodas/io/surface"
	"rodas/solver/flow"
)

// SnapshotOptions say which files of another solver to import as one run, and how
// to read them. A zero field leaves the matter to the files.
type SnapshotOptions struct {
	Name    string
	Files   []string // a collection, a folder, or numbered files
	Replace bool     // a run of that name may be overwritten
	Role    string   // Training, the default, or Test

	Field             string // the velocity: a vector, or two scalars as "U,V"
	PressureField     string // "none" leaves the pressure out
	KinematicPressure bool   // the files hold p/ρ
	LengthUnit        string // one of SnapshotLengthUnits
	VelocityUnit      string // one of SnapshotVelocityUnits

	Interval float64  // between frames, in s
	Start    *float64 // earlier frames are left out
	Period   float64

	Reynolds, Speed float64 // at most one of the two
	Index           float64
}

func (o SnapshotOptions) check() error {
	for _, x := range []float64{o.Interval, o.Period, o.Reynolds, o.Speed, o.Index} {
		if !(x >= 0) || math.IsInf(x, 0) {
			return fmt.Errorf("a run's times and parameters must be positive, not %g", x)
		}
	}
	switch {
	case o.Role != "" && o.Role != Training && o.Role != Test:
		return fmt.Errorf("a run's role is %s or %s, not %q", Training, Test, o.Role)
	case o.Reynolds > 0 && o.Speed > 0:
		return errors.New("give the Reynolds number or the inflow speed, not both: in the case's fluid, each fixes the other")
	case o.LengthUnit != "" && !slices.Contains(SnapshotLengthUnits, o.LengthUnit):
		return fmt.Errorf("a run's length unit is one of %s, not %q", strings.Join(SnapshotLengthUnits, ", "), o.LengthUnit)
	case o.VelocityUnit != "" && !slices.Contains(SnapshotVelocityUnits, o.VelocityUnit):
		return fmt.Errorf("a run's velocity unit is one of %s, not %q", strings.Join(SnapshotVelocityUnits, ", "), o.VelocityUnit)
	}
	return nil
}

// ImportedRun describes a run made from another solver's files.
type ImportedRun struct {
	Name           string      `json:"name"`
	Role           string      `json:"role"`
	Format         string      `json:"format"`
	Frames         int         `json:"frames"`
	Nodes          int         `json:"nodes"`    // of the files' mesh
	Velocity       string      `json:"velocity"` // the field that was read
	Pressure       string      `json:"pressure"` // empty if there was none
	CellData       bool        `json:"cell_data"`
	Interpolated   bool        `json:"interpolated"`
	Reynolds       float64     `json:"reynolds"`
	Speed          float64     `json:"speed"`
	Index          float64     `json:"index"`
	ParametersFrom string      `json:"parameters_from"` // "options", "file" or "inlet"
	Regime         flow.Regime `json:"regime"`
	Period         float64     `json:"period"` // zero if there is none
	Warnings       []string    `json:"warnings"`
}

// trainsOnImports reports whether the project has training runs, and all were imported. The case's own are then not called for.
func (p *Project) trainsOnImports() bool {
	runs := p.runs(Training)
	return len(runs) > 0 && !slices.ContainsFunc(runs, func(it Item) bool { return !IsImported(it) })
}

// ImportSnapshots stores another solver's files as a run on the project's mesh.
func (p *Project) ImportSnapshots(ctx context.Context, o SnapshotOptions, progress Progress) (ImportedRun, error) {
	if _, taken := p.store.Find(Ref{Kind: record.Runs, Name: o.Name}); taken && !o.Replace {
		return ImportedRun{}, fmt.Errorf("%s already has a run named %q; choose another name, or replace it (--replace)", p.Path(), o.Name)
	}
	r, err := p.newResultReader(o)
	if err = errors.Join(p.canStore(o.Name), err); err != nil {
		return ImportedRun{}, err
	}
	frames, err := r.readAll(ctx, progress.Stage("Reading"))
	if err != nil {
		return ImportedRun{}, err
	}
	progress.Stage("Finding the period")
	run, err := r.assemble(frames)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return ImportedRun{}, err
	}
	result := r.result
	result.Frames, result.Regime, result.Period = len(run.Times), run.Regime, run.Period
	_, err = p.writer.Put(meta(record.Runs, o.Name, []Item{r.item}, roleKey, result.Role, "origin", filepath.Base(o.Files[0]),
		"format", result.Format, "velocity", result.Velocity, "pressure", result.Pressure, "parameters_from", result.ParametersFrom,
		"interpolated", strconv.FormatBool(result.Interpolated), "length_unit", o.LengthUnit, "velocity_unit", o.VelocityUnit,
	), r.runRecord(run))
	return result, err
}

// PreviewSnapshots reads only the first frame, and says what an import would make
// of it. It gives no regime or period, and counts a file as a frame.
func (p *Project) PreviewSnapshots(ctx context.Context, o SnapshotOptions) (ImportedRun, error) {
	r, err := p.newResultReader(o)
	if err != nil {
		return ImportedRun{}, err
	}
	var first resultFrame
	enough := errors.New("one frame is enough")
	err = r.files[0].read(ctx, func(s *surface.Surface) (err error) {
		first, err = r.frame(r.files[0].paths[0], s)
		return cmp.Or(err, enough)
	})
	switch r.result.Frames = len(r.files); {
	case !errors.Is(err, enough):
	case !first.timed && len(r.files) > 1 && o.Interval == 0:
		err = errUntimed
	default:
		_, err = r.settle([]resultFrame{first})
	}
	return r.result, err
}

// settle finds the parameters of some frames, and checks the frames against them.
func (r *resultReader) settle(frames []resultFrame) (flow.Parameters, error) {
	inflow := 0.0
	for _, f := range frames {
		inflow += f.inflow / float64(len(frames))
	}
	p, from, err := r.parameters(frames[0], inflow)
	if err != nil {
		return p, err
	}
	r.result.Reynolds, r.result.Speed, r.result.Index, r.result.ParametersFrom = p.Reynolds(r.Reference.Length), p.Speed, p.Fluid.Index, from
	r.checkObstacle(frames[len(frames)-1].velocity, p.Speed)
	return p, nil
}

// assemble makes a run of the frames.
func (r *resultReader) assemble(frames []resultFrame) (*flow.Run, error) {
	ownTimes, err := r.schedule(frames)
	if err != nil {
		return nil, err
	}
	if start, last := r.options.Start, frames[len(frames)-1].time; start != nil {
		if frames = slices.DeleteFunc(frames, func(f resultFrame) bool { return f.time < *start }); len(frames) == 0 {
			return nil, fmt.Errorf("the run ends at %g s, before the start at %g s", last, *start)
		}
	}
	run, numbers := &flow.Run{}, frames[0].numbers
	if run.Parameters, err = r.settle(frames); err != nil {
		return nil, err
	}
	for i, f := range frames {
		if i > 0 && !(f.time > run.Times[i-1] && f.time-run.Times[0] < math.MaxFloat32) {
			return nil, fmt.Errorf("%s: its time, %g s, cannot follow %g s", f.path, f.time, run.Times[i-1])
		}
		if p, ok := exportedParameters(f.numbers); ok && r.result.ParametersFrom == "file" && p.Speed != run.Speed {
			return nil, fmt.Errorf("%s and %s belong to different runs", frames[0].path, f.path)
		}
		run.Times, run.Velocity, run.Pressure = append(run.Times, f.time), append(run.Velocity, f.velocity), append(run.Pressure, f.pressure)
		if drag, ok := f.numbers[dragNumber]; ok {
			run.Drag, run.Lift = append(run.Drag, drag), append(run.Lift, f.numbers[liftNumber])
		}
	}
	if i := slices.IndexFunc(frames, func(f resultFrame) bool { return f.pressure == nil }); i >= 0 {
		if r.result.Pressure != "" {
			r.warn("The pressure was left out, since %s has none.", filepath.Base(frames[i].path))
		}
		run.Pressure, r.result.Pressure = nil, ""
	}
	if len(run.Drag) != len(frames) {
		run.Drag, run.Lift = nil, nil
	}
	if run.Period = r.options.Period; run.Period == 0 && ownTimes && numbers[periodNumber] > 0 && numbers[periodNumber] < math.MaxFloat32 {
		run.Period = numbers[periodNumber]
	}
	if !ownTimes || r.options.Period > 0 || !restoreRegime(run, numbers) {
		r.classify(run)
	}
	return run, nil
}

// restoreRegime takes the regime that our export wrote, if the run has all the frames of that export.
func restoreRegime(run *flow.Run, numbers map[string]float64) bool {
	place, cycles := numbers[regimeNumber], numbers[cyclesNumber]
	if numbers[framesNumber] != float64(len(run.Times)) || !(place >= 0 && place < float64(len(numberedRegimes)) && cycles >= 0 && cycles <= 1e6) {
		return false
	}
	run.Regime, run.Cycles = numberedRegimes[int(place)], int(cycles)
	return run.Regime != flow.Periodic || run.Period > 0 && run.Cycles > 0
}
