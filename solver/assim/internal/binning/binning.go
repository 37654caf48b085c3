// Package binning averages neighbouring sensors, so that the cost of an estimate does not grow with their number.
//
// A basis of a few hundred modes resolves no more than a thousand groups do, and averaging lowers the
// noise just as a fit to the single sensors would.
package binning

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/mesh"
)

// Bins are groups of sensors. Like a sensor, a group has two values: u and v.
type Bins struct {
	Centres []mesh.Point
	columns [][]int // for each of the groups' values, the sensors' values that it averages
}

// New parts the sensors into 2^halvings compact groups of equal size. It leaves out the values
// that w does not observe, and those that no frame has.
func New(points []mesh.Point, w *linalg.CSR, values *mat.Dense, halvings int) *Bins {
	usable := make([]bool, w.Rows)
	for j := range values.RawMatrix().Rows {
		for column, value := range values.RawRowView(j) {
			if !usable[column] && numeric.Finite(value) {
				usable[column] = w.RowPtr[column] < w.RowPtr[column+1]
			}
		}
	}
	var sensors []int
	for i := range points {
		if usable[2*i] || usable[2*i+1] {
			sensors = append(sensors, i)
		}
	}
	b := &Bins{}
	for _, group := range halve(points, sensors, halvings) {
		var centre mesh.Point
		var u, v []int
		for _, i := range group {
			centre.X += points[i].X / float64(len(group))
			centre.Y += points[i].Y / float64(len(group))
			if usable[2*i] {
				u = append(u, 2*i)
			}
			if usable[2*i+1] {
				v = append(v, 2*i+1)
			}
		}
		b.Centres = append(b.Centres, centre)
		b.columns = append(b.columns, u, v)
	}
	return b
}

// halve splits sensors across the longer side of their bounding box, so many times over.
func halve(points []mesh.Point, sensors []int, times int) [][]int {
	if times == 0 || len(sensors) < 2 {
		return [][]int{sensors}
	}
	places := make([]mesh.Point, len(sensors))
	for k, i := range sensors {
		places[k] = points[i]
	}
	width, height := mesh.BoundsOf(places).Size()
	slices.SortFunc(sensors, func(i, j int) int {
		alongX := cmp.Compare(points[i].X, points[j].X)
		alongY := cmp.Compare(points[i].Y, points[j].Y)
		if width > height {
			return cmp.Or(alongX, alongY)
		}
		return cmp.Or(alongY, alongX)
	})
	half := len(sensors) / 2
	return slices.Concat(halve(points, sensors[:half], times-1), halve(points, sensors[half:], times-1))
}

// Operator returns the groups' W, given the sensors'. A group that has lost a sensor observes nothing.
func (b *Bins) Operator(w *linalg.CSR) *linalg.CSR {
	var entries []linalg.Entry
	for row, group := range b.columns {
		if slices.ContainsFunc(group, func(i int) bool { return w.RowPtr[i] == w.RowPtr[i+1] }) {
			continue
		}
		for _, i := range group {
			columns, weights := w.Row(i)
			for k, column := range columns {
				entries = append(entries,
					linalg.Entry{Row: int32(row), Col: column, Val: weights[k] / float64(len(group))})
			}
		}
	}
	return linalg.NewCSR(len(b.columns), w.Cols, entries)
}

// Average returns the groups' values, and the number of outliers among the sensors'. A value that is missing,
// or far from its group's median, is replaced by the others' mean plus its own usual offset from them.
func (b *Bins) Average(values *mat.Dense) (averages *mat.Dense, outliers int) {
	frames, _ := values.Dims()
	offsets, limits := b.offsets(values)
	averages = mat.NewDense(frames, len(b.columns), nil)
	var shifted []float64
	for j := range frames {
		frame := values.RawRowView(j)
		for g, group := range b.columns {
			shifted = shifted[:0]
			offset, lo, hi := 0.0, math.Inf(1), math.Inf(-1)
			for _, column := range group {
				offset += offsets[column] / float64(len(group))
				if value := frame[column] - offsets[column]; numeric.Finite(value) {
					shifted = append(shifted, value)
					lo = min(lo, value)
					hi = max(hi, value)
				}
			}
			if limit := limits[g]; hi-lo > limit {
				middle, before := median(shifted), len(shifted)
				shifted = slices.DeleteFunc(shifted, func(value float64) bool { return math.Abs(value-middle) > limit })
				outliers += before - len(shifted)
			}
			sum := 0.0
			for _, value := range shifted {
				sum += value
			}
			averages.Set(j, g, offset+sum/float64(len(shifted))) // NaN if there are none
		}
	}
	return averages, outliers
}

// offsets returns how far each value usually lies from its group's median, and for each group the
// distance from that which marks an outlier.
func (b *Bins) offsets(values *mat.Dense) (offsets, limits []float64) {
	const (
		sampled    = 31   // frames
		deviations = 7    // the limit, in robust deviations
		leastShare = 0.25 // and at least, in rms values
	)
	frames, width := values.Dims()
	offsets = make([]float64, width)
	var sizes []float64
	for _, group := range b.columns {
		distances := make([][]float64, len(group))
		for j := 0; j < frames; j += frames/sampled + 1 {
			var present []float64
			for _, column := range group {
				if value := values.At(j, column); numeric.Finite(value) {
					present = append(present, value)
				}
			}
			middle := median(present)
			for k, column := range group {
				if value := values.At(j, column); numeric.Finite(value) {
					distances[k] = append(distances[k], value-middle)
				}
			}
			sizes = append(sizes, middle*middle)
		}
		var scatter []float64
		for k, column := range group {
			offsets[column] = median(distances[k])
			for _, distance := range distances[k] {
				scatter = append(scatter, math.Abs(distance-offsets[column]))
			}
		}
		limits = append(limits, deviations*median(scatter)/numeric.MedianDeviations)
	}
	slices.Sort(sizes)
	rms := math.Sqrt(sizes[3*len(sizes)/4] / 2) // roughly: the upper quartile is the median of the stronger component
	for g := range limits {
		limits[g] = max(limits[g], leastShare*rms)
	}
	return offsets, limits
}

// median sorts the values. That of none is zero.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}
