package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"rodas/app/internal/option"
	"rodas/io/casefile"
	"rodas/io/surface"
)

// The keys of the options that only Snapshots has. A parameter's key is its name.
const (
	KeyRole      = "role"
	KeyReynolds  = "reynolds" // the one parameter that the inflow speed can stand in for
	KeyNamed     = "parameter"
	KeySpeed     = "speed"
	KeyPeriod    = "period"
	KeyStart     = "start"
	KeyField     = "field"
	KeyPressure  = "pressure_field"
	KeyKinematic = "kinematic_pressure"
)

// The roles of a run.
const (
	Training = "training"
	Test     = "test"
)

// Snapshots says which files of another solver to import as one run, and how
// to read them. A zero field leaves the matter to the files.
type Snapshots struct {
	Name    string
	Files   []string // a collection, a folder, or numbered files
	Replace bool     // a run of that name may be overwritten
	InForm  bool     // messages name an option by its label, and not by its flag
	Role    string   // Training, the default, or Test

	Field             string // the velocity: a vector, or two scalars as "U,V"
	PressureField     string // "none" leaves the pressure out
	KinematicPressure bool   // the files hold p/ρ
	LengthUnit        string // one of surface.LengthUnits
	VelocityUnit      string // one of surface.VelocityUnits

	Plane string // that cuts a result with a volume, as "z=0.005", in metres

	Interval float64  // between frames, in s
	Start    *float64 // earlier frames are left out
	Period   float64

	Parameters casefile.Values // the Reynolds number and the power-law index; zero where they are not given
	Named      casefile.Values // any other of the case's
	Speed      float64         // in place of the Reynolds number
}

// Options declares those of a run's import, with those of its parameters.
// It gives an empty Role its default, and lists in Parameters those that are absent, as zeros.
func (o *Snapshots) Options() []option.Option {
	const usualNames = "by the usual names"
	o.Role = cmp.Or(o.Role, Training)
	first := []option.Option{
		intervalOption(&o.Interval),
		lengthUnitOption(&o.LengthUnit),
		velocityUnitOption(&o.VelocityUnit),
		planeOption(&o.Plane),
		{
			Key: KeyRole, Label: "Role", Help: "a test run serves as truth, and never enters a basis",
			Value: option.Choice{To: &o.Role, Words: []string{Training, Test}},
		},
	}
	rest := []option.Option{
		{
			Key: KeyPeriod, Label: "Period", Help: "seconds a cycle", Unset: "found from the frames",
			Unit: "s", Value: positive(&o.Period),
		},
		{
			Key: KeyStart, Label: "Start", Help: "leave out the frames before this time, in seconds",
			Unit: "s", Value: option.Instant{To: &o.Start},
		},
		{
			Key: KeyField, Label: "Velocity field", Help: "the velocity: a vector's name, or two scalars' as U,V",
			Unset: usualNames, Value: option.Text{To: &o.Field},
		},
		{
			Key: KeyPressure, Label: "Pressure field", Help: "the pressure's name, or none",
			Unset: usualNames, Value: option.Text{To: &o.PressureField},
		},
		{
			Key: KeyKinematic, Label: "Kinematic pressure", Help: "the files hold pressure over density",
			Value: option.Switch{To: &o.KinematicPressure},
		},
	}
	return slices.Concat(first, o.parameterOptions(), rest)
}

func (o *Snapshots) parameterOptions() (options []option.Option) {
	for _, name := range []string{casefile.Reynolds, casefile.Index} {
		if _, listed := o.Parameters.Get(name); !listed {
			o.Parameters = append(slices.Clip(o.Parameters), casefile.Value{Name: name})
		}
	}
	for i, v := range o.Parameters {
		p := casefile.ParameterNamed(v.Name)
		help := "the run's " + p.Words + parameterHelp[p.Name]
		options = append(options,
			option.Option{Key: p.Name, Label: p.Title, Help: help, Value: positive(&o.Parameters[i].Value)})
		if p.Name == KeyReynolds {
			options = append(options, option.Option{
				Key: KeySpeed, Label: "Inflow speed",
				Help: "the run's mean inflow speed in m/s, in place of --reynolds",
				Unit: "m/s", Value: positive(&o.Speed),
			})
		}
	}
	return append(options, option.Option{
		Key: KeyNamed, Label: "Other parameters", Help: "the run's value of another of the case's parameters",
		Hint: "As name=value, parted by commas.", Value: option.Named{To: &o.Named},
	})
}

// Option returns the one with a key.
func (o *Snapshots) Option(key string) option.Option {
	found, _ := option.Find(o.Options(), key)
	return found
}

var parameterHelp = map[string]string{
	casefile.Reynolds: " (default: the file's, or measured at the inlet)",
	casefile.Index:    ", in a shear-thinning fluid",
}

// hint names, in brackets, the option that a message advises.
func (o Snapshots) hint(key string) string { return o.hintWith(key, "") }

// hintWith is hint, with more words after a flag.
func (o Snapshots) hintWith(key, afterFlag string) string {
	name := nameOf(o.Option(key), o.InForm)
	if !o.InForm {
		name += afterFlag
	}
	return "(" + name + ")"
}

// given returns a parameter's value, or zero.
func (o Snapshots) given(name string) float64 {
	value, _ := o.Parameters.Get(name)
	return value
}

func (o Snapshots) check() error {
	numbers := []float64{o.Interval, o.Period, o.Speed}
	for _, v := range o.Parameters {
		numbers = append(numbers, v.Value)
	}
	for _, x := range numbers {
		if !(x >= 0) || math.IsInf(x, 0) {
			return fmt.Errorf("a run's times and parameters must be positive, not %g", x)
		}
	}
	if _, err := surface.ParseCut(o.Plane); err != nil && o.Plane != "" {
		return err
	}
	switch {
	case o.Role != "" && o.Role != Training && o.Role != Test:
		return fmt.Errorf("a run's role is %s or %s, not %q", Training, Test, o.Role)
	case o.given(KeyReynolds) > 0 && o.Speed > 0:
		return errors.New("give the Reynolds number or the inflow speed, not both: " +
			"in the case's fluid, each fixes the other")
	case o.LengthUnit != "" && !slices.Contains(surface.LengthUnits(), o.LengthUnit):
		return fmt.Errorf("a run's length unit is one of %s, not %q",
			strings.Join(surface.LengthUnits(), ", "), o.LengthUnit)
	case o.VelocityUnit != "" && !slices.Contains(surface.VelocityUnits(), o.VelocityUnit):
		return fmt.Errorf("a run's velocity unit is one of %s, not %q",
			strings.Join(surface.VelocityUnits(), ", "), o.VelocityUnit)
	}
	return nil
}
