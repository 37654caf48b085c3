package casefile

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A design is points of the unit cube, a row each. The draws use only PCG's raw output, since the methods of rand.Rand
// may change between Go releases. Conversions round each product, which forbids a fused multiply-add. So a design is
// the same on every machine.

func uniform(source *rand.PCG) float64 { return float64(source.Uint64()>>11) / (1 << 53) }

// stratified draws once in each of n equal parts of the unit interval.
func stratified(source *rand.PCG, n int) (draws []float64) {
	for k := range n {
		draws = append(draws, (float64(k)+uniform(source))/float64(n))
	}
	return draws
}

// shuffle is Fisher and Yates's.
func shuffle(source *rand.PCG, values []float64) {
	for i := len(values) - 1; i > 0; i-- {
		j := source.Uint64() % uint64(i+1)
		values[i], values[j] = values[j], values[i]
	}
}

// latinHypercube returns n points, by rising first coordinate.
func latinHypercube(source *rand.PCG, n, dimensions int) [][]float64 {
	columns := make([][]float64, dimensions)
	for d := range columns {
		columns[d] = stratified(source, n)
	}
	for _, column := range columns[1:] {
		shuffle(source, column)
	}
	points := make([][]float64, n)
	for i := range points {
		for _, column := range columns {
			points[i] = append(points[i], column[i])
		}
	}
	return points
}

func squaredDistance(a, b []float64) (sum float64) {
	for d := range a {
		sum += float64((a[d] - b[d]) * (a[d] - b[d]))
	}
	return sum
}

// spread evens a Latin hypercube out. It swaps one coordinate of two points whenever that lowers
// Σ distance⁻⁴ over all pairs (Morris and Mitchell, 1995).
func spread(source *rand.PCG, points [][]float64) {
	const triesAPoint, mostDistances = 30, 1_000_000
	n := len(points)
	if n < 3 || len(points[0]) < 2 {
		return
	}
	crowding := func(i, j int) (sum float64) {
		for k, other := range points {
			if k != i && k != j {
				a := squaredDistance(points[i], other)
				b := squaredDistance(points[j], other)
				sum += 1/float64(a*a) + 1/float64(b*b)
			}
		}
		return sum
	}
	pick := func(count int) int { return int(source.Uint64() % uint64(count)) }
	for range min(triesAPoint*n, mostDistances/n) {
		i, j, d := pick(n), pick(n), 1+pick(len(points[0])-1)
		before := crowding(i, j)
		points[i][d], points[j][d] = points[j][d], points[i][d]
		if !(crowding(i, j) < before) {
			points[i][d], points[j][d] = points[j][d], points[i][d]
		}
	}
}

// widestGap returns the point, among some drawn ones, that lies furthest from the others and from their images in the
// cube's faces (Mitchell's best candidate).
func widestGap(source *rand.PCG, points [][]float64, dimensions int) (best []float64) {
	const mostCandidates, mostDistances = 200, 10_000
	widest, candidate := -1.0, make([]float64, dimensions)
	for range max(min(mostCandidates, mostDistances/(len(points)+1)), 4) {
		gap := math.Inf(1)
		for d := range candidate {
			candidate[d] = uniform(source)
			// in more dimensions, most of the cube is near a face
			toImage := 2 * float64(dimensions) * min(candidate[d], 1-candidate[d])
			gap = min(gap, toImage*toImage)
		}
		for k := 0; k < len(points) && gap > widest; k++ {
			gap = min(gap, squaredDistance(candidate, points[k]))
		}
		if gap > widest {
			widest, best = gap, slices.Clone(candidate)
		}
	}
	return best
}
