package casefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rodas/solver/mesh"
)

// CheckMesh says what keeps the case from being solved on a mesh. For a group that the mesh
// lacks, it returns an *Error that offers the nearest name.
func (c *Case) CheckMesh(m *mesh.Mesh) error {
	b := c.Boundaries
	used := slices.Concat(b.Inlet, b.Outlet, b.Walls, b.Obstacle)
	var all, free, folded []string
	for _, group := range m.Boundaries {
		all = append(all, group.Name)
		if !slices.Contains(used, group.Name) {
			free, folded = append(free, group.Name), append(folded, strings.ToLower(group.Name))
		}
	}
	for i, names := range [][]string{b.Inlet, b.Outlet, b.Walls, b.Obstacle} {
		role := [...]string{"inlet", "outlet", "walls", "obstacle"}[i]
		for _, name := range names {
			if slices.Contains(all, name) {
				continue
			}
			has := "no named boundary"
			if all != nil {
				has = fmt.Sprintf("%.300s", strings.Join(quoted(all), ", "))
			}
			advice := fmt.Sprintf("it has %s. Name the right one under [boundaries] in the case file", has)
			if guess := nearest(name, folded); guess != "" {
				meant := free[slices.Index(folded, guess)]
				advice = fmt.Sprintf("did you mean %[1]q? Under [boundaries], set %[2]s = %[1]q", meant, role)
			} else if role == "walls" && (name == string(Slip) || name == string(NoSlip)) {
				advice = fmt.Sprintf("did you mean wall_type = %q?", name)
			}
			cause := fmt.Sprintf("names %.40q, but the mesh has no such boundary; %s", name, advice)
			return &Error{Key: "boundaries." + role, Cause: cause}
		}
	}
	return c.Problem(m).Check()
}

func quoted(names []string) (out []string) {
	for _, name := range names {
		out = append(out, quote(name))
	}
	return out
}

// Doubts returns a sentence for each length of the case that makes no sense on a mesh,
// as happens when one of them is in the wrong unit.
func (c *Case) Doubts(m *mesh.Mesh) (doubts []string) {
	box := m.Bounds()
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
		const format = "The reference length, %.4g m, does not suit the mesh, which spans %s. Is one of them in another unit?"
		doubts = append(doubts, fmt.Sprintf(format, d, extent))
	}
	if re := c.Training.Reynolds.Max; re > 2000 {
		const format = "At Re %.5g, with D = %.4g m, a real wake is turbulent, " +
			"and the solver's plane, laminar flow is far from it. Are the units right?"
		doubts = append(doubts, fmt.Sprintf(format, re, c.Reference.Length))
	}
	points, locator, outside := c.Sensors.Points(), mesh.NewLocator(m), 0
	for _, p := range points {
		if _, found := locator.Locate(p); !found {
			outside++
		}
	}
	if 2*outside > len(points) || outside > 0 && !c.Sensors.HasWindow() {
		const format = "%d of the %d sensors lie outside the fluid, which spans %s. Sensors are always in metres."
		doubts = append(doubts, fmt.Sprintf(format, outside, len(points), extent))
	} else if x, y := c.Sensors.Window.Size(); c.Sensors.HasWindow() && max(x, y) < span/50 {
		const format = "The sensor window, %.4g × %.4g m, is a speck on the mesh, which spans %s."
		doubts = append(doubts, fmt.Sprintf(format, x, y, extent))
	}
	return doubts
}
