package forms

import (
	"fmt"
	"math"

	"rodas/app/internal/gui/forms/kit"
	"rodas/io/casefile"
)

// fluidPreset is a fluid at 20 °C. One without a density stands for any other.
type fluidPreset struct {
	name               string
	density, viscosity float64
}

var fluidPresets = []fluidPreset{{"Water", 998.2, 1.002e-3}, {"Air", 1.204, 1.81e-5}, {name: "Other"}}

func (s *setup) fluidFields() []*kit.Field {
	other := func() bool { return s.fluid.density == 0 }
	return []*kit.Field{
		kit.Choice("Fluid", &s.fluid, fluidPresets,
			func(f fluidPreset) string { return f.name }).HintFrom(func() string {
			if other() {
				return "Newtonian. The project's case can make it shear-thinning later."
			}
			return fmt.Sprintf("At 20 °C: %g kg/m³ and %g Pa s.", s.fluid.density, s.fluid.viscosity)
		}),
		kit.Number("Density", &s.Fluid.Density).Unit("kg/m³").Positive().When(other),
		kit.Number("Viscosity", &s.Fluid.Viscosity).Unit("Pa s").Positive().When(other).Hint("Dynamic."),
	}
}

func (s *setup) flowFields() []*kit.Field {
	t := &s.Training
	both := func() string {
		c := s.result()
		r, unit := c.Training.Reynolds, speedAtUnitReynolds(c)
		if !(unit > 0) || math.IsInf(unit, 0) {
			return ""
		}
		return fmt.Sprintf("Re %.4g to %.4g is a mean inflow of %.3g to %.3g m/s.",
			r.Min, r.Max, r.Min*unit, r.Max*unit)
	}
	length := func() string { return fmt.Sprintf("D in the Reynolds number: %.4g m.", s.result().Reference.Length) }
	reynolds := casefile.ParameterNamed(casefile.Reynolds)
	effective := casefile.ParameterNamed(casefile.EffectiveReynolds)
	ways := []kit.Option[bool]{{Value: false, Title: reynolds.Title}, {Value: true, Title: "Inflow speed"}}
	return []*kit.Field{
		inflowField(&s.Boundaries),
		wallTypeField(&s.Boundaries).Hint("Slip walls and a uniform inflow stand for an open stream."),
		kit.Number("Reference length", &s.Reference.Length).Unit("m").Auto().Positive().Key(
			"reference.length").HintFrom(
			length),
		kit.Options("Range given as", &s.bySpeed, ways).When(func() bool { return s.original == nil }),
		kit.Range(reynolds.Title, &t.Reynolds.Min, &t.Reynolds.Max).Positive().When(func() bool { return !s.bySpeed }).
			HintFrom(both),
		kit.Range("Inflow speed", &s.speeds.Min, &s.speeds.Max).Unit("m/s").Positive().
			When(func() bool { return s.bySpeed }).HintFrom(both),
		effectiveField(&s.effective).When(func() bool { return s.effective || s.result().Turbulent() }),
		kit.Range("Effective Re", &s.effectiveReynolds.Min, &s.effectiveReynolds.Max).Positive().
			When(func() bool { return s.effective }).Hint(effective.Hint),
		kit.Count("Training runs", &t.Runs).Key("training.runs"),
	}
}

// setRanges gives a case the ranges that the form shows.
func (s *setup) setRanges(c *casefile.Case) {
	t, unit := &c.Training, speedAtUnitReynolds(c)
	speeds := casefile.Range{Min: unit * t.Reynolds.Min, Max: unit * t.Reynolds.Max}
	if s.bySpeed {
		speeds, t.Reynolds = s.speeds, casefile.Range{Min: s.speeds.Min / unit, Max: s.speeds.Max / unit}
	}
	changed := s.original == nil || s.effective != s.original.Effective()
	if changed {
		t.Speed, t.EffectiveReynolds = casefile.Range{}, casefile.Range{}
	}
	if s.effective || t.Speed != (casefile.Range{}) {
		t.Speed = speeds
	}
	if s.effective {
		t.EffectiveReynolds = s.effectiveReynolds
	}
	if changed { // one test run, to try the method on
		c.Test = casefile.Test{Index: c.Test.Index}
		leading := c.Entries(c.LeadingParameter())
		*leading.Test = []float64{leading.Range.Min + 0.55*(leading.Range.Max-leading.Range.Min)}
	}
}
