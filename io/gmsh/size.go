package gmsh

import (
	"context"
	"fmt"
	"math"

	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// maxNodes is the most nodes that Generate is expected to make.
const maxNodes = 300_000

// body is a shape, as the size field sees it.
type body struct {
	outline geometry.Loop
	box     mesh.Box
	corners []mesh.Point // where the outline turns sharply
	scale   float64      // its width across the stream, or a quarter of its length if that is more
}

func newBody(c geometry.Channel, s geometry.Shape) body {
	b := body{outline: s.Outline(), box: s.Bounds()}
	length, width := b.box.Size()
	_, height := c.Box.Size()
	b.scale = min(max(width, length/4), height/2)
	for k, p := range b.outline {
		from, to := b.outline[(k+len(b.outline)-1)%len(b.outline)], b.outline[(k+1)%len(b.outline)]
		angle := math.Abs(turn(from, p, to))
		depths := c.Depths(p)
		inside := min(depths[0], depths[1], depths[2], depths[3]) > 0
		sharp := angle > sharpTurn || s.Round() && angle > 0.14 || s.Section() && p.X == b.box.Min.X
		if inside && sharp {
			b.corners = append(b.corners, p)
		}
	}
	return b
}

// distance is negative inside. From afar the body is taken for its box, by degrees.
func (b body) distance(p mesh.Point) float64 {
	toBox := math.Hypot(max(b.box.Min.X-p.X, p.X-b.box.Max.X, 0), max(b.box.Min.Y-p.Y, p.Y-b.box.Max.Y, 0))
	far := min(max(toBox/b.scale-1, 0), 1)
	if far == 1 {
		return toBox
	}
	return far*toBox + (1-far)*b.outline.Distance(p)
}

// grading says how large the elements of a channel should be.
type grading struct {
	geometry.Channel
	bodies    []body
	duct      *duct // nil for a rectangle
	slipWalls bool
	factor    float64 // on every size
}

// The size at a body's surface, and that of an empty channel, in units of the body's scale and of the height.
const surfaceSize, emptySize = 0.025, 1.0 / 32

// size returns the length of an element's edge at p.
func (g grading) size(p mesh.Point) float64 {
	length, height := g.Box.Size()
	if len(g.bodies) == 0 && g.duct == nil {
		return g.factor * emptySize * min(length, height)
	}
	wall := max(min(p.Y-g.Box.Min.Y, g.Box.Max.Y-p.Y), 0)
	h := min(length, height) / 8
	if g.duct != nil {
		h, wall = g.duct.size(p)
	} else if g.Axisymmetric {
		wall = max(g.Box.Max.Y-p.Y, 0)
	}
	nearest := wall
	for _, b := range g.bodies {
		d := max(b.distance(p), 0)
		behind := p.X - b.box.Max.X
		aside := max(b.box.Min.Y-p.Y, p.Y-b.box.Max.Y)
		h = min(h, surfaceSize*b.scale+0.09*d)
		for _, c := range b.corners {
			h = min(h, 0.012*b.scale+0.15*math.Hypot(p.X-c.X, p.Y-c.Y))
		}
		wake := 0.1075*b.scale + 0.007*max(behind, -2.5*b.scale)
		h = min(h, wake+0.15*max(0, aside-1.6*b.scale-0.05*max(behind, 0), -behind-2.5*b.scale))
		if !g.slipWalls {
			h = min(h, max(wake, height/80)+0.15*wall)
		}
		h, nearest = min(h, max((d+nearest)/6, 0.008*b.scale)), min(nearest, d) // six elements across a gap
	}
	return g.factor * h
}

// sample covers the channel with squares, each at most twice the size at its middle, and returns
// them with the nodes to expect: one for each √3 h²/2 of area, as among equilateral triangles.
func (g grading) sample(ctx context.Context) (cells []mesh.Box, nodes float64, err error) {
	length, height := g.Box.Size()
	side := 1.01 * max(length, height)
	corner := mesh.Point{X: g.Box.Min.X - 0.003*side, Y: g.Box.Min.Y - 0.003*side}
	todo := []mesh.Box{{Min: corner, Max: mesh.Point{X: corner.X + side, Y: corner.Y + side}}}
	for len(todo) > 0 {
		cell := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		side, _ := cell.Size()
		middle := mesh.Point{X: cell.Min.X + side/2, Y: cell.Min.Y + side/2}
		clearance := math.Inf(1)
		for _, b := range g.bodies {
			clearance = min(clearance, b.distance(middle))
		}
		if g.duct != nil {
			clearance = min(clearance, -g.duct.loop.Distance(middle))
		}
		depths := g.Depths(middle)
		if clearance < -side || min(depths[0], depths[1], depths[2], depths[3]) < -0.51*side {
			continue
		}
		if h := g.size(middle); side > 2*h {
			for _, p := range square(cell) {
				todo = append(todo, mesh.BoundsOf([]mesh.Point{p, middle}))
			}
		} else {
			cells = append(cells, cell)
			if clearance > 0 && g.Box.Contains(middle) {
				nodes += side * side / (math.Sqrt(3) / 2 * h * h)
			}
		}
		if nodes > maxNodes || len(cells) > maxNodes {
			const format = "the mesh would have more than %d nodes; " +
				"choose a coarser one, larger elements or a shorter channel"
			return nil, 0, fmt.Errorf(format, maxNodes)
		}
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
	}
	return cells, nodes, nil
}

// square returns the corners of a box, anticlockwise.
func square(b mesh.Box) []mesh.Point {
	return []mesh.Point{b.Min, {X: b.Max.X, Y: b.Min.Y}, b.Max, {X: b.Min.X, Y: b.Max.Y}}
}
