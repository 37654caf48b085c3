package flows

import (
	"fmt"

	"rodas/app/internal/figure"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// Regimes says how a run's regime changes on a finer mesh, and is empty if it does not.
func Regimes(run *flow.Run, e flow.MeshError) string {
	if run.Regime == e.Regime {
		return ""
	}
	return fmt.Sprintf("%s on this mesh, but %s on the finer one", run.Regime, e.Regime)
}

// MeshErrorText says how large a mesh's error is. One run cannot resolve a very small one, whose parts may cancel.
func MeshErrorText(e *record.MeshError) string {
	const resolved = 1e-4
	size := func(relative float64) string {
		if relative < resolved {
			return "under " + figure.Percent.Text(resolved)
		}
		return figure.Percent.Text(relative)
	}
	text := figure.Percent.Text(e.Velocity) + " in the velocity"
	if e.Drag > 0 {
		text += ", " + size(e.Drag) + " in the mean drag"
	}
	if e.Period > 1e-9 {
		text += ", " + size(e.Period) + " in the frequency"
	}
	return text
}

// MeshWarnings tells of a mesh that is too coarse. A nil error is not known.
func MeshWarnings(e *record.MeshError) []string {
	const tolerable = 0.04
	if e == nil || max(e.Velocity, e.Drag) < tolerable && (e.Regimes == "" || e.Velocity < tolerable/4) {
		return nil
	}
	text := "The mesh is too coarse: a run on a finer one shows an error of about " + MeshErrorText(e) + "."
	if e.Regimes != "" {
		text += " That flow is " + e.Regimes + "."
	}
	return []string{text + " The error bars allow for it. For better results, make a new project with a finer mesh."}
}
