package flows

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rodas/io/casefile"
	"rodas/io/project/record"
	"rodas/solver/assim"
)

// Appraise estimates the flow's parameters, and warns of a result that should not be trusted.
func (r *Reconstruction) Appraise() error {
	family := r.basis.Family
	found, err := family.Identify(r.Reconstruction)
	if err != nil {
		return err
	}
	var outside []string
	for _, p := range r.setting.Case.OwnParameters() {
		i := slices.Index(r.basis.Names, p.Name)
		if i < 0 {
			continue
		}
		e := record.Estimate{Name: p.Name, Value: found[i].Value, Deviation: found[i].Deviation}
		if r.measures(p) && math.Abs(r.DominantHz-e.Value) < 3*e.Deviation+0.05*r.DominantHz { // and is no subharmonic
			e.Value = r.DominantHz
		}
		r.Estimates = append(r.Estimates, e)
		lo, hi := extent(family, func(m assim.Member) float64 { return m.Parameters[i] })
		if beyond(e.Value, lo, hi, min(2*e.Deviation, 0.1*max(math.Abs(hi), hi-lo))) {
			const text = "the %s is about %.3g, and the runs cover %.3g to %.3g"
			outside = append(outside, fmt.Sprintf(text, p.Words, e.Value, lo, hi))
		}
	}
	lowestHz := 0.0
	periodic := slices.DeleteFunc(slices.Clone(family), func(m assim.Member) bool { return m.Hz == 0 })
	// The other runs have no frequency to compare with.
	if !family.Irregular() && (len(periodic) == len(family) || len(periodic) > 0 && r.DominantHz > 0) {
		lo, hi := extent(periodic, func(m assim.Member) float64 { return m.Hz })
		lowestHz = lo
		if beyond(r.DominantHz, lo, hi, 0.02*hi) {
			const text = "the frequency is %.4g Hz, and the runs cover %.4g to %.4g Hz"
			outside = append(outside, fmt.Sprintf(text, r.DominantHz, lo, hi))
		}
	}
	if outside != nil {
		r.Warnings = append(r.Warnings, "The flow lies outside the trained range: "+strings.Join(outside, "; ")+
			". Check the data's units, or widen the case's range and simulate again.")
	}
	cycles := (r.End - r.Start) * max(r.DominantHz, lowestHz)
	if cycles < 1 && lowestHz > 0 && !r.Untimed {
		const text = "The data cover less than a cycle, about %.2f of one. Measure for several."
		r.Warnings = append(r.Warnings, fmt.Sprintf(text, cycles))
	}
	if r.setting.Case.Effective() && r.Score.Verdict == assim.Good {
		r.Score.Verdict = assim.Rough
	}
	r.Warnings = slices.Concat(Caveats(r), r.Warnings, MeshWarnings(r.basis.MeshError))
	return nil
}

// measures reports whether a parameter is a signal's frequency,
// which timed frames give better than the flow's shape does.
func (r *Reconstruction) measures(p casefile.Parameter) bool {
	setsFrequency := func(c casefile.Condition) bool { return c.Frequency.Parameter == p.Name }
	return !r.Untimed && r.End > r.Start && slices.ContainsFunc(r.setting.Case.Conditions, setsFrequency)
}

// Caveats holds the verdict on a reconstruction, unless that is good, and what a flow's case assumes.
func Caveats(f Flow) (caveats []string) {
	var setting Setting
	switch f := f.(type) {
	case *Run:
		setting = f.setting
	case *Reconstruction:
		setting = f.setting
		if f.Score.Verdict != "" && f.Score.Verdict != assim.Good {
			caveats = append(caveats, f.Score.Sentence())
		}
	}
	if setting.Case != nil && setting.Case.Assumption() != "" {
		caveats = append(caveats, setting.Case.Assumption())
	}
	return caveats
}

// Warnings are the Caveats, and all else that was doubtful when a reconstruction was made. Every export repeats them.
func Warnings(f Flow) []string {
	warnings := Caveats(f)
	if r, ok := f.(*Reconstruction); ok {
		for _, w := range r.Warnings {
			if !slices.Contains(warnings, w) {
				warnings = append(warnings, w)
			}
		}
	}
	return warnings
}

// TimeWarnings tells of the times, among some that are asked for, at which a flow is not known.
func TimeWarnings(f Flow, times []float64, noun string) (warnings []string) {
	if known, ok := f.(interface{ Repeats() bool }); ok && known.Repeats() {
		return nil
	}
	start, end := f.Span()
	labels, rounding := FrameLabels(f), 1e-6*max(end-start, f.Period())
	outside, between := 0, 0
	for _, t := range times {
		if t < start-rounding || t > end+rounding {
			outside++
		} else if next, _ := slices.BinarySearch(labels, t-rounding); next < len(labels) && labels[next] > t+rounding {
			between++
		}
	}
	if r, ok := f.(*Reconstruction); ok && start == end && (r.DominantHz == 0 || r.IsTimeMean()) {
		return nil // a mean field holds at all times
	}
	if outside > 0 {
		warnings = append(warnings,
			fmt.Sprintf("%d of the %d %s lie outside the record, %g to %g s, and are extrapolated. "+
				"Nothing was measured there, so they may be far off.", outside, len(times), noun, start, end))
	}
	if between > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of the %d %s lie between untimed frames, where nothing is known. "+
			"They hold the nearest frame.", between, len(times), noun))
	}
	return warnings
}

func extent(family assim.Family, of func(assim.Member) float64) (lo, hi float64) {
	values := make([]float64, len(family))
	for i, m := range family {
		values[i] = of(m)
	}
	return floats.Min(values), floats.Max(values)
}

// beyond reports whether x is outside a range by more than its uncertainty and a small margin.
func beyond(x, lo, hi, uncertainty float64) bool {
	margin := uncertainty + 0.05*(hi-lo) + 0.01*math.Abs(hi)
	return x < lo-margin || x > hi+margin
}
