package forms

import (
	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/option"
	"rodas/app/internal/study"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
)

// samplingFields are for what a study can copy from a measurement. They start at the case's sampling, without noise.
func samplingFields(s *synthetic.Sampling, c *workflow.Case) []*kit.Field {
	*s = s.WithDefaults(c.Case)
	options := s.Options().Record
	for i, o := range options {
		if o.Unset == option.FromCase { // those values are filled in, so a blank is a slip
			options[i].Unset = ""
		}
	}
	return optionFields(options...)
}

// flawsTab is for the flaws of a rig that are never copied.
func flawsTab(s *synthetic.Sampling) kit.Tab {
	return kit.Tab{Title: "Flaws", Fields: optionFields(s.Options().Flaws...)}
}

// overrides are what the user sets of a study that is otherwise like a measurement.
type overrides struct {
	sampling       synthetic.Sampling // its rate and duration
	timing         string
	noise, missing *float64 // in per cent
}

const (
	asMeasured = "as measured"
	timed      = "timed"
	untimed    = "untimed"
)

func (v *overrides) fields() []*kit.Field {
	options := v.sampling.Options().Record
	number := func(key string) *kit.Field {
		o, _ := option.Find(options, key)
		o.Unset, o.Help, o.Hint = asMeasured, "", ""
		return optionField(o)
	}
	share := func(key string, percent **float64) *kit.Field { // zero is a value here, so only a blank is as measured
		o, _ := option.Find(options, key)
		return limited(kit.Maybe(o.Label, percent, asMeasured).Unit("%"), o.Form, 100)
	}
	return []*kit.Field{
		number("per_cycle"),
		number("cycles"),
		kit.Choice("Frames", &v.timing, []string{asMeasured, timed, untimed}, func(s string) string { return s }),
		share("noise", &v.noise),
		share("missing", &v.missing),
	}
}

// apply makes a study like a measurement, but for the overrides.
func (v *overrides) apply(o *study.Options, measurement workflow.Item) {
	o.Like = study.Like{Measurement: measurement.String(),
		OwnNoise: v.noise != nil, OwnMissing: v.missing != nil, OwnUntimed: v.timing != asMeasured}
	o.PerCycle, o.Cycles, o.Untimed = v.sampling.PerCycle, v.sampling.Cycles, v.timing == untimed
	if v.noise != nil {
		o.Noise = *v.noise / 100
	}
	if v.missing != nil {
		o.Missing = *v.missing / 100
	}
}
