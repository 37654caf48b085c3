package casefile

import (
	"cmp"
	"fmt"
	"slices"

	"rodas/solver/mesh"
)

// Doubts returns a sentence for each length of the case that makes no sense on a mesh,
// as happens when one of them is in the wrong unit.
func (c *Case) Doubts(m *mesh.Mesh) (warnings []string) {
	m = c.Problem(m).Mesh
	box := m.Extent()
	length, height := box.Size()
	// D is held against the obstacle if there is one, and else against the whole mesh.
	var body []mesh.Point
	for _, group := range m.Boundaries {
		if slices.Contains(c.Boundaries.Obstacle, group.Name) {
			for _, e := range group.Edges {
				body = append(body, m.Nodes[e[0]])
			}
		}
	}
	span := min(length, height)
	if body != nil {
		x, y := mesh.BoundsOf(body).Size()
		span = cmp.Or(min(x, y), span)
	}
	extent := fmt.Sprintf("x from %.4g to %.4g m and y from %.4g to %.4g m", box.Min.X, box.Max.X, box.Min.Y, box.Max.Y)
	if d := c.Reference.Length; d > 1.01*max(length, height) || d < span/50 {
		const format = "The reference length, %.4g m, does not suit the mesh, which spans %s. " +
			"Is one of them in another unit?"
		warnings = append(warnings, fmt.Sprintf(format, d, extent))
	}
	if c.Turbulent() {
		warnings = append(warnings, c.turbulenceWarning())
	}
	const fewestEdges = 24
	if len(body) > 0 && len(body) < fewestEdges && !c.Axisymmetric() {
		const format = "The obstacle has only %d edges, too few for its boundary layer and its forces. " +
			"Use a finer mesh."
		warnings = append(warnings, fmt.Sprintf(format, len(body)))
	}
	points, locator, outside := c.Sensors.Points(), mesh.NewLocator(m), 0
	for _, p := range points {
		if _, found := locator.Locate(p); !found {
			outside++
		}
	}
	if 2*outside > len(points) || outside > 0 && !c.Sensors.HasWindow() {
		const format = "%d of the %d sensors lie outside the fluid, which spans %s. Sensors are always in metres."
		warnings = append(warnings, fmt.Sprintf(format, outside, len(points), extent))
	} else if x, y := c.Sensors.Window.Size(); c.Sensors.HasWindow() && max(x, y) < span/50 {
		const format = "The sensor window, %.4g × %.4g m, is a speck on the mesh, which spans %s."
		warnings = append(warnings, fmt.Sprintf(format, x, y, extent))
	}
	return warnings
}

// Turbulent reports whether the real flow is too fast to be laminar, and the case does not allow for that.
func (c *Case) Turbulent() bool {
	// A bluff body's wake is three-dimensional from about Re 200, and by 1000 its shear layers are too.
	const duct, wake = 2000, 1000
	limit := float64(duct)
	isSection := len(c.Geometry.Shapes) > 0 && c.Geometry.Shapes[0].Section()
	if len(c.Boundaries.Obstacle) > 0 && !isSection {
		limit = wake
	}
	return !c.Effective() && c.Training.Reynolds.Max > limit
}

func (c *Case) turbulenceWarning() string {
	const format = "At Re %.5g, with D = %.4g m, a real wake is turbulent, and the solver's plane, " +
		"laminar flow is far " +
		"from it. Are the units right? If so, an effective viscosity gives a rough reconstruction: " +
		"add effective_reynolds_range = [%g, %g] under [training] or, in the workbench, tick “Effective viscosity”."
	usual := ParameterNamed(EffectiveReynolds).Usual
	return fmt.Sprintf(format, c.Training.Reynolds.Max, c.Reference.Length, usual.Min, usual.Max)
}

// Assumption says what every result of the case rests on, beyond laminar flow of its fluid. It is empty if nothing.
func (c *Case) Assumption() string {
	if !c.Effective() {
		return ""
	}
	const format = "An effective viscosity stands in for turbulence: the real flow, at Re %.0f to %.0f, " +
		"is taken to be a laminar one at Re %.3g to %.3g. So only the mean and the regular shedding are shown, " +
		"and the forces, the pressure and the wall shear are those of the laminar flow."
	t := c.Training
	return fmt.Sprintf(format, t.Reynolds.Min, t.Reynolds.Max, t.EffectiveReynolds.Min, t.EffectiveReynolds.Max)
}
