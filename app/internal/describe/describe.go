// Package describe puts a project's items in words: a line, their facts and charts, their settings and their origin.
package describe

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"rodas/app/internal/study"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// Line returns one line on what an item holds. It reads no snapshots or modes.
func Line(p *workflow.Project, item workflow.Item) (string, error) {
	switch item.Kind {
	case record.Cases, record.Meshes, record.Runs:
		return modelLine(p, item)
	case record.Bases:
		b, err := workflow.Read[record.BasisHead](p, item)
		modes, runs := len(b.SingularValues), len(item.Sources)
		return fmt.Sprintf("%d modes from %d snapshots of %d runs, %s", modes, b.Snapshots, runs, b.InnerProduct), err
	case record.Measurements:
		m, err := workflow.Read[record.MeasurementHead](p, item)
		origin, _ := item.Setting("origin")
		return fmt.Sprintf("%s, %d frames, %s", synthetic.CountSensors(m.Sensors()), len(m.Times), origin), err
	case record.Layouts:
		l, err := workflow.LayoutOf(p, item)
		return fmt.Sprintf("%s, expected error %s",
			words.Counted(len(l.Points), "probe"), workflow.Percent(l.ExpectedError)), err
	case record.DMDs:
		d, err := p.Decomposition(item)
		return fmt.Sprintf("rank %d, %.5g Hz", len(d.Eigenvalues), d.DominantHz), err
	case record.Reconstructions:
		r, err := workflow.Read[record.Reconstruction](p, item)
		text := fmt.Sprintf("%s, %.5g Hz, misfit %s", r.Method, r.DominantHz, workflow.Percent(r.Misfit))
		if r.Score != nil {
			text += ", " + string(r.Score.Verdict)
		}
		return text, err
	case record.Studies:
		s, err := study.Load(p, item)
		at := workflow.Percent(s.AtSamples)
		between := workflow.Percent(s.BetweenSamples)
		return fmt.Sprintf("%s, error %s at the samples and %s between", s.Method, at, between), err
	}
	return "", nil
}

// modelLine is Line for the items that need a sound case and mesh: those two, and the runs.
func modelLine(p *workflow.Project, item workflow.Item) (string, error) {
	c, domain, err := caseAndDomain(p)
	if err != nil {
		return "", err
	}
	switch item.Kind {
	case record.Cases:
		training, test := len(c.TrainingRuns()), len(c.TestRuns())
		return fmt.Sprintf("%s fluid, %s, %d training and %d test runs",
			c.Fluid.Model, Ranges(c.Case, -1), training, test), nil
	case record.Meshes:
		elements := casefile.Linear
		if domain.Quadratic {
			elements = casefile.Quadratic
		}
		return fmt.Sprintf("%d nodes, %d triangles, %s elements",
			len(domain.Nodes), len(domain.Triangles), elements), nil
	}
	r, err := p.RunRecord(item)
	regime := fmt.Sprint(r.Regime)
	if r.Regime == flow.Periodic {
		regime = fmt.Sprintf("St %.4f", c.Reference.Length/r.Speed/r.Period)
	}
	return fmt.Sprintf("%s, %s, %d frames", c.RunTitle(r.Parameters), regime, len(r.Times)), err
}

func caseAndDomain(p *workflow.Project) (*workflow.Case, *workflow.Domain, error) {
	c, err := p.Case()
	if err != nil {
		return nil, nil, err
	}
	domain, err := p.Domain()
	return c, domain, err
}

// Ranges returns those that a case's flow is trained over, as "Re 100 to 200", to so many digits or, for -1, to all.
func Ranges(c *casefile.Case, digits int) string {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', digits, 64) }
	var parts []string
	for _, p := range rangedParameters(c) {
		extent := c.Extent(p)
		parts = append(parts, fmt.Sprintf("%s %s to %s", p.Symbol, number(extent.Min), number(extent.Max)))
	}
	return strings.Join(parts, ", ")
}

// rangedParameters leaves out the power-law index, for which the fluid's model stands.
func rangedParameters(c *casefile.Case) []casefile.Parameter {
	return slices.DeleteFunc(c.OwnParameters(), func(p casefile.Parameter) bool { return p.Name == casefile.Index })
}

// Caption gives a flow's parameters for a picture, without those that are neutral. It is empty if they are not known.
func Caption(c *casefile.Case, run flow.Parameters) string {
	const mostDigits = 4
	values := c.OwnValues(run)
	if !(values[0].Value > 0) {
		return ""
	}
	var parts []string
	for _, v := range values {
		if p := casefile.ParameterNamed(v.Name); v.Value != p.Neutral {
			parts = append(parts, fmt.Sprintf("%s %.*g", p.Symbol, min(p.Digits, mostDigits), v.Value))
		}
	}
	return strings.Join(parts, ", ")
}

// PlusMinus formats a value with two standard deviations, or alone if the deviation is not known.
func PlusMinus(value, deviation float64) string {
	if !(deviation > 0) {
		return fmt.Sprintf("%.5g", value)
	}
	decimals := min(max(1-int(math.Floor(math.Log10(2*deviation))), 0), 12) // two digits of the deviation
	return fmt.Sprintf("%.*f ± %.[1]*[3]f", decimals, value, 2*deviation)
}
