package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"rodas/app/internal/words"
	"rodas/io/series"
	"rodas/io/surface"
)

// frame is an instant of another solver's run, on the project's mesh.
type frame struct {
	series.Stamp
	time               float64 // in the run, once the frames are scheduled
	velocity, pressure []float32
	inflow             float64 // the mean speed at the inlet
	numbers            map[string]float64
}

// eachFrame passes on those of a file. One without a time of its own has the one that it is named after, unless an
// interval is given.
func (r *RunReader) eachFrame(ctx context.Context, file series.File, take func(frame) error) error {
	return file.ReadSolid(ctx, func(solid *surface.Surface) error {
		s, err := r.slice(solid)
		if err != nil {
			return fmt.Errorf("%s: %w", file.Path(), err)
		}
		if s.Time == nil && r.options.Interval == 0 {
			s.Time = file.NamedTime()
		}
		instants := []*surface.Surface{s}
		if !strings.Contains(r.options.Field, "@") { // which names the fields of one time
			instants = series.Instants(s)
		}
		for _, instant := range instants {
			f, err := r.readFrame(file.Path(), instant)
			if err == nil {
				err = take(f)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// slice cuts a result that has a volume.
func (r *RunReader) slice(solid *surface.Surface) (*surface.Surface, error) {
	var cut *surface.Cut
	if o := r.options; o.Plane != "" {
		plane, _ := surface.ParseCut(o.Plane) // the options have been checked
		if scale, known := surface.UnitSize(cmp.Or(o.LengthUnit, solid.Unit)); known {
			plane.At /= scale
		}
		cut = &plane
		if solid.Edges == nil {
			r.warn("The mesh has no volume, so the plane %s was not used.", o.Plane)
		}
	}
	s, err := solid.Slice(cut)
	if errors.Is(err, surface.ErrVolume) {
		err = fmt.Errorf("%w %s", err, r.options.hintWith(KeyPlane, " z=Z, in metres"))
	}
	return s, err
}

func (r *RunReader) readFrame(path string, s *surface.Surface) (frame, error) {
	f := frame{Stamp: series.Stamp{Path: path}, numbers: s.Numbers}
	if s.Time != nil {
		f.Time = new(*s.Time) // a copy holds nothing else of the file in memory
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
func (r *RunReader) place(s *surface.Surface) (err error) {
	if r.source.serves(s) {
		return nil
	}
	advice := "check the length unit " + r.options.hint(KeyLengthUnit)
	scale, known := surface.UnitSize(cmp.Or(r.options.LengthUnit, s.Unit))
	if !known {
		return fmt.Errorf("its coordinates are in %q, which is not known; %s", s.Unit, advice)
	}
	if r.source, err = newSource(s, scale, r.mesh, advice); err != nil {
		return err
	}
	r.facts.Format, r.facts.Nodes = s.Format, len(s.Points)
	if !r.source.transfer.Exact {
		r.facts.Interpolated = true
	}
	ratio := scale * scale * s.Area() / r.mesh.Area()
	if ratio > 1.1 {
		r.warn("The run's domain has %.2g times the area of the project's; only the part in common was taken.", ratio)
	}
	return nil
}

func (r *RunReader) readVelocity(f *frame, s *surface.Surface) (err error) {
	o := r.options
	columns, found := series.Velocity(s, r.source.axes, o.Field)
	if !found && o.Field != "" {
		return fmt.Errorf("%q is neither a vector field nor two scalar ones; %s", o.Field, listFields(s))
	}
	if !found {
		const text = "no field has a usual name of the velocity; %s. Name the velocity field %s"
		return fmt.Errorf(text, listFields(s), o.hintWith(KeyField, " NAME, or --field U,V"))
	}
	var components [2][]float64
	for i, column := range columns {
		scale, err := r.velocityScale(column.Field.Name, s.Unit)
		if err != nil {
			return err
		}
		components[i] = r.source.atNodes(column, scale)
	}
	names := slices.Compact([]string{columns[0].Field.Name, columns[1].Field.Name})
	r.facts.Velocity = strings.Join(names, ",")
	r.facts.CellData = columns[0].Field.OnCells
	f.inflow = r.source.transfer.MeanInflow(r.inlet, components[0], components[1])
	f.velocity, err = r.source.carry(r.facts.Velocity, components[:]...)
	return err
}

// velocityScale returns the size in m/s of a field's unit.
func (r *RunReader) velocityScale(field, fileLengthUnit string) (float64, error) {
	o := r.options
	_, named := surface.SplitName(field)
	unit := cmp.Or(o.VelocityUnit, named)
	scale, known := surface.UnitSize(unit)
	if !known {
		return 0, fmt.Errorf("the unit of %q is not known; give the velocity unit %s", field, o.hint(KeyVelocityUnit))
	}
	lengthUnit := cmp.Or(o.LengthUnit, fileLengthUnit, "m")
	if unit == "" && lengthUnit != "m" {
		const text = "Lengths are in %s, and velocities were taken to be in m/s. If they are not, give their unit %s."
		r.warn(text, lengthUnit, o.hint(KeyVelocityUnit))
	}
	return scale, nil
}

func (r *RunReader) readPressure(f *frame, s *surface.Surface) (err error) {
	o := r.options
	if o.PressureField == "none" {
		return nil
	}
	column, found := series.Pressure(s, o.PressureField)
	if !found && o.PressureField != "" {
		return fmt.Errorf("there is no scalar field %q; %s", o.PressureField, listFields(s))
	}
	if !found {
		return nil
	}
	name := column.Field.Name
	_, unit := surface.SplitName(name)
	scale, known := surface.UnitSize(unit)
	if !known {
		r.warn("The pressure was left out, since the unit of %q is not known.", name)
		return nil
	}
	density := r.flowCase.Fluid.Density
	if o.KinematicPressure || unit == "m2/s2" {
		scale *= density
	} else if name == "p" && r.facts.Velocity == "U" && density != 1 {
		const text = "The pressure was taken to be in Pa. " +
			"OpenFOAM's incompressible solvers write p/ρ; if this is such a run, say so %s."
		r.warn(text, o.hint(KeyKinematic))
	}
	r.facts.Pressure = name
	f.pressure, err = r.source.carry(name, r.source.atNodes(column, scale))
	return err
}

func listFields(s *surface.Surface) string {
	if len(s.Fields) == 0 {
		return "the file has no fields"
	}
	return "the file has " + words.Abridge(s.FieldNames())
}
