package scene

import (
	"image"
	"image/color"
	"math"
	"slices"

	"rodas/app/internal/render"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

var (
	white  = color.NRGBA{R: 255, G: 255, B: 255, A: 255}
	black  = color.NRGBA{R: 20, G: 24, B: 30, A: 255}
	accent = color.NRGBA{R: 255, G: 64, B: 160, A: 255} // no colour map holds it
)

const arrowSpacing = 20 // points

// inkOn returns a colour for marks that shows on a colour map.
func inkOn(m render.ColourMap) color.NRGBA {
	if m == render.Diverging || m == render.Grey {
		return black
	}
	return white
}

func stroke(c color.NRGBA, opacity, width float64) render.Stroke {
	c.A = uint8(255 * opacity)
	return render.Stroke{Colour: c, Width: width}
}

// paintStill draws the marks that do not change with time.
func (c *Canvas) paintStill(p render.Painter, v View, theme render.Theme, ink color.NRGBA) {
	s := c.scene
	if v.Overlays.Mesh {
		p.Edges(stroke(ink, 0.45, 0.6), s.drawn.Mesh, c.edges())
	}
	p.Edges(stroke(theme.Muted, 1, 1), s.drawn.Mesh, c.outline)
	if v.Quantity == nil {
		for _, b := range s.drawn.Boundaries {
			p.Edges(stroke(RoleColour(theme, RoleOf(s.roles, b.Name)), 1, 3), s.drawn.Mesh, b.Edges)
		}
	}
	if !v.Overlays.Sensors {
		return
	} else if v.Quantity == nil {
		ink = RoleColour(theme, SensorRole)
	}
	if cell := s.Sensors.Cell.A; !s.Sensors.Pixels() {
		p.Sensors(stroke(ink, 1, 1), s.Sensors)
	} else if math.Hypot(cell.X, cell.Y) > 11*p.Scale*p.View.PixelSize { // finer lines would hide the field
		p.Sensors(stroke(ink, 0.3, 0.6), s.Sensors)
	}
	nodes, sides := c.rim()
	p.Edges(stroke(ink, 1, 1.3), &mesh.Mesh{Nodes: nodes}, sides)
}

// corners returns those of the pixel centred on at, in turn.
func corners(at mesh.Point, c observe.Cell) [4]mesh.Point {
	corner := func(a, b float64) mesh.Point {
		return mesh.Point{X: at.X + (a*c.A.X+b*c.B.X)/2, Y: at.Y + (a*c.A.Y+b*c.B.Y)/2}
	}
	return [4]mesh.Point{corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)}
}

// inCells returns the offset from one point to another in units of a cell's edges.
func inCells(c observe.Cell, from, to mesh.Point) (a, b float64) {
	dx, dy, area := to.X-from.X, to.Y-from.Y, c.A.X*c.B.Y-c.A.Y*c.B.X
	return (dx*c.B.Y - dy*c.B.X) / area, (dy*c.A.X - dx*c.A.Y) / area
}

// rim returns the sides of pixels that have no neighbour there.
func rim(s observe.Sensors) (nodes []mesh.Point, sides [][2]int32) {
	if !s.Pixels() {
		return nil, nil
	}
	places, taken := make([]image.Point, len(s.Points)), map[image.Point]bool{}
	for i, at := range s.Points {
		a, b := inCells(s.Cell, s.Points[0], at)
		places[i] = image.Pt(int(math.Round(a)), int(math.Round(b)))
		taken[places[i]] = true
	}
	for i, at := range s.Points {
		c := corners(at, s.Cell)
		for k, beyond := range [4]image.Point{{0, -1}, {1, 0}, {0, 1}, {-1, 0}} {
			if !taken[places[i].Add(beyond)] {
				n := int32(len(nodes))
				nodes = append(nodes, c[k], c[(k+1)%4])
				sides = append(sides, [2]int32{n, n + 1})
			}
		}
	}
	return nodes, sides
}

// sensorArrows draws the sensors' velocities, but only one in each square of the arrows' spacing.
func sensorArrows(p render.Painter, s render.Stroke, points []mesh.Point, velocity []float64, speed float64) {
	spacing, shown := arrowSpacing*p.Scale*p.View.PixelSize, p.View.Box()
	taken := map[image.Point]bool{}
	for i, at := range points {
		u, v := velocity[2*i], velocity[2*i+1]
		square := image.Pt(int(math.Floor(at.X/spacing)), int(math.Floor(at.Y/spacing)))
		if !shown.Contains(at) || math.IsNaN(u+v) || taken[square] {
			continue
		}
		taken[square] = true
		k := 0.45 * spacing / max(speed, math.Hypot(u, v)/1.2)
		p.Arrow(s, mesh.Point{X: at.X - k*u, Y: at.Y - k*v}, mesh.Point{X: at.X + k*u, Y: at.Y + k*v})
	}
}

// paintMarks draws what the user has put on the field.
func paintMarks(p render.Painter, v View, sensors observe.Sensors, theme render.Theme) {
	dot := func(at mesh.Point) {
		p.Dot(at, 4.5, white)
		p.Dot(at, 3.2, accent)
	}
	for _, s := range []render.Stroke{stroke(white, 1, 3.4), stroke(accent, 1, 1.8)} {
		if v.Window != (mesh.Box{}) {
			p.Rectangle(s, v.Window)
		}
		if v.Line != (Segment{}) {
			p.Line(s, v.Line.From, v.Line.To)
		}
		if v.Moved != (observe.Placement{}) {
			outline(p, s, v.Moved.Apply(sensors))
		}
	}
	if v.Point != nil {
		dot(*v.Point)
	}
	if v.Line != (Segment{}) {
		dot(v.Line.From) // where the distance is zero
	}
	p.Number(v.Marks, theme)
	for _, at := range v.Marks {
		dot(at)
	}
}

// outline draws the rim of some pixels, or probes.
func outline(p render.Painter, s render.Stroke, sensors observe.Sensors) {
	if !sensors.Pixels() {
		p.Sensors(s, sensors)
		return
	}
	nodes, sides := rim(sensors)
	p.Edges(s, &mesh.Mesh{Nodes: nodes}, sides)
}

// streamLevels crowd towards the stream function's value on the obstacle or, without one, on a wall, so
// that they show a separation bubble as well as the stream.
func (s *Scene) streamLevels(stream []float64) (levels []float64) {
	const eachSide, crowding = 12, 1.7
	anchor := 0.0
	for _, name := range slices.Concat(s.roles.Obstacle, s.roles.Walls) {
		named := func(b mesh.Boundary) bool { return b.Name == name && len(b.Edges) > 0 }
		if i := slices.IndexFunc(s.domain.Boundaries, named); i >= 0 {
			edges := s.domain.Boundaries[i].Edges
			anchor = stream[edges[len(edges)/2][0]]
			break
		}
	}
	reach := max(slices.Max(stream)-anchor, anchor-slices.Min(stream))
	for k := -eachSide + 0.5; k < eachSide; k++ {
		levels = append(levels, anchor+math.Copysign(reach*math.Pow(math.Abs(k)/eachSide, crowding), k))
	}
	return levels
}
