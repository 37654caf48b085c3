package assim

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/holdout"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/internal/say"
)

// Verdict says in a word how far to trust a reconstruction.
type Verdict string

// The verdicts, from the best to the worst.
const (
	Good     Verdict = "good"
	Rough    Verdict = "rough"
	Unusable Verdict = "unusable"
)

// worse returns the worse of two verdicts, of which an empty one is no worse than any.
func worse(a, b Verdict) Verdict {
	order := []Verdict{Good, Rough, Unusable}
	if slices.Index(order, b) > slices.Index(order, a) {
		return b
	}
	return a
}

// Score is how well an estimator predicted data that it was not given, and what follows from that.
type Score struct {
	// Error is the relative error of the prediction, noise included. Skill is one less that error over
	// the error of the training runs' mean flow. Both are NaN if the data were too few to spare any.
	Error, Skill float64
	// SensorError and FrameError are the errors at held-out sensors and in held-out frames, noise aside.
	SensorError, FrameError float64
	// Drift is how much the drifting parameters change the flow within a few cycles.
	// The runs do not show the lag that this causes.
	Drift float64
	// Expected is the relative error to expect over the whole domain.
	Expected float64
	Verdict  Verdict // empty if the reconstruction was not scored
}

// These constants are fitted by the benchmark in testcases/calibration. docs/validation.md says how well they hold.
const (
	// The model error over the whole domain is the root of the summed squares of these multiples of the
	// fit's model error, of the errors at held-out sensors and in held-out frames, and of the drift.
	perModelError  = 0.76
	perSensorError = 1.28
	perFrameError  = 0.9
	perDrift       = 0.47
	// A fitted placement takes up much of the model error, so what is left of it counts for more.
	perAlignedModelError = 1.9
	// A few probes lose much when a third of them is held out, and a fit bends to each. So their errors count for less.
	fewSensorsShare = 0.58
	// barShare, dragShare and parameterShare take that to the error bars of the field,
	// the mean drag and the parameters.
	barShare, dragShare, parameterShare = 1.2, 0.48, 0.34
)

// The expected errors at which the verdict changes, and the skill below which a large error is no use at all.
const (
	goodError, roughError = 0.03, 0.3
	largeError, noSkill   = 0.1, 0.05
	negligibleError       = 2e-3
)

// sizeErrorBars spreads a relative model error over the field: mostly where the flow fluctuates, if it does.
// The part of it that does not repeat with the flow, as turbulence does not, may lie anywhere.
func (r *Reconstruction) sizeErrorBars(modelError, irregular float64) {
	const (
		leastUniform    = 0.3
		mostUniform     = 0.8
		weakFluctuation = 0.1
	)
	uniformShare := leastUniform
	if irregular > 0 {
		uniformShare = min(max(irregular/modelError, leastUniform), mostUniform)
	}
	mean, rows := r.fluctuations()
	size, fluctuation := floats.Norm(mean, 2), mat.Norm(rows, 2)
	bar := barShare * modelError
	fluctuating := math.Sqrt(1-uniformShare*uniformShare) * min(fluctuation/(weakFluctuation*size), 1)
	if !(fluctuating > 0) {
		r.ErrorBars = ErrorBars{Uniform: bar, Drag: dragShare * modelError}
		return
	}
	r.ErrorBars = ErrorBars{
		Fluctuating: bar * fluctuating * math.Hypot(size, fluctuation) / fluctuation,
		Uniform:     bar * math.Sqrt(1-fluctuating*fluctuating),
		Drag:        dragShare * modelError,
	}
}

// posteriorError returns the relative size of the spread, over some instants of the record.
func (r *Reconstruction) posteriorError() float64 {
	const instants = 12
	var spread, size float64
	for i := range instants {
		share := numeric.GoldenShare(i + 1)
		t := r.Start + share*(r.End-r.Start)
		size = math.Hypot(size, floats.Norm(r.At(t), 2))
		if rows := r.SpreadAt(t); rows != nil {
			spread = math.Hypot(spread, mat.Norm(rows, 2))
		}
	}
	return spread / max(size, math.SmallestNonzeroFloat64)
}

