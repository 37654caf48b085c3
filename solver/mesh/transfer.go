package mesh

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate"
)

// Transfer interpolates fields linearly from the nodes of one mesh to those of another.
type Transfer struct {
	// Places are those of the target's nodes in the source. Only their nodes and weights are set.
	Places []Location
	// Exact says that every node of the target is one of the source's, so that values are copied.
	Exact bool

	source, target *Mesh
}

// CoverError says that the source of a transfer does not cover its target.
type CoverError struct {
	Outside []Point // the target's nodes that it misses; nil if the meshes are not even alike in size
}

func (e *CoverError) Error() string {
	if e.Outside == nil {
		return "the meshes differ in size"
	}
	return fmt.Sprintf("%d nodes lie outside the source mesh", len(e.Outside))
}

// NewTransfer finds the target's nodes in the source, whose triangles may have either orientation or no area.
// A node just beyond a curved boundary takes the nearest point of it. The error is a *CoverError.
func NewTransfer(source, target *Mesh) (*Transfer, error) {
	solid := &Mesh{Nodes: source.Nodes}
	for i, triangle := range source.Triangles {
		if source.TriangleArea(i) != 0 {
			solid.Triangles = append(solid.Triangles, triangle)
		}
	}
	bounds := target.Bounds()
	if len(solid.Triangles) == 0 || !alikeInSize(source.Bounds(), bounds) {
		return nil, &CoverError{}
	}
	rounding := 2e-7 * max(-bounds.Min.X, -bounds.Min.Y, bounds.Max.X, bounds.Max.Y) // of single precision
	reach := 0.02 * min(bounds.Size())
	locator := NewLocator(solid)

	t := &Transfer{Exact: true, source: solid, target: target}
	var outside []Point
	for _, p := range target.Nodes {
		place, found := locator.Locate(p)
		if !found {
			place, found = locator.nearestOnEdge(p, reach)
		}
		if !found {
			outside = append(outside, p)
			continue
		}
		coincides := func(n int32) bool { return separation(solid.Nodes[n], p) <= rounding }
		if k := slices.IndexFunc(place.Nodes[:], coincides); k >= 0 {
			n := place.Nodes[k]
			place = Location{Nodes: [3]int32{n, n, n}, Weights: [3]float64{1}}
		} else {
			t.Exact = false
		}
		t.Places = append(t.Places, place)
	}
	if outside != nil {
		return nil, &CoverError{Outside: outside}
	}
	return t, nil
}

// alikeInSize is false of boxes that differ as they would in different units of length.
func alikeInSize(source, target Box) bool {
	sourceWidth, sourceHeight := source.Size()
	width, height := target.Size()
	least := min(sourceWidth/width, sourceHeight/height)
	most := max(sourceWidth/width, sourceHeight/height)
	return least > 0.2 && least < 9 && most < 1e4
}

// nearestOnEdge finds the point of the mesh nearest to p. That must be within reach,
// and within a quarter of its edge's length, as the arc over a chord is.
func (l *Locator) nearestOnEdge(p Point, reach float64) (place Location, found bool) {
	around := Box{Min: Point{p.X - reach, p.Y - reach}, Max: Point{p.X + reach, p.Y + reach}}
	for _, i := range l.Near(around) {
		triangle := l.mesh.Triangles[i]
		for k, from := range triangle {
			to := triangle[(k+1)%3]
			a, b := l.mesh.Nodes[from], l.mesh.Nodes[to]
			share, distance := projectOnSegment(a, b, p)
			if distance < reach && distance < separation(a, b)/4 {
				place = Location{Nodes: [3]int32{from, to, to}, Weights: [3]float64{1 - share, share}}
				found, reach = true, distance
			}
		}
	}
	return place, found
}

func separation(a, b Point) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

// projectOnSegment returns the share of the way from a to b that is nearest to p, and how far from p that is.
func projectOnSegment(a, b, p Point) (share, distance float64) {
	dx, dy := b.X-a.X, b.Y-a.Y
	share = ((p.X-a.X)*dx + (p.Y-a.Y)*dy) / (dx*dx + dy*dy)
	share = min(max(share, 0), 1)
	return share, separation(p, Point{a.X + share*dx, a.Y + share*dy})
}

// MeanInflow returns the mean velocity inwards across some edges of the target, which have the fluid on their left.
// The components are at the source's nodes. It is the flux of the linear interpolant: between the source's own
// nodes if the edges make one straight line in a plane flow, and otherwise between the target's.
func (t *Transfer) MeanInflow(edges [][2]int32, u, v []float64) float64 {
	if len(edges) == 0 {
		return 0
	}
	var flux, area, length float64
	var ends []Point
	for _, edge := range edges {
		a, b := t.target.Nodes[edge[0]], t.target.Nodes[edge[1]]
		for _, n := range edge {
			place, weight := t.Places[n], 0.5
			if t.target.Axisymmetric {
				weight = (a.Y + b.Y + t.target.Nodes[n].Y) / 6
			}
			flux += weight * (place.Scalar(v)*(b.X-a.X) - place.Scalar(u)*(b.Y-a.Y))
			area += weight * separation(a, b)
		}
		length += separation(a, b)
		ends = append(ends, a, b)
	}
	if mean, ok := t.straightInflow(ends, length, u, v); ok && !t.target.Axisymmetric {
		return mean
	}
	return flux / area
}

// straightInflow integrates over the source's nodes on a line, given by its edges' ends and their total length.
// It fails if the line is not straight, or if those nodes do not span it.
func (t *Transfer) straightInflow(ends []Point, length float64, u, v []float64) (mean float64, ok bool) {
	along := func(p Point) float64 { return p.X*(ends[1].X-ends[0].X) + p.Y*(ends[1].Y-ends[0].Y) }
	order := func(p, q Point) int { return cmp.Compare(along(p), along(q)) }
	a, b := slices.MinFunc(ends, order), slices.MaxFunc(ends, order)
	if math.Abs(separation(a, b)/length-1) > 1e-6 {
		return 0, false
	}
	inflow := map[float64]float64{} // by the share of the way from a to b
	for n, p := range t.source.Nodes {
		if share, distance := projectOnSegment(a, b, p); distance < 1e-5*length {
			inflow[share] = (v[n]*(b.X-a.X) - u[n]*(b.Y-a.Y)) / length
		}
	}
	shares := slices.Sorted(maps.Keys(inflow))
	shares = slices.CompactFunc(shares, func(x, y float64) bool { return math.Abs(x-y) < 1e-6 })
	if n := len(shares); n < 3 || shares[n-1]-shares[0] < 0.999 {
		return 0, false
	}
	speeds := make([]float64, len(shares))
	for i, share := range shares {
		speeds[i] = inflow[share]
	}
	return integrate.Trapezoidal(shares, speeds), true
}
