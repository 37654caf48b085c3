package flows

import (
	"cmp"
	"context"
	"math"
	"slices"

	"rodas/app/internal/task"
	"rodas/solver/mesh"
)

// Query is a time and a place.
type Query struct {
	Time float64
	mesh.Point
}

// Reading is a flow at a Query. What is not known is NaN, as all is outside the fluid.
type Reading struct{ U, V, Pressure, DeviationU, DeviationV float64 }

// Read evaluates a flow at any times and places, with extras that it has. It tells done how far it has come.
func Read(
	ctx context.Context, f Flow, domain *mesh.Locator, queries []Query, extras Extras, done func(int, int),
) ([]Reading, error) {
	nan := math.NaN()
	readings := slices.Repeat([]Reading{{nan, nan, nan, nan, nan}}, len(queries))
	var inside []located
	var times []float64
	for i, q := range queries {
		if at, found := domain.Locate(q.Point); found {
			inside = append(inside, located{place{at, domain.Stencil(at)}, q.Time, &readings[i]})
			times = append(times, q.Time)
		}
	}
	slices.SortStableFunc(inside, func(a, b located) int { return cmp.Compare(a.time, b.time) })
	slices.Sort(times)
	s, err := newSampler(ctx, f, extras, slices.Compact(times))
	if err != nil {
		return nil, err
	}
	blocks := inBlocks(inside)
	return readings, task.InParallel(ctx, len(blocks),
		func(finished int) { done(finished, len(blocks)) }, func(k int) error {
			blocks[k].read(s)
			return nil
		})
}

// place is where a flow is read.
// The pressure and the deviations are linear within a triangle, and the velocity need not be.
type place struct {
	linear   mesh.Location
	velocity mesh.Stencil
}

// located is a query in the fluid, and where its answer goes.
type located struct {
	place
	time    float64
	reading *Reading
}

// block is queries that are answered together: each of its nodes is evaluated at each of its times.
type block struct {
	queries []located
	times   []float64
	nodeSets
}

// nodeSets are the nodes that some places need: for the velocity, and for what is linear.
type nodeSets struct{ stencils, corners nodeSet }

// add renumbers a place's nodes as the sets'.
func (s *nodeSets) add(at *place) {
	s.stencils.renumber(at.velocity.Nodes)
	s.corners.renumber(at.linear.Nodes[:])
}

// nodeSet numbers nodes in the order in which it meets them.
type nodeSet struct {
	nodes   []int
	numbers map[int32]int32
}

func (s *nodeSet) renumber(nodes []int32) {
	if s.numbers == nil {
		s.numbers = map[int32]int32{}
	}
	for k, n := range nodes {
		number, known := s.numbers[n]
		if !known {
			number = int32(len(s.nodes))
			s.numbers[n] = number
			s.nodes = append(s.nodes, int(n))
		}
		nodes[k] = number
	}
}

// entries returns the places of the nodes' u and v in a velocity field.
func (s *nodeSet) entries() []int {
	entries := make([]int, 0, 2*len(s.nodes))
	for _, n := range s.nodes {
		entries = append(entries, 2*n, 2*n+1)
	}
	return entries
}

// full reports whether the block should take no more times. It ends before most of its values would go unused.
func (b *block) full(nodesPerQuery int) bool {
	const mostTimes, mostValues, mostWaste = 512, 1 << 16, 16
	values, used := len(b.times)*len(b.stencils.nodes), nodesPerQuery*len(b.queries)
	return len(b.times) == mostTimes || values > min(mostValues, mostWaste*used)
}

// inBlocks groups queries that are sorted by time.
func inBlocks(queries []located) (blocks []*block) {
	var b *block
	for i, q := range queries {
		if i == 0 || q.time != queries[i-1].time {
			if b == nil || b.full(len(q.velocity.Nodes)) {
				b = &block{}
				blocks = append(blocks, b)
			}
			b.times = append(b.times, q.time)
		}
		b.add(&q.place)
		b.queries = append(b.queries, q)
	}
	return blocks
}

func (b *block) read(s *sampler) {
	values, j := s.at(b.times, &b.nodeSets), 0
	for _, q := range b.queries {
		if q.time != b.times[j] {
			j++
		}
		r := q.reading
		r.U, r.V = q.velocity.Velocity(values.velocity[j])
		if values.pressure != nil {
			r.Pressure = q.linear.Scalar(values.pressure[j])
		}
		if values.deviation != nil {
			r.DeviationU, r.DeviationV = q.linear.Velocity(values.deviation[j])
			r.DeviationV *= q.linear.Parity() // it has no sign
		}
	}
}