// modelError returns the relative one over the whole domain, from the score of a trial on so many values a frame.
func (a assimilation) modelError(r *Reconstruction, columns int, t *trial) float64 {
	ofFit := perModelError * r.ModelError
	if a.aligned {
		ofFit = perAlignedModelError * r.ModelError
	}
	ofSensors := perSensorError * r.Score.SensorError
	ofFrames := perFrameError * r.Score.FrameError
	if columns < fewColumns {
		ofFit *= fewSensorsShare
		ofSensors *= fewSensorsShare
		ofFrames *= fewSensorsShare
	}
	switch {
	case t == nil:
		ofSensors = r.Misfit
	case t.Count(holdout.Sensors) == 0:
		ofSensors = perSensorError * r.Score.FrameError
	}
	ofDrift := perDrift * r.Score.Drift
	return max(floats.Norm([]float64{ofFit, ofSensors, ofFrames, ofDrift}, 2), a.FieldError)
}

// appraise turns a reconstruction's score into its error bars, its parameters' intervals and its verdict.
func (a assimilation) appraise(r *Reconstruction, c *selection, t *trial, found diagnosis) {
	s := &r.Score
	if track, ok := r.Trajectory.(*Track); ok {
		s.Drift = track.drift(r.DominantHz)
	}
	modelError := a.modelError(r, len(c.data.Columns), t)
	irregular := 0.0
	// the fit's own noise is all that does not repeat; the trial's is what is independent from value to value
	if t != nil {
		white := t.Noise(holdout.Sensors) / c.data.RMS
		irregular = min(math.Sqrt(max(t.fit.Noise*t.fit.Noise-white*white, 0)), max(s.SensorError, s.FrameError))
	}
	r.sizeErrorBars(modelError, irregular)
	r.ErrorBars.Drag = max(r.ErrorBars.Drag, a.DragError)
	s.Expected = math.Hypot(modelError, r.posteriorError())
	if estimates, err := a.Family.Identify(r); err == nil {
		r.Parameters = estimates
		for i, change := range c.survey.tracker.Sensitivities(c.survey.tracker.MeanParameters()) {
			r.Parameters[i].Deviation = math.Hypot(r.Parameters[i].Deviation, parameterShare*modelError*change)
		}
	}

	switch {
	case s.Expected > roughError || s.Expected > largeError && s.Skill < noSkill:
		s.Verdict = Unusable
	case s.Expected > goodError || r.ambiguous:
		s.Verdict = Rough
	default:
		s.Verdict = Good
	}
	if t == nil || t.Count(holdout.Sensors) == 0 {
		s.Verdict = worse(s.Verdict, Rough)
		r.Reasons = append(r.Reasons, "No sensor could be held out, so nothing tests the flow away from them.")
		// the runs are seen to differ from the flow
	} else if c.split.Section && s.SensorError > max(a.FieldError, negligibleError) {
		s.Verdict = worse(s.Verdict, Rough)
		r.Reasons = append(r.Reasons,
			"The sensors lie in one line across the stream, so nothing tests how the flow develops "+
				"along it. The error elsewhere may well be larger than is expected here.")
	}
	s.Verdict = worse(s.Verdict, found.ceiling)
	if found.warning != "" {
		// A named fault takes the place of the estimator's own guesses at a cause.
		r.Warnings = slices.DeleteFunc(r.Warnings, func(w string) bool {
			return found.ceiling != "" && (strings.Contains(w, " in time:") || strings.Contains(w, "is ambiguous"))
		})
		r.Warnings = slices.Insert(r.Warnings, 0, found.warning)
	}
}

// Sentence gives the verdict in plain words, or nothing if there is none.
func (s Score) Sentence() string {
	expected := say.Percent(min(s.Expected, 1))
	switch {
	case s.Verdict == Good:
		return fmt.Sprintf("The reconstruction is good: expect an error of about %s over the whole flow.", expected)
	case s.Verdict == Rough && s.Expected > goodError:
		return fmt.Sprintf("The reconstruction is rough: expect an error of about %s over the whole flow, "+
			"and trust only its main features.", expected)
	case s.Verdict == Rough:
		return "The reconstruction is rough: it fits the data, but they do not settle it, " +
			"for the reasons given with it."
	case s.Verdict == Unusable && s.Expected > largeError:
		return fmt.Sprintf("The reconstruction is unusable: it may be off by %s or more over the whole flow.", expected)
	case s.Verdict == Unusable:
		return "The reconstruction is unusable until the fault in the data is corrected."
	}
	return ""
}
