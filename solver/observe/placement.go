package observe

import (
	"math"

	"rodas/linalg"
	"rodas/solver/mesh"
)

// Placement says where sensors really are, beside where they are stated to be. With c the
// centre of their bounding box and R the rotation, a stated point x lies at
//
//	c + Shift + (1 + Stretch) R (x − c).
//
// A camera that is turned, or wrongly calibrated, reads a velocity u as Rᵀ u/(1 + Stretch).
// The zero Placement changes nothing.
type Placement struct {
	Shift   mesh.Point // of the centre, true less stated
	Degrees float64    // counter-clockwise
	Stretch float64    // the true scale over the stated one, less one
}

// Scale returns the true size of the sensors' layout over the stated one.
func (p Placement) Scale() float64 { return 1 + p.Stretch }

// Centre returns the centre of the sensors' bounding box, about which a Placement turns them.
func (s Sensors) Centre() mesh.Point {
	box := mesh.BoundsOf(s.Points)
	return mesh.Point{X: (box.Min.X + box.Max.X) / 2, Y: (box.Min.Y + box.Max.Y) / 2}
}

// Apply returns the sensors where they really are.
func (p Placement) Apply(stated Sensors) Sensors {
	if p == (Placement{}) {
		return stated
	}
	sin, cos := math.Sincos(p.Degrees * math.Pi / 180)
	turn := func(d mesh.Point) mesh.Point {
		return mesh.Point{X: p.Scale() * (cos*d.X - sin*d.Y), Y: p.Scale() * (sin*d.X + cos*d.Y)}
	}
	centre := stated.Centre()
	placed := Sensors{Cell: Cell{A: turn(stated.Cell.A), B: turn(stated.Cell.B)}}
	for _, point := range stated.Points {
		d := turn(minus(point, centre))
		placed.Points = append(placed.Points, mesh.Point{X: centre.X + p.Shift.X + d.X, Y: centre.Y + p.Shift.Y + d.Y})
	}
	return placed
}

// TrueVelocity returns the velocity that misplaced sensors read as (u, v).
func (p Placement) TrueVelocity(u, v float64) (float64, float64) {
	if p.Degrees == 0 { // a lone component stays known
		return p.Scale() * u, p.Scale() * v
	}
	sin, cos := math.Sincos(p.Degrees * math.Pi / 180)
	return p.Scale() * (cos*u - sin*v), p.Scale() * (sin*u + cos*v)
}

// Operator is [New] for misplaced sensors. Its readings are in the sensors' own axes and scale.
func (p Placement) Operator(loc *mesh.Locator, stated Sensors) (*Operator, error) {
	op, err := New(loc, p.Apply(stated))
	if err != nil || p.Degrees == 0 && p.Stretch == 0 {
		return op, err
	}
	sin, cos := math.Sincos(p.Degrees * math.Pi / 180)
	sin, cos = sin/p.Scale(), cos/p.Scale()
	w := &linalg.CSR{Rows: op.W.Rows, Cols: op.W.Cols, RowPtr: []int32{0}}
	for sensor := range stated.Points {
		uColumns, uWeights := op.W.Row(2 * sensor)
		_, vWeights := op.W.Row(2*sensor + 1) // each a column further on
		for _, along := range [2][2]float64{{cos, sin}, {-sin, cos}} {
			for k, column := range uColumns {
				w.Col = append(w.Col, column, column+1)
				w.Val = append(w.Val, along[0]*uWeights[k], along[1]*vWeights[k])
			}
			w.RowPtr = append(w.RowPtr, int32(len(w.Col)))
		}
	}
	return &Operator{W: w, Masked: op.Masked}, nil
}
