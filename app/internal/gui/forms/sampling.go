package forms

import (
	"math"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
)

func rateField(perCycle *float64) *kit.Field {
	return kit.Number("Sampling rate", perCycle).Unit("frames a cycle").Positive().Within(0, 10_000)
}

func durationField(cycles *float64) *kit.Field {
	return kit.Number("Duration", cycles).Unit("cycles").Positive().Within(0, 1000)
}

// The most noise and the most lost vectors that a form takes, in per cent.
const mostNoise, mostLost = 1000, 99

// samplingFields are for what a study can copy from a measurement. They start at the case's sampling, without noise.
func samplingFields(s *workflow.Sampling, c *workflow.Case) []*kit.Field {
	s.PerCycle, s.Cycles = c.Sampling.PerCycle, float64(c.Sampling.Cycles)
	return []*kit.Field{
		rateField(&s.PerCycle).Hint("It may be fractional."),
		durationField(&s.Cycles),
		kit.Flag("Untimed", "Take as many frames, at random instants", &s.Untimed),
		percentField("Noise", &s.Noise).Optional("none").Within(0, mostNoise).
			Hint("Gaussian, as a share of the rms of the measured velocities."),
		percentField("Missing vectors", &s.Missing).Optional("none").Within(0, mostLost),
	}
}

// flawsTab is for the flaws of a rig that are never copied.
func flawsTab(s *workflow.Sampling) kit.Tab {
	return kit.Tab{Title: "Flaws", Fields: []*kit.Field{
		percentField("Wild vectors", &s.Wild).Optional("none").Within(0, mostLost),
		percentField("Drift", &s.Drift).Optional("none").Within(0, 100*synthetic.MaxDrift).
			Hint("The rms by which the inflow speed wanders, over 5 to 30 cycles."),
		kit.Point("Sensors shifted by", &s.Misplace.Shift.X, &s.Misplace.Shift.Y).Unit("m").Optional("0").
			Hint("Where they really are, less where they are stated to be."),
		kit.Number("Turned by", &s.Misplace.Degrees).Unit("°").Optional("0").Hint("Counter-clockwise, about their centre."),
		percentField("Stretched by", &s.Misplace.Stretch).Optional("0").Within(-99, math.Inf(1)),
		kit.Count("Seed", &s.Seed).Within(0, math.Inf(1)).Hint("Of the noise, the drift and the random instants."),
	}}
}

// overrides are what the user sets of a study that is otherwise like a measurement.
type overrides struct {
	perCycle, cycles float64
	timing           string
	noise, missing   *float64 // in per cent
}

const asMeasured, timed, untimed = "as measured", "timed", "untimed"

func (v *overrides) fields() []*kit.Field {
	return []*kit.Field{
		rateField(&v.perCycle).Optional(asMeasured),
		durationField(&v.cycles).Optional(asMeasured),
		kit.Choice("Frames", &v.timing, []string{asMeasured, timed, untimed}, func(s string) string { return s }),
		kit.Maybe("Noise", &v.noise, asMeasured).Unit("%").Within(0, mostNoise),
		kit.Maybe("Missing vectors", &v.missing, asMeasured).Unit("%").Within(0, mostLost),
	}
}

// apply makes a study like a measurement, but for the overrides.
func (v *overrides) apply(o *workflow.StudyOptions, measurement workflow.Item) {
	o.Like = workflow.Like{Measurement: measurement.String(),
		OwnNoise: v.noise != nil, OwnMissing: v.missing != nil, OwnUntimed: v.timing != asMeasured}
	o.PerCycle, o.Cycles, o.Untimed = v.perCycle, v.cycles, v.timing == untimed
	if v.noise != nil {
		o.Noise = *v.noise / 100
	}
	if v.missing != nil {
		o.Missing = *v.missing / 100
	}
}
