package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"rodas/app/internal/task"
	"rodas/io/surface"
)

// maxRunValues bounds an imported run: 4 GB as stored.
const maxRunValues = 1_000_000_000

// resultFrame is an instant of another solver's run, on the project's mesh.
type resultFrame struct {
	path               string
	time               float64
	timed              bool
	velocity, pressure []float32
	inflow             float64
	numbers            map[string]float64
}

// resultReader brings a run's files to the project's mesh, one at a time.
type resultReader struct {
	setting
	options  SnapshotOptions
	files    []resultFile
	inlet    [][2]int32
	transfer *transfer
	result   ImportedRun
}

func (p *Project) newResultReader(o SnapshotOptions) (r *resultReader, err error) {
	r = &resultReader{options: o, result: ImportedRun{Name: o.Name, Role: cmp.Or(o.Role, Training)}}
	if r.setting, err = p.setting(); err != nil {
		return nil, err
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	r.inlet = r.outlineOf(r.Case.Boundaries.Inlet)
	r.files, err = listResults(o.Files)
	return r, err
}

func (r *resultReader) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.result.Warnings, text) {
		r.result.Warnings = append(r.result.Warnings, text)
	}
}

// readAll holds only one file at a time beside the frames that it returns.
func (r *resultReader) readAll(ctx context.Context, stage *task.Stage) (frames []resultFrame, err error) {
	for i, file := range r.files {
		err := file.read(ctx, func(s *surface.Surface) error {
			f, err := r.frame(file.paths[0], s)
			switch frames = append(frames, f); {
			case err != nil:
				return err
			case !f.timed && max(len(r.files), len(frames)) > 1 && r.options.Interval == 0:
				return fmt.Errorf("%s: %w", f.path, errUntimed)
			case max(len(r.files), len(frames))*(len(f.velocity)+len(f.pressure)) > maxRunValues:
				return errors.New("on the project's mesh the run would take more than 4 GB; import fewer frames")
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		if stage.Count(i+1, len(r.files)); i%16 == 15 {
			runtime.GC() // or what the files leave behind would grow as large as the run
		}
	}
	return frames, nil
}

func (r *resultReader) frame(path string, s *surface.Surface) (resultFrame, error) {
	f := resultFrame{path: path, timed: s.Time != nil, numbers: s.Numbers}
	if f.timed {
		f.time = *s.Time
	}
	err := r.place(s)
	if err == nil {
		err = r.readVelocity(&f, s)
	}
	if err == nil {
		err = r.readPressure(&f, s)
	}
	if err != nil {
		return f, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// place finds the project's nodes in a frame's mesh, unless that is the last frame's.
func (r *resultReader) place(s *surface.Surface) (err error) {
	if r.transfer.serves(s) {
		return nil
	}
	scale, known := resultScale(cmp.Or(r.options.LengthUnit, s.Unit))
	if !known {
		return fmt.Errorf("its coordinates are in %q, which is not known; %s", s.Unit, unitAdvice)
	}
	if r.transfer, err = newTransfer(s, scale, r.Mesh); err != nil {
		return err
	}
	r.result.Format, r.result.Nodes, r.result.Interpolated = s.Format, len(s.Points), r.result.Interpolated || !r.transfer.same
	if ratio := scale * scale * s.Area() / r.Area(); ratio > 1.1 {
		r.warn("The run's domain has %.2g times the area of the project's; only the part in common was taken.", ratio)
	}
	return nil
}

func (r *resultReader) readVelocity(f *resultFrame, s *surface.Surface) error {
	columns, err := findVelocity(s, r.transfer.axes, r.options.Field)
	if err != nil {
		return err
	}
	var components [2][]float64
	for i, c := range columns {
		_, named := surface.SplitName(c.Name)
		unit := cmp.Or(r.options.VelocityUnit, named)
		scale, known := resultScale(unit)
		if !known {
			return fmt.Errorf("the unit of %q is not known; give the velocity unit (--velocity-unit)", c.Name)
		}
		if length := cmp.Or(r.options.LengthUnit, s.Unit, "m"); unit == "" && length != "m" {
			r.warn("Lengths are in %s, and velocities were taken to be in m/s. If they are not, give their unit (--velocity-unit).", length)
		}
		components[i] = r.transfer.atSourceNodes(c, scale)
	}
	r.result.Velocity, r.result.CellData = velocityTitle(columns), columns[0].OnCells
	f.inflow = r.inletSpeed(components[0], components[1])
	f.velocity, err = r.transfer.carry(r.result.Velocity, components[:]...)
	return err
}

func (r *resultReader) readPressure(f *resultFrame, s *surface.Surface) error {
	field, err := findPressure(s, r.options.PressureField)
	if field == nil {
		return err
	}
	_, unit := surface.SplitName(field.Name)
	scale, known := resultScale(unit)
	if !known {
		r.warn("The pressure was left out, since the unit of %q is not known.", field.Name)
		return nil
	}
	if r.options.KinematicPressure {
		scale *= r.Fluid.Density
	} else if field.Name == "p" && r.result.Velocity == "U" && r.Fluid.Density != 1 {
		r.warn("The pressure was taken to be in Pa. OpenFOAM's incompressible solvers write p/ρ; if this is such a run, say so (--kinematic-pressure).")
	}
	r.result.Pressure = field.Name
	f.pressure, err = r.transfer.carry(field.Name, r.transfer.atSourceNodes(fieldColumn{Field: field}, scale))
	return err
}
