package tracked

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

const highestDegree = 6

// Polynomials are monomials in parameters that are scaled to run from −1 to 1 over the training
// runs. Beyond that range each factor continues along its tangent.
type Polynomials struct {
	Ranges [][2]float64 // the least and the greatest value of each parameter
	Powers [][]int      // of each parameter, in each monomial; the first monomial is the constant
}

// halfWidth is the unit in which parameter i is scaled; zero if all runs share its value.
func (p Polynomials) halfWidth(i int) float64 { return (p.Ranges[i][1] - p.Ranges[i][0]) / 2 }

func (p Polynomials) middle(i int) float64 { return (p.Ranges[i][0] + p.Ranges[i][1]) / 2 }

// Varying lists the parameters in which the runs differ.
func (p Polynomials) Varying() (indices []int) {
	for i := range p.Ranges {
		if p.halfWidth(i) > 1e-9*math.Abs(p.middle(i)) {
			indices = append(indices, i)
		}
	}
	return indices
}

// monomial returns monomial q, or its derivative by parameter `by` if that is not negative.
func (p Polynomials) monomial(q int, parameters []float64, by int) float64 {
	product := 1.0
	for i, power := range p.Powers[q] {
		if power == 0 {
			if i == by {
				return 0
			}
			continue
		}
		x := (parameters[i] - p.middle(i)) / p.halfWidth(i)
		edge := min(max(x, -1), 1)
		lower := 1.0
		for range power - 1 {
			lower *= edge
		}
		slope := float64(power) * lower
		if i == by {
			product *= slope / p.halfWidth(i)
		} else {
			product *= lower*edge + slope*(x-edge)
		}
	}
	return product
}

// withDegree returns all monomials up to a total degree.
func (p Polynomials) withDegree(degree int) Polynomials {
	p.Powers = [][]int{make([]int, len(p.Ranges))}
	for _, i := range p.Varying() {
		for _, lower := range slices.Clone(p.Powers) {
			used := 0
			for _, power := range lower {
				used += power
			}
			for power := 1; used+power <= degree; power++ {
				powers := slices.Clone(lower)
				powers[i] = power
				p.Powers = append(p.Powers, powers)
			}
		}
	}
	return p
}

// vandermonde returns the monomials at some points, a point to a row.
func (p Polynomials) vandermonde(points [][]float64) *mat.Dense {
	v := mat.NewDense(len(points), len(p.Powers), nil)
	for j, point := range points {
		for q := range p.Powers {
			v.Set(j, q, p.monomial(q, point, -1))
		}
	}
	return v
}

// choosePolynomials returns those that best predict each row of values from the other rows.
// Where the points are too few to test a degree, it is taken if the last one tested was a gain.
func choosePolynomials(points [][]float64, values *mat.Dense) (Polynomials, error) {
	const leastConditioning = 1e-3 // the smallest singular value over the largest
	var blank Polynomials
	for i := range points[0] {
		extent := [2]float64{math.Inf(1), math.Inf(-1)}
		for _, point := range points {
			extent = [2]float64{min(extent[0], point[i]), max(extent[1], point[i])}
		}
		blank.Ranges = append(blank.Ranges, extent)
	}
	best, least, gaining := blank.withDegree(0), math.Inf(1), true
	for degree := 1; degree <= highestDegree && len(blank.Varying()) > 0; degree++ {
		p := blank.withDegree(degree)
		if len(p.Powers) > len(points) && degree > 1 {
			break
		}
		u, singular, _, err := linalg.SVD(p.vandermonde(points))
		if err != nil {
			return best, err
		}
		if singular[len(singular)-1] < leastConditioning*singular[0] && degree > 1 {
			break
		}
		if len(p.Powers) >= len(points) {
			if gaining {
				best = p
			}
			break
		}
		score := leaveOneOut(u, values)
		gaining = score < least || degree == 1
		if gaining {
			best, least = p, score
		}
	}
	return best, nil
}

// leaveOneOut returns the summed squared error of predicting each row by least squares on the
// others, for a design whose columns have the orthonormal basis u.
func leaveOneOut(u, values *mat.Dense) (sum float64) {
	var residual mat.Dense
	residual.Product(u, u.T(), values)
	residual.Sub(values, &residual)
	rows, _ := values.Dims()
	for j := range rows {
		leverage := floats.Dot(u.RawRowView(j), u.RawRowView(j))
		miss := floats.Norm(residual.RawRowView(j), 2) / max(1-leverage, 1e-9)
		sum += miss * miss
	}
	return sum
}
