package workflow

import (
	"fmt"
	"math"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/ingest"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// Describe returns one line on what an item holds. It reads no snapshots or modes.
func (p *Project) Describe(item Item) (string, error) {
	s, err := p.setting()
	if err != nil && slices.Contains([]string{record.Cases, record.Meshes, record.Runs}, item.Kind) {
		return "", err
	}
	switch item.Kind {
	case record.Cases:
		return fmt.Sprintf("%s fluid, Re %g to %g, %d training and %d test runs", s.Fluid.Model,
			s.Training.Reynolds.Min, s.Training.Reynolds.Max, len(s.TrainingRuns()), len(s.TestRuns())), nil
	case record.Meshes:
		return fmt.Sprintf("%d nodes, %d triangles", len(s.Nodes), len(s.Triangles)), nil
	case record.Runs:
		r, err := p.RunRecord(item)
		return s.describeRun(r), err
	case record.Bases:
		var b record.BasisHead
		err := p.store.Load(item.Ref, &b)
		return fmt.Sprintf("%d modes from %d snapshots of %d runs, %s", len(b.SingularValues), b.Snapshots, len(item.Sources), b.InnerProduct), err
	case record.Measurements:
		var m record.MeasurementHead
		err := p.store.Load(item.Ref, &m)
		origin, _ := item.Setting("origin")
		return fmt.Sprintf("%d %s, %d frames, %s", len(m.Points), ingest.SensorKind(m.Sensors()), len(m.Times), origin), err
	case record.DMDs:
		d, err := p.Decomposition(item)
		return fmt.Sprintf("rank %d, %.5g Hz", len(d.Eigenvalues), d.DominantHz), err
	case record.Reconstructions:
		var r record.Reconstruction
		err := p.store.Load(item.Ref, &r)
		text := fmt.Sprintf("%s, %.5g Hz, misfit %s", r.Method, r.DominantHz, Percent(r.Misfit))
		if r.Score != nil {
			text += ", " + string(r.Score.Verdict)
		}
		return text, err
	case record.Studies:
		study, err := p.Study(item)
		return fmt.Sprintf("%s, error %s at the samples and %s between", study.Method, Percent(study.AtSamples), Percent(study.BetweenSamples)), err
	}
	return "", nil
}

// runTitle names a run by its parameters.
func (s setting) runTitle(p flow.Parameters) string {
	text := fmt.Sprintf("Re %.6g", p.Reynolds(s.Reference.Length))
	if p.Fluid.Lambda != 0 {
		text += fmt.Sprintf(", n = %.3g", p.Fluid.Index)
	}
	return text
}

func (s setting) describeRun(r flow.Record) string {
	text := s.runTitle(r.Parameters)
	if r.Regime == flow.Periodic {
		return fmt.Sprintf("%s, St %.4f, %d frames", text, s.Reference.Length/r.Speed/r.Period, len(r.Times))
	}
	return fmt.Sprintf("%s, %s, %d frames", text, r.Regime, len(r.Times))
}

// Percent formats a fraction to three digits.
func Percent(fraction float64) string { return figure.Percent.Text(fraction) }

// PlusMinus formats a value with two standard deviations, or alone if the deviation is not known.
func PlusMinus(value, deviation float64) string {
	if !(deviation > 0) {
		return fmt.Sprintf("%.5g", value)
	}
	decimals := min(max(1-int(math.Floor(math.Log10(2*deviation))), 0), 12) // two digits of the deviation
	return fmt.Sprintf("%.*f ± %.[1]*[3]f", decimals, value, 2*deviation)
}
