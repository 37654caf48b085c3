package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"rodas/app/internal/option"
	"rodas/app/internal/task"
	"rodas/io/casefile"
	"rodas/io/series"
	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// maxRunValues bounds an imported run: 4 GB as stored.
const maxRunValues = 1_000_000_000

// RunReader brings a run's files to a project's mesh, one at a time. It serves one Read or one Preview.
type RunReader struct {
	flowCase *casefile.Case
	mesh     *mesh.Mesh
	options  Snapshots
	files    []series.File
	inlet    [][2]int32
	source   *source // of the latest frame
	facts    ImportedRun
}

// NewRunReader checks the options, and lists the files.
func NewRunReader(c *casefile.Case, m *mesh.Mesh, o Snapshots) (*RunReader, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	files, err := series.List(o.Files)
	if err != nil {
		return nil, err
	}
	return &RunReader{
		flowCase: c, mesh: m, options: o, files: files,
		inlet: outlineOf(m, c.Boundaries.Inlet),
		facts: ImportedRun{Name: o.Name, Role: cmp.Or(o.Role, Training)},
	}, nil
}

// Run is one that has been read, and is ready to be stored.
type Run struct {
	Run      *flow.Run
	Settings []string // keys and values in turn
	Facts    ImportedRun
}

// Read reads all the frames, and finds the run's parameters and period.
func (r *RunReader) Read(ctx context.Context, progress task.Progress) (Run, error) {
	frames, err := r.readFrames(ctx, progress.Stage("Reading"))
	if err != nil {
		return Run{}, err
	}
	progress.Stage("Finding the period")
	run, err := r.assemble(frames)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Run{}, err
	}
	r.facts.Frames, r.facts.Regime, r.facts.Period = len(run.Times), run.Regime, run.Period
	return Run{Run: run, Settings: r.settings(), Facts: r.facts}, nil
}

// settings lists what was read, and how.
func (r *RunReader) settings() []string {
	o, facts := r.options, r.facts
	found := []string{
		KeyRole, facts.Role,
		"origin", filepath.Base(o.Files[0]),
		"format", facts.Format,
		"velocity", facts.Velocity,
		"pressure", facts.Pressure,
		"parameters_from", facts.ParametersFrom,
		"interpolated", strconv.FormatBool(facts.Interpolated),
	}
	return append(found, option.Settings(o.Option(KeyLengthUnit), o.Option(KeyVelocityUnit), o.Option(KeyPlane))...)
}

// Preview reads only the first frame, and says what an import would make
// of it. It gives no regime or period, and counts a file as a frame.
func (r *RunReader) Preview(ctx context.Context) (ImportedRun, error) {
	r.facts.Frames = len(r.files)
	var first frame
	enough := errors.New("one frame is enough")
	err := r.eachFrame(ctx, r.files[0], func(f frame) error {
		first = f
		return enough
	})
	if !errors.Is(err, enough) {
		return r.facts, err
	}
	if r.lacksTime(first, len(r.files)) {
		return r.facts, r.askForInterval(series.ErrUntimed)
	}
	_, err = r.settle([]frame{first})
	return r.facts, err
}

func (r *RunReader) warn(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if !slices.Contains(r.facts.Warnings, text) {
		r.facts.Warnings = append(r.facts.Warnings, text)
	}
}

// readFrames holds only one file at a time beside the frames that it returns.
func (r *RunReader) readFrames(ctx context.Context, stage *task.Stage) (frames []frame, err error) {
	for i, file := range r.files {
		err := r.eachFrame(ctx, file, func(f frame) error {
			frames = append(frames, f)
			expected := max(len(r.files), len(frames))
			if r.lacksTime(f, expected) {
				return fmt.Errorf("%s: %w", f.Path, r.askForInterval(series.ErrUntimed))
			}
			if expected*(len(f.velocity)+len(f.pressure)) > maxRunValues {
				return errors.New("on the project's mesh the run would take more than 4 GB; import fewer frames")
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		stage.Count(i+1, len(r.files))
		if i%16 == 15 {
			runtime.GC() // or what the files leave behind would grow as large as the run
		}
	}
	return frames, nil
}

// assemble makes a run of the frames.
func (r *RunReader) assemble(frames []frame) (*flow.Run, error) {
	frames, ownTimes, err := r.schedule(frames)
	if err != nil {
		return nil, err
	}
	if frames, err = r.fromStart(frames); err != nil {
		return nil, err
	}
	run := &flow.Run{}
	if run.Parameters, err = r.settle(frames); err != nil {
		return nil, err
	}
	if err := r.gather(run, frames); err != nil {
		return nil, err
	}

	numbers := frames[0].numbers
	run.Period = r.options.Period
	if ownTimes && run.Period == 0 {
		run.Period = exportedPeriod(numbers)
		if restoreRegime(run, numbers) {
			return run, nil
		}
	}
	r.classify(run)
	return run, nil
}

// gather puts the frames in a run. It keeps the pressure and the forces only if every frame has them.
func (r *RunReader) gather(run *flow.Run, frames []frame) error {
	for i, f := range frames {
		if i > 0 && !(f.time > run.Times[i-1] && f.time-run.Times[0] < math.MaxFloat32) {
			return fmt.Errorf("%s: its time, %g s, cannot follow %g s", f.Path, f.time, run.Times[i-1])
		}
		written, exported := exportedParameters(f.numbers)
		if exported && r.facts.ParametersFrom == fromFile && written.Speed != run.Speed {
			return fmt.Errorf("%s and %s belong to different runs", frames[0].Path, f.Path)
		}
		run.Times = append(run.Times, f.time)
		run.Velocity = append(run.Velocity, f.velocity)
		run.Pressure = append(run.Pressure, f.pressure)
		if drag, ok := f.numbers[dragNumber]; ok {
			run.Drag = append(run.Drag, drag)
			run.Lift = append(run.Lift, f.numbers[liftNumber])
		}
	}
	lacking := slices.IndexFunc(frames, func(f frame) bool { return f.pressure == nil })
	if lacking >= 0 {
		if r.facts.Pressure != "" {
			r.warn("The pressure was left out, since %s has none.", filepath.Base(frames[lacking].Path))
		}
		run.Pressure, r.facts.Pressure = nil, ""
	}
	if len(run.Drag) != len(frames) {
		run.Drag, run.Lift = nil, nil
	}
	return nil
}
