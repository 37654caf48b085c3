package ns

import (
	"math"
	"slices"

	"rodas/linalg"
	"rodas/linalg/lu"
	"rodas/solver/fem"
	"rodas/solver/internal/bubble"
	"rodas/solver/mesh"
)

// Space numbers a mesh's unknowns for factorisation: nodes by nested dissection,
// a node's three unknowns together. Lengths are in units of a reference length.
type Space struct {
	Place    []int32 // of each of the mesh's nodes
	Elements []fem.Element
	Bubbles  *bubble.Recovery // nil unless the mesh is quadratic
	pattern  *linalg.CSR      // which nodes share an element
}

// NewSpace numbers m and divides its lengths by length.
func NewSpace(m *mesh.Mesh, length float64) (*Space, error) {
	place, err := lu.Order(neighbours(len(m.Nodes), m.Triangles))
	if err != nil {
		return nil, err
	}
	scaled := &mesh.Mesh{Nodes: make([]mesh.Point, len(m.Nodes)), Axisymmetric: m.Axisymmetric, Quadratic: m.Quadratic}
	for n, p := range m.Nodes {
		scaled.Nodes[place[n]] = mesh.Point{X: p.X / length, Y: p.Y / length}
	}
	for _, t := range m.Triangles {
		scaled.Triangles = append(scaled.Triangles, [3]int32{place[t[0]], place[t[1]], place[t[2]]})
	}
	// Elements that follow their nodes find those in the cache.
	slices.SortStableFunc(scaled.Triangles, func(a, b [3]int32) int { return int(slices.Min(a[:]) - slices.Min(b[:])) })
	return &Space{place, fem.Elements(scaled), RecoveryOf(scaled), neighbours(len(m.Nodes), scaled.Triangles)}, nil
}

func neighbours(nodes int, triangles [][3]int32) *linalg.CSR {
	entries := make([]linalg.Entry, 0, 9*len(triangles))
	for _, t := range triangles {
		for _, i := range t {
			for _, j := range t {
				entries = append(entries, linalg.Entry{Row: i, Col: j})
			}
		}
	}
	return linalg.NewCSR(nodes, nodes, entries)
}

// Size returns the length of a state.
func (s *Space) Size() int { return 3 * len(s.Place) }

// Unknown returns where component c (u, v or p) of a mesh node stands in a state.
func (s *Space) Unknown(node int32, c int) int32 { return 3*s.Place[node] + int32(c) }

// LastPressure returns the unknown that is held in a closed domain, whose pressure has no level of its own.
// It is the last to be eliminated, where the pivot would be zero.
func LastPressure(s *Space) int32 { return int32(s.Size() - 1) }

// MeanPressure returns that of a state, by area.
func MeanPressure(s *Space, state []float64) float64 {
	var integral, area float64
	for i := range s.Elements {
		e := &s.Elements[i]
		local := Gather(e, state)
		integral, area = integral+e.Area*local.mean(2), area+e.Area
	}
	return integral / area
}

// VelocityNorm returns the rms of a state's velocity components.
func VelocityNorm(state []float64) float64 {
	sum := 0.0
	for i := 0; i < len(state); i += 3 {
		sum += state[i]*state[i] + state[i+1]*state[i+1]
	}
	return math.Sqrt(1.5 * sum / float64(len(state)))
}
