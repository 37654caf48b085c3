package bubble

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"rodas/solver/internal/sparse"
)

// gradient holds the weights that take a field's nodal values to its gradient at one node.
type gradient []gradientTerm

type gradientTerm struct {
	node int32
	x, y float64
}

// addSlope adds the weights of the gradient's product with a vector.
func (g gradient) addSlope(sum *sparse.Sum, dx, dy float64) {
	for _, term := range g {
		sum.Add(term.node, term.x*dx+term.y*dy)
	}
}

// recover fits a quadratic to a node's neighbours. On the outline, and where those do not determine one, it
// takes their neighbours too. It returns nil if that fails as well, as it does in a gap one triangle wide.
func (g *graph) recover(n int32) gradient {
	patch := g.widen([]int32{n})
	if !g.onOutline[n] {
		if fitted := g.fit(n, patch); fitted != nil {
			return fitted
		}
	}
	return g.fit(n, g.widen(patch))
}

// fit returns the gradient of the quadratic that has the centre's value, and fits the rest of a patch by least squares.
// A residual has the weight 1/distance². Distances are those in which the patch is round, so stretching the mesh changes nothing.
func (g *graph) fit(centre int32, patch []int32) gradient {
	const (
		terms          = 5 // x, y, x², xy and y²
		worstCondition = 1e4
	)
	if len(patch) <= terms {
		return nil
	}
	round := g.whitening(centre, patch)
	normal := mat.NewSymDense(terms, nil)
	weighted := make([][terms]float64, len(patch))
	for k, n := range patch {
		if n == centre {
			continue
		}
		x, y := round.apply(g.offset(centre, n))
		monomials, square := [terms]float64{x, y, x * x, x * y, y * y}, x*x+y*y
		for i, monomial := range monomials {
			weighted[k][i] = monomial / (square * square)
			for j := range i + 1 {
				normal.SetSym(j, i, normal.At(j, i)+weighted[k][i]*monomials[j])
			}
		}
	}
	var cholesky mat.Cholesky
	var inverse mat.SymDense
	definite := cholesky.Factorize(normal)
	if !definite || !(cholesky.Cond() < worstCondition) {
		return nil
	}
	if err := cholesky.InverseTo(&inverse); err != nil {
		return nil
	}
	var result gradient
	own := gradientTerm{node: centre}
	for k, n := range patch {
		var slopeX, slopeY float64
		for i, value := range weighted[k] {
			slopeX, slopeY = slopeX+inverse.At(0, i)*value, slopeY+inverse.At(1, i)*value
		}
		x, y := round.applyTransposed(slopeX, slopeY)
		result = append(result, gradientTerm{n, x, y})
		own.x, own.y = own.x-x, own.y-y
	}
	return append(result, own)
}

func (g *graph) offset(from, to int32) (dx, dy float64) {
	return g.nodes[to].X - g.nodes[from].X, g.nodes[to].Y - g.nodes[from].Y
}

// whitening is a lower triangular matrix: the inverse of the Cholesky factor of a patch's covariance.
type whitening struct{ xx, yx, yy float64 }

func (g *graph) whitening(centre int32, patch []int32) whitening {
	var xx, xy, yy float64
	share := 1 / float64(len(patch))
	for _, n := range patch {
		dx, dy := g.offset(centre, n)
		xx, xy, yy = xx+share*dx*dx, xy+share*dx*dy, yy+share*dy*dy
	}
	across := 1 / math.Sqrt(yy-xy*xy/xx)
	return whitening{1 / math.Sqrt(xx), -across * xy / xx, across}
}

func (w whitening) apply(dx, dy float64) (x, y float64) { return w.xx * dx, w.yx*dx + w.yy*dy }

func (w whitening) applyTransposed(x, y float64) (dx, dy float64) { return w.xx*x + w.yx*y, w.yy * y }
