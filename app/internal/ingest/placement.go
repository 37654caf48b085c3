package ingest

import (
	"errors"
	"math"

	"rodas/app/internal/option"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Placement carries measurements, already in SI units, from their own axes into the mesh's.
// Its parts apply in the order in which they stand. The zero Placement changes nothing.
type Placement struct {
	FlipV            bool       // negates v alone
	MirrorX, MirrorY bool       // negate a coordinate, and the component along it
	Rotate           float64    // degrees, counter-clockwise about the data's origin
	Origin           mesh.Point // where the data's origin lies in the mesh
}

func (pl *Placement) options() []option.Option {
	return []option.Option{
		{
			Key: KeyFlipV, Label: "Flip v", Help: "negate v alone, where it runs against y",
			Value: option.Switch{To: &pl.FlipV},
		},
		{Key: KeyMirrorX, Label: "Mirror x", Help: "negate x and u", Value: option.Switch{To: &pl.MirrorX}},
		{Key: KeyMirrorY, Label: "Mirror y", Help: "negate y and v", Value: option.Switch{To: &pl.MirrorY}},
		{
			Key: KeyRotation, Flag: "rotate", Label: "Rotation",
			Help: "degrees, counter-clockwise about the data's origin",
			Unit: "°", Value: option.Number{To: &pl.Rotate, Limit: option.Any},
		},
		{
			Key: KeyOrigin, Flag: "origin", Label: "Origin",
			Help: "where the data's origin lies in the mesh, in metres",
			Unit: "m", Value: option.Position{X: &pl.Origin.X, Y: &pl.Origin.Y},
		},
	}
}

// originOptions are how the origin is stored.
func (pl *Placement) originOptions() []option.Option {
	return []option.Option{
		{Key: "origin_x", Value: option.Number{To: &pl.Origin.X, Limit: option.Any}},
		{Key: "origin_y", Value: option.Number{To: &pl.Origin.Y, Limit: option.Any}},
	}
}

// linear is a 2 × 2 matrix, by rows.
type linear [4]float64

func (m linear) times(x, y float64) (float64, float64) { return m[0]*x + m[1]*y, m[2]*x + m[3]*y }

// transposed is the inverse of a turn or a mirror.
func (m linear) transposed() linear { return linear{m[0], m[2], m[1], m[3]} }

func (m linear) scaled(k float64) linear { return linear{k * m[0], k * m[1], k * m[2], k * m[3]} }

func (m linear) point(p mesh.Point) (to mesh.Point) {
	to.X, to.Y = m.times(p.X, p.Y)
	return to
}

// cell returns a pixel's edges as they are placed.
func (pl Placement) cell(c observe.Cell) observe.Cell {
	m, _ := pl.maps()
	return observe.Cell{A: m.point(c.A), B: m.point(c.B)}
}

// maps returns what the placement does to a position, before the shift, and to a velocity.
func (pl Placement) maps() (position, velocity linear) {
	sin, cos := math.Sincos(math.Mod(pl.Rotate, 360) * math.Pi / 180)
	if math.Mod(pl.Rotate, 90) == 0 { // quarter turns are exact
		sin, cos = math.Round(sin), math.Round(cos)
	}
	x, y, v := sign(pl.MirrorX), sign(pl.MirrorY), sign(pl.MirrorY != pl.FlipV)
	position = linear{cos * x, -sin * y, sin * x, cos * y}
	velocity = linear{cos * x, -sin * v, sin * x, cos * v}
	return position, velocity
}

func sign(negated bool) float64 {
	if negated {
		return -1
	}
	return 1
}

// points returns placed copies of the points.
func (pl Placement) points(points []mesh.Point) []mesh.Point {
	m, _ := pl.maps()
	placed := make([]mesh.Point, len(points))
	for i, p := range points {
		x, y := m.times(p.X, p.Y)
		placed[i] = mesh.Point{X: x + pl.Origin.X, Y: y + pl.Origin.Y}
	}
	return placed
}

// turn changes the frames' vectors in place. A vector that lacks a component keeps the
// other one, unless the rotation mixes the two.
func (pl Placement) turn(frames [][]float64) {
	_, m := pl.maps()
	m.turn(frames)
}

func (m linear) turn(frames [][]float64) {
	for _, f := range frames {
		for i := 0; i < len(f); i += 2 {
			u, v := f[i], f[i+1]
			switch {
			case m[1] == 0:
				f[i], f[i+1] = m[0]*u, m[3]*v
			case m[0] == 0:
				f[i], f[i+1] = m[1]*v, m[2]*u
			default:
				f[i], f[i+1] = m.times(u, v)
			}
		}
	}
}

func (pl Placement) check() error {
	sum := pl.Rotate + pl.Origin.X + pl.Origin.Y
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return errors.New("the rotation and the origin must be finite")
	}
	return nil
}
