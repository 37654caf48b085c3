package workflow

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/io/casefile"
	"rodas/io/project/record"
	"rodas/solver/assim"
	"rodas/solver/flow"
)

// appraise estimates the flow's parameters, and warns of a result that should not be trusted.
func (r *Reconstruction) appraise(family assim.Family) error {
	found, err := family.Identify(r.Reconstruction)
	if err != nil {
		return err
	}
	var outside []string
	for i, name := range parameterNames {
		if name == "index" && r.setting.Fluid.Model != casefile.CarreauYasuda {
			continue
		}
		e := record.Estimate{Name: name, Value: found[i].Value, Deviation: found[i].Deviation}
		r.Estimates = append(r.Estimates, e)
		if lo, hi := extent(family, func(m assim.Member) float64 { return m.Parameters[i] }); beyond(e.Value, lo, hi, min(2*e.Deviation, 0.1*hi)) {
			outside = append(outside, fmt.Sprintf("the %s is about %.3g, and the runs cover %.3g to %.3g", strings.Replace(ParameterTitle(name), "Power", "power", 1), e.Value, lo, hi))
		}
	}
	lowestHz := 0.0
	periodic := slices.DeleteFunc(slices.Clone(family), func(m assim.Member) bool { return m.Hz == 0 })
	if len(periodic) == len(family) || len(periodic) > 0 && r.DominantHz > 0 { // the other runs have no frequency to compare with
		lo, hi := extent(periodic, func(m assim.Member) float64 { return m.Hz })
		if lowestHz = lo; beyond(r.DominantHz, lo, hi, 0.02*hi) {
			outside = append(outside, fmt.Sprintf("the frequency is %.4g Hz, and the runs cover %.4g to %.4g Hz", r.DominantHz, lo, hi))
		}
	}
	if outside != nil {
		r.Warnings = append(r.Warnings, "The flow lies outside the trained range: "+strings.Join(outside, "; ")+". Check the data's units, or widen the case's range and simulate again.")
	}
	if cycles := (r.End - r.Start) * max(r.DominantHz, lowestHz); cycles < 1 && lowestHz > 0 && !r.Untimed {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The data cover less than a cycle, about %.2f of one. Measure for several.", cycles))
	}
	r.Warnings = append(verdictWarnings(r), r.Warnings...)
	return nil
}

// verdictWarnings holds the verdict on a reconstruction, unless that is good.
func verdictWarnings(f Flow) []string {
	if r, ok := f.(*Reconstruction); ok && r.Score.Verdict != "" && r.Score.Verdict != assim.Good {
		return []string{r.Score.Sentence()}
	}
	return nil
}

// timeWarnings tells of the times, among some that are asked for, at which a flow is not known.
func timeWarnings(f Flow, times []float64, noun string) (warnings []string) {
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
		warnings = append(warnings, fmt.Sprintf("%d of the %d %s lie outside the record, %g to %g s, and are extrapolated. "+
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

// beyond reports whether x is outside a range by more than its doubt and a small margin.
func beyond(x, lo, hi, doubt float64) bool {
	margin := doubt + 0.05*(hi-lo) + 0.01*hi
	return x < lo-margin || x > hi+margin
}

func (r *Reconstruction) intervals() map[string][2]float64 {
	byName := map[string][2]float64{}
	for _, e := range r.Estimates {
		byName[e.Name] = [2]float64{e.Value - 2*e.Deviation, e.Value + 2*e.Deviation}
	}
	return byName
}

// addErrorBars gives a reconstruction's drag its standard deviation, if the method has one.
// It adds up the drag's response to each drawn error of the field, to the doubt in the
// power-law index, and the model error.
func (b balance) addErrorBars(ctx context.Context, f *Forces, r *Reconstruction, p flow.Parameters, indexInDoubt bool) error {
	const instants = 5 // over one cycle: few, as a deviation needs no more than two digits
	if r.Untimed && r.Spread != nil {
		r = r.cycle()
	}
	middle := (r.Start + r.End) / 2
	if r.Untimed { // a mean field, which jumps halfway between two frames
		middle = r.Start
	}
	if r.SpreadAt(r.Start) == nil {
		return nil
	}
	times := make([]float64, instants)
	for i := range times {
		times[i] = middle + r.Period()*(float64(i)/instants-0.5)
	}
	drags := func(fluid flow.Fluid) (values []float64) {
		for _, t := range times {
			drag, _ := b.Force(fluid, r.Velocity(t), r.Rate(t))
			values = append(values, drag)
		}
		return values
	}
	base := drags(p.Fluid)
	changed, err := b.perturbedDrags(ctx, r, p.Fluid, times)
	if err != nil {
		return err
	}
	for _, e := range r.Estimates {
		if fluid := p.Fluid; e.Name == "index" && indexInDoubt {
			fluid.Index += e.Deviation
			changed = append(changed, drags(fluid))
		}
	}
	model := r.ErrorBars.Drag * f.MeanDrag
	ofMean, ofInstant := model*model, model*model
	for _, values := range changed {
		floats.Sub(values, base)
		ofMean, ofInstant = ofMean+math.Pow(stat.Mean(values, nil), 2), ofInstant+floats.Dot(values, values)/instants
	}
	f.MeanDragSD, f.DragSD = Number(math.Sqrt(ofMean)), make([]float64, len(f.Drag))
	floats.AddConst(math.Sqrt(ofInstant), f.DragSD)
	return nil
}

// perturbedDrags returns the drag at some times, for each drawn error added to the flow.
func (b balance) perturbedDrags(ctx context.Context, r *Reconstruction, fluid flow.Fluid, times []float64) ([][]float64, error) {
	draws, modes := r.SpreadAt(r.Start).Dims()
	drags, basis := mat.NewDense(draws, len(times), nil), r.basis.Modes.Slice(0, modes, 0, 2*len(r.setting.Nodes))
	err := inParallel(ctx, len(times), func(int) {}, func(j int) error {
		t, step := times[j], 1e-4*r.Period()
		var change, velocities, rates mat.Dense
		change.Sub(r.SpreadAt(t+step), r.SpreadAt(t-step))
		change.Scale(1/(2*step), &change)
		velocities.Mul(r.SpreadAt(t), basis)
		rates.Mul(&change, basis)
		velocity, rate := r.Velocity(t), r.Rate(t)
		for i := range draws {
			floats.Add(velocities.RawRowView(i), velocity)
			floats.Add(rates.RawRowView(i), rate)
			drag, _ := b.Force(fluid, velocities.RawRowView(i), rates.RawRowView(i))
			drags.Set(i, j, drag)
		}
		return nil
	})
	return record.Rows(drags), err
}
