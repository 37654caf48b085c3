package observe

import (
	"math"
	"slices"

	"rodas/solver/mesh"
)

// A plane, incompressible flow has a + b = 0, with a = ∂u/∂x and b = ∂v/∂y, and with v negated
// it has a − b = 0. Since Σ(a + b)² − Σ(a − b)² = 4 Σab, the correlation of a with b tells which
// is the smaller: it is −1 for such a flow, −½ in a plane through isotropic turbulence, and the
// opposite if v has the wrong sign. Noise draws it towards 0, for a and b come from different vectors.
const (
	divergenceFrames = 16   // are looked at, spread through the record
	leastCorrelation = 0.2  // that counts
	leastDeviations  = 6    // by which it must exceed what chance gives
	clippedShare     = 0.2  // of the largest derivatives, so that wild vectors do not decide
	leastStretch     = 1e-3 // of the whole gradient; less is rounding, as in solid rotation
)

// Divergence tells whether measured vectors are nearer to free of divergence as they are, or with v negated.
// The zero value suspects neither.
type Divergence struct {
	correlation float64 // of ∂u/∂x with ∂v/∂y
	count       int     // of the places that gave it
}

// WrongSign reports whether v clearly has the wrong sign: as it was measured or, if flipped, once it is negated.
func (d Divergence) WrongSign(flipped bool) bool {
	r, n := d.correlation, float64(d.count)
	if flipped {
		r = -r
	}
	significant := r*r*n > leastDeviations*leastDeviations*(1-r*r) // Student's t of a correlation
	return d.count >= 9 && r > leastCorrelation && significant
}

// CheckDivergence takes central differences of interleaved vectors, wherever a node of the grid
// has four valid neighbours. Points on no grid give the zero value.
func CheckDivergence(points []mesh.Point, frames [][]float64) Divergence {
	cell, ok := DetectGrid(points)
	if !ok {
		return Divergence{}
	}
	stencils := stencilsOf(points, cell)
	stride := 1 + (len(frames)-1)/divergenceFrames
	var a, b, sizes []float64
	for k := 0; k < len(frames); k += stride {
		for _, s := range stencils {
			ux, uy := s.gradient(cell, frames[k], 0)
			vx, vy := s.gradient(cell, frames[k], 1)
			size := math.Abs(ux) + math.Abs(uy) + math.Abs(vx) + math.Abs(vy)
			if size > 0 && !math.IsInf(size, 0) {
				a = append(a, ux)
				b = append(b, vy)
				sizes = append(sizes, size)
			}
		}
	}
	if len(a) == 0 {
		return Divergence{}
	}
	limitA := clipLargest(a)
	limitB := clipLargest(b)
	if min(limitA, limitB) <= leastStretch*clipLargest(sizes) {
		return Divergence{}
	}
	var aa, ab, bb float64
	for i := range a {
		aa += a[i] * a[i]
		ab += a[i] * b[i]
		bb += b[i] * b[i]
	}
	return Divergence{correlation: ab / math.Sqrt(aa) / math.Sqrt(bb), count: len(a)}
}

// stencil holds a point's neighbours at +A, −A, +B and −B.
type stencil [4]int

// gradient returns twice the gradient of u (0) or v (1).
func (s stencil) gradient(c Cell, frame []float64, component int) (x, y float64) {
	alongA := frame[2*s[0]+component] - frame[2*s[1]+component]
	alongB := frame[2*s[2]+component] - frame[2*s[3]+component]
	area := cross(c.A, c.B)
	return alongA*(c.B.Y/area) - alongB*(c.A.Y/area), alongB*(c.A.X/area) - alongA*(c.B.X/area)
}

// stencilsOf returns those of the points that have all four neighbours.
func stencilsOf(points []mesh.Point, cell Cell) (stencils []stencil) {
	nodes := make([][2]int, len(points))
	index := make(map[[2]int]int, len(points))
	for i, p := range points {
		steps := cell.coordinates(points[0], p)
		nodes[i] = [2]int{int(math.Round(steps[0])), int(math.Round(steps[1]))}
		index[nodes[i]] = i
	}
	for _, n := range nodes {
		var s stencil
		complete := true
		for k, step := range [4][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			i, present := index[[2]int{n[0] + step[0], n[1] + step[1]}]
			s[k] = i
			complete = complete && present
		}
		if complete {
			stencils = append(stencils, s)
		}
	}
	return stencils
}

// clipLargest cuts the largest magnitudes down to that of the next, which it returns.
func clipLargest(values []float64) float64 {
	sizes := make([]float64, len(values))
	for i, x := range values {
		sizes[i] = math.Abs(x)
	}
	slices.Sort(sizes)
	limit := sizes[int((1-clippedShare)*float64(len(sizes)-1))]
	for i, x := range values {
		values[i] = max(-limit, min(x, limit))
	}
	return limit
}
