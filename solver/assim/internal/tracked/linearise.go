package tracked

import (
	"math"
	"slices"

	"rodas/solver/assim/internal/numeric"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	blockFrames = 64   // are evaluated in one matrix product
	cauchyWidth = 4    // in robust deviations: the residual whose weight is a half
	leastWidth  = 0.02 // of the data's rms: smaller residuals are never outliers
	leastNoise  = 1e-4 // likewise; it keeps the smoother's variances above rounding
)

// normal is one frame's Gauss-Newton system: Jᵀ J step = Jᵀ residual, weighted and over the noise's variance.
type normal struct {
	information []float64 // by rows
	gradient    []float64
}

func (n normal) at(a, b int) float64 { return n.information[a*len(n.gradient)+b] }

// linearise returns each frame's system, and estimates the noise anew. The unknowns are the free
// entries of the State and then one for each of the extra matrices, which are derivatives of seen.
func (t *Tracker) linearise(extra []*mat.Dense) []normal {
	const sampled = 4000 // residuals, for their median
	shapes, sensors := t.seen.Dims()
	width := max(cauchyWidth*t.scale, leastWidth*t.RMS)
	stride := t.Frames()*sensors/sampled | 1
	normals := make([]normal, t.Frames())
	roots := make([]float64, sensors) // of the weights
	var sizes []float64
	var squares, total float64
	visited := 0
	t.Spoiled = 0
	for lo := 0; lo < t.Frames(); lo += blockFrames {
		count := min(blockFrames, t.Frames()-lo)
		weights := mat.NewDense(count*(1+len(t.free)), shapes, nil) // the values of all frames, then each derivative's
		for j := range count {
			t.weights(weights.RawRowView(j), t.State(lo+j), Itself)
			for a, entry := range t.free {
				row := weights.RawRowView((a+1)*count + j)
				t.weights(row, t.State(lo+j), entry)
				floats.Scale(t.unit(entry), row)
			}
		}
		var readings mat.Dense
		readings.Mul(weights, t.seen)
		slopes := make([]mat.Dense, len(extra))
		for a := range extra {
			slopes[a].Mul(weights.Slice(0, count, 0, shapes), extra[a])
		}
		for j := range count {
			residual, present, weight := readings.RawRowView(j), 0.0, 0.0
			for s, value := range t.Values.RawRowView(lo + j) {
				if math.IsNaN(value) {
					roots[s] = 0
					continue
				}
				residual[s] = value - residual[s]
				w := 1 / (1 + residual[s]*residual[s]/(width*width))
				roots[s], present, weight = math.Sqrt(w), present+1, weight+w
				visited++
				if visited%stride == 0 || sizes == nil {
					sizes = append(sizes, math.Abs(residual[s]))
				}
			}
			if weight < present/2 {
				t.Spoiled++
				clear(roots)
				weight = 0
			}
			var jacobian [][]float64
			for a := range t.free {
				jacobian = append(jacobian, readings.RawRowView((a+1)*count+j))
			}
			for a := range slopes {
				jacobian = append(jacobian, slopes[a].RawRowView(j))
			}
			normals[lo+j] = newNormal(jacobian, residual, roots)
			squares, total = squares+floats.Dot(residual, residual), total+weight
		}
	}
	slices.Sort(sizes)
	inflation := math.Sqrt(max(total, 1) / max(total-t.usedUp, total/4, 1))
	t.scale = inflation * sizes[len(sizes)/2] / numeric.MedianDeviations
	t.noise = max(inflation*math.Sqrt(squares/max(total, 1)), t.scale, leastNoise*t.RMS)
	for _, n := range normals {
		floats.Scale(1/(t.noise*t.noise), n.information)
		floats.Scale(1/(t.noise*t.noise), n.gradient)
	}
	return normals
}

// newNormal weights the Jacobian's columns and the residual in place, and multiplies them out.
func newNormal(jacobian [][]float64, residual, roots []float64) normal {
	size := len(jacobian)
	n := normal{make([]float64, size*size), make([]float64, size)}
	floats.Mul(residual, roots)
	for a, column := range jacobian {
		floats.Mul(column, roots)
		n.gradient[a] = floats.Dot(column, residual)
		for b := range a + 1 {
			product := floats.Dot(column, jacobian[b])
			n.information[a*size+b], n.information[b*size+a] = product, product
		}
	}
	return n
}

// SharedSystem returns the Gauss-Newton system, over the noise's variance, for some unknowns that
// all frames share, with each frame's state eliminated. It takes the derivative of Gᵀ by each.
func (t *Tracker) SharedSystem(derivatives []*mat.Dense) (information *mat.Dense, gradient []float64) {
	var extra []*mat.Dense
	for _, d := range derivatives {
		extra = append(extra, t.see(d))
	}
	own, size := len(t.free), len(t.free)+len(extra)
	information = mat.NewDense(len(extra), len(extra), nil)
	gradient = make([]float64, len(extra))
	for _, n := range t.linearise(extra) {
		for pivot := range own {
			diagonal := n.at(pivot, pivot) + 1/(meanPrior*meanPrior)
			for a := pivot + 1; a < size; a++ {
				factor := n.at(a, pivot) / diagonal
				floats.AddScaled(n.information[a*size:][:size], -factor, n.information[pivot*size:][:size])
				n.gradient[a] -= factor * n.gradient[pivot]
			}
		}
		for a := range extra {
			floats.Add(information.RawRowView(a), n.information[(own+a)*size+own:][:len(extra)])
		}
		floats.Add(gradient, n.gradient[own:])
	}
	return information, gradient
}
