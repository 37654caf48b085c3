package forms

import (
	"math"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/workflow"
)

// samplingFields start at the case's sampling, without noise.
func samplingFields(s *workflow.Sampling, c *workflow.Case) []*kit.Field {
	s.PerCycle, s.Cycles = c.Sampling.PerCycle, float64(c.Sampling.Cycles)
	return []*kit.Field{
		kit.Number("Sampling rate", &s.PerCycle).Unit("frames a cycle").Positive().Within(0, 10_000).Hint("It may be fractional."),
		kit.Number("Duration", &s.Cycles).Unit("cycles").Positive().Within(0, 1000),
		percentField("Noise", &s.Noise).Optional("none").Within(0, 1000).Hint("Gaussian, as a share of the rms of the measured velocities."),
		percentField("Missing vectors", &s.Missing).Optional("none").Within(0, 99),
		percentField("Wild vectors", &s.Wild).Optional("none").Within(0, 99),
		kit.Count("Noise seed", &s.Seed).Within(0, math.Inf(1)).When(func() bool { return s.Noise+s.Missing+s.Wild > 0 }),
	}
}
