package bubble

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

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

// terms is the number of a quadratic's coefficients beside its value: those of x, y, x², xy and y².
const terms = 5

// fit returns the gradient of the quadratic that has the centre's value, and fits the rest of a patch by least squares.
// A residual has the weight 1/distance². Distances are those in which the patch is round, so stretching the mesh
// changes nothing.
func (g *graph) fit(centre int32, patch []int32) gradient {
	if len(patch) <= terms {
		return nil
	}
	round := g.whitening(centre, patch)
	var normal symmetric
	weighted := make([][terms]float64, len(patch))
	for k, n := range patch {
		if n == centre {
			continue
		}
		x, y := round.apply(g.offset(centre, n))
		monomials := [terms]float64{x, y, x * x, x * y, y * y}
		square := x*x + y*y
		for i, monomial := range monomials {
			weighted[k][i] = monomial / (square * square)
			for j := i; j < terms; j++ {
				normal[i*terms+j] += weighted[k][i] * monomials[j]
			}
		}
	}
	inverse, determined := normal.inverse()
	if !determined {
		return nil
	}
	result := make(gradient, 0, len(patch)+1)
	own := gradientTerm{node: centre}
	for k, n := range patch {
		var slopeX, slopeY float64
		for i, value := range weighted[k] {
			slopeX += inverse.at(0, i) * value
			slopeY += inverse.at(1, i) * value
		}
		x, y := round.applyTransposed(slopeX, slopeY)
		result = append(result, gradientTerm{n, x, y})
		own.x, own.y = own.x-x, own.y-y
	}
	return append(result, own)
}

// symmetric is a matrix by rows, of which the upper triangle is set.
type symmetric [terms * terms]float64

func (a *symmetric) at(i, j int) float64 { return a[min(i, j)*terms+max(i, j)] }

// norm returns the largest sum of a row's magnitudes.
func (a *symmetric) norm() (largest float64) {
	for i := range terms {
		sum := 0.0
		for j := range terms {
			sum += math.Abs(a.at(i, j))
		}
		largest = max(largest, sum)
	}
	return largest
}

// inverse fails unless the matrix is positive definite and well conditioned. It calls gonum's own LAPACK, as a
// mat.Cholesky takes many times longer at this size.
func (a *symmetric) inverse() (*symmetric, bool) {
	const worstCondition = 1e4
	inverse := *a
	factor, definite := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: terms, Stride: terms, Data: inverse[:]})
	if !definite {
		return nil, false
	}
	_, invertible := lapack64.Potri(factor)
	return &inverse, invertible && a.norm()*inverse.norm() < worstCondition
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
