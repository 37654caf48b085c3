package assim

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/numeric"
	"rodas/solver/assim/internal/tracked"
	"rodas/solver/internal/say"
)

// wrongTimeFactor is how far the frequency must lie from that of like runs for the times to be called wrong,
// and not just doubtful.
const wrongTimeFactor = 0.25

// diagnosis is a fault in the data that has a name, and the best verdict that it leaves.
type diagnosis struct {
	warning      string
	ceiling      Verdict
	inVelocities bool
}

// diagnose looks for the usual mistakes: in the flow's direction, in the unit of the velocities, and in the times.
func (c *selection) diagnose(ctx context.Context, r *Reconstruction) (diagnosis, error) {
	if c.survey == nil {
		return diagnosis{}, nil
	}
	mean := c.data.Mean()
	if floats.Dot(mean, c.guess) < -0.5*floats.Norm(mean, 2)*floats.Norm(c.guess, 2) {
		const warning = "The flow runs backwards: the measured mean velocity opposes the simulated one. " +
			"Import the data " +
			"mirrored (--mirror-x) or turned by half a turn (--rotate 180), and place them again (--origin)."
		return diagnosis{warning: warning, ceiling: Unusable, inVelocities: true}, nil
	}
	factor, err := c.velocityFactor(ctx)
	if err != nil || factor == 1 {
		return c.diagnoseTimes(r), err
	}
	size := say.Rounded(factor) + " times too large"
	if factor < 1 {
		size = say.Rounded(1/factor) + " times too small"
	}
	warning := fmt.Sprintf("The velocities seem about %s for this case. Check their units (--velocity-unit) or, "+
		"for displacements, the scale and the pulse gap (--scale, --pulse-gap).", size)
	return diagnosis{warning: warning, ceiling: Unusable, inVelocities: true}, nil
}

// velocityFactor returns that by which the velocities are too large, or one. A flow that is merely faster or
// slower than the runs also sheds faster or slower; one in the wrong unit does not.
func (c *selection) velocityFactor(ctx context.Context) (float64, error) {
	const margin, plain = 1.3, 5 // beyond the runs' speeds; a factor that needs no other evidence
	speeds := make([]float64, len(c.Family))
	for j, member := range c.Family {
		speeds[j] = c.rmsOf(member)
	}
	lo, hi := floats.Min(speeds), floats.Max(speeds)
	likeTheRuns := func(rms float64) bool { return rms > lo/margin && rms < hi*margin }
	if likeTheRuns(c.data.RMS) || lo == 0 {
		return 1, nil
	}
	factor := c.data.RMS / math.Sqrt(lo*hi)
	powerOfTen := math.Pow(10, math.Round(math.Log10(factor)))
	if likeTheRuns(c.data.RMS / powerOfTen) {
		return powerOfTen, nil
	}
	if c.data.RMS > plain*hi || c.data.RMS < lo/plain {
		return factor, nil
	}
	if c.Untimed || c.survey.cycles == nil {
		return 1, nil
	}
	rescaled := c.Problem
	rescaled.Values = &mat.Dense{}
	rescaled.Values.Scale(1/factor, c.Values)
	v, err := rescaled.locate(ctx, c.survey.cycles)
	if err != nil {
		return 1, err
	}
	clock := v.tracker.ReadClock(c.Times)
	hz := clock.TimeFactor * v.tracker.Hz(v.tracker.MeanParameters())
	fitsAsItIs := c.survey.clock.Explains && math.Abs(c.survey.clock.TimeFactor-1) < tracked.TimeFactorTolerance
	withinTheRuns := hz >= 0.95*c.Prior.runs.LowestHz && hz <= 1.05*c.Prior.runs.HighestHz
	if !clock.Explains || fitsAsItIs || !withinTheRuns {
		return 1, nil
	}
	distances := make([]float64, len(c.Family))
	for j, member := range c.Family {
		distances[j] = math.Abs(member.Hz - hz)
		if member.Hz == 0 {
			distances[j] = math.Inf(1)
		}
	}
	nearest := floats.MinIdx(distances)
	return c.data.RMS / (speeds[nearest] * hz / c.Family[nearest].Hz), nil
}

// rmsOf returns that of a training run's readings, over time and sensors.
func (e *validator) rmsOf(m Member) float64 {
	count, _ := m.Harmonics.Dims()
	mean := numeric.Combination(combine([]complex128{1}, m.Harmonics), e.gt)
	sum := floats.Dot(mean, mean)
	if count > 1 { // higher harmonics add little
		for _, phasor := range []complex128{1, 1i} {
			wave := numeric.Combination(combine([]complex128{0, phasor}, m.Harmonics), e.gt)
			sum += floats.Dot(wave, wave) / 2
		}
	}
	return math.Sqrt(sum / float64(len(mean)))
}

func (c *selection) diagnoseTimes(r *Reconstruction) diagnosis {
	const fewValues, unlike = 6, 0.12 // with which a frame's own phase is unsure; a misfit beyond the noise
	clock, t := c.survey.clock, c.survey.tracker
	if c.Untimed || len(c.Times) < 2 || !t.Periodic() {
		return diagnosis{}
	}
	if r.Untimed {
		return diagnosis{warning: "The stated times explain nothing of the order of the frames, " +
			"so these were taken as independent snapshots, and nothing is known between them. If they are snapshots, " +
			"import them as untimed (--untimed); if not, check the times."}
	}
	// The runs' frequency says nothing of frames that do not look like the runs.
	if !clock.Explains || len(c.data.Columns) < fewValues || c.survey.misfit() > math.Hypot(r.Noise, unlike) {
		return diagnosis{}
	}
	intervals := make([]float64, len(c.Times)-1)
	floats.SubTo(intervals, c.Times[1:], c.Times[:len(intervals)])
	slices.Sort(intervals)
	stated, expectedHz := intervals[len(intervals)/2], t.Hz(t.MeanParameters())
	off := math.Abs(clock.TimeFactor - 1)
	switch {
	case clock.TimeFactor < 0:
		return diagnosis{warning: "The flow runs backwards in time: from frame to frame the vortices travel " +
			"upstream. Check the order of the frames, and the interval between them (--dt).", ceiling: Unusable}
	case off > wrongTimeFactor:
		timeFactor := tracked.RoundTimeFactor(clock.TimeFactor)
		warning := fmt.Sprintf("The frame interval seems wrong: it is stated as %.4g s, but from frame to frame the "+
			"flow advances as it should in about %.3g s. Edit the measurement to the right interval (--dt) or, "+
			"if the files carry their own times, import them with the right unit (--time-unit) or a factor on them "+
			"(--time-factor %.4g).",
			stated, stated*timeFactor, timeFactor)
		return diagnosis{warning: warning, ceiling: Unusable}
	case stated == 1 && clock.Cycles > 1.5 && clock.Shortest > 0:
		warning := fmt.Sprintf("The frame interval is stated as exactly 1 s, which is %.2g cycles. "+
			"If the times are only the "+
			"frames' numbers, the interval may be about %.3g s: edit the measurement to that (--dt).",
			clock.Cycles, clock.Shortest)
		return diagnosis{warning: warning, ceiling: Rough}
	case off > tracked.TimeFactorTolerance:
		return diagnosis{warning: frequencyWarning(clock.TimeFactor*expectedHz, expectedHz), ceiling: Rough}
	}
	return diagnosis{}
}
