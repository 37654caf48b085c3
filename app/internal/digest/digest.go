// Package digest ties stored runs and meshes to the case that asks for them. They are matched by these digests,
// so the text digested must stay the same for ever: add to it only what is not a default.
package digest

import (
	"crypto/sha256"
	"fmt"

	"rodas/io/casefile"
	"rodas/solver/flow"
)

func of(text string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(text))) }

// Recipes returns the function that digests all that decides a run of a case.
func Recipes(c *casefile.Case) func(role string, job flow.Job) string {
	n, b := c.Numerics(), c.Boundaries
	domain := ""
	if b.Inflow == casefile.Uniform {
		domain += " uniform"
	}
	if b.WallType == casefile.Slip {
		domain += " slip"
	}
	if c.Axisymmetric() {
		domain += fmt.Sprintf(" axis %q", b.Axis)
	}
	if slipping := c.Problem(nil).Slip; slipping != nil {
		domain += fmt.Sprintf(" slip %q", slipping)
	}
	return func(role string, job flow.Job) string {
		f := job.Fluid
		text := fmt.Sprintf("%s %d %d %.12g %q", role, job.Cycles, job.PerCycle,
			[]float64{job.Speed, f.Density, f.Viscosity, f.ViscosityInf, f.Lambda, f.Yasuda, f.Index,
				c.Reference.Length, n.TimeStep, n.Tolerance, n.Settled, n.MaxTime},
			[][]string{b.Inlet, b.Outlet, b.Walls, b.Obstacle})
		if t := c.Training; job.Duration > 0 && (t.Duration != 0 || t.Spacing != 0) {
			text += fmt.Sprintf(" record %.12g %.12g", job.Duration, job.Spacing)
		}
		return of(text + domain + conditions(job.Conditions))
	}
}

func conditions(all *flow.Conditions) (text string) {
	if all == nil {
		return ""
	}
	for _, c := range *all {
		profile, signal := c.Profile, c.Signal
		numbers := []float64{c.Speed, c.Rotation, c.Angle, profile.Flatness, profile.Tilt, signal.Hz, signal.Mean}
		text += fmt.Sprintf(" condition %q %q %.12g %.12g %.12g %.12g %.12g",
			c.Groups, profile.Shape, numbers, profile.Table, signal.Amplitudes, signal.Phases, signal.Table)
	}
	return text
}

// Geometry is the same for the same channel in any unit, and empty for a case without one.
func Geometry(g casefile.Geometry) string {
	if !g.Given() {
		return ""
	}
	channel := g.Channel()
	box := channel.Box
	text := fmt.Sprintf("%.10g", []float64{box.Min.X, box.Min.Y, box.Max.X, box.Max.Y, g.ElementSize * g.Unit.Metres()})
	for _, s := range channel.Shapes {
		numbers := []float64{s.Centre.X, s.Centre.Y, s.Diameter, s.Size.X, s.Size.Y, s.Angle}
		text += fmt.Sprintf(" %s %.10g %.10g", s.Kind, numbers, s.Points)
		if s.Section() {
			text += fmt.Sprintf(" %q %.10g %.10g", s.Code, s.Chord, s.Attack)
		}
		if s.Name != "" {
			text += fmt.Sprintf(" %q", s.Name)
		}
	}
	for _, s := range channel.Outline {
		text += fmt.Sprintf(" side %q %.10g", s.Name, s.Points)
	}
	return of(text)
}
