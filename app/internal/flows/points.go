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
			inside, times = append(inside, located{at, q.Time, &readings[i]}), append(times, q.Time)
		}
	}
	slices.SortStableFunc(inside, func(a, b located) int { return cmp.Compare(a.time, b.time) })
	slices.Sort(times)
	s, err := newSampler(ctx, f, extras, slices.Compact(times))
	if err != nil {
		return nil, err
	}
	blocks := inBlocks(inside)
	return readings, task.InParallel(ctx, len(blocks), func(finished int) { done(finished, len(blocks)) }, func(k int) error {
		blocks[k].read(s)
		return nil
	})
}

// located is a query in the fluid, and where its answer goes.
type located struct {
	mesh.Location
	time    float64
	reading *Reading
}

// block is queries that are answered together: each of its nodes is evaluated at each of its times.
type block struct {
	queries []located
	times   []float64
	nodeSet
}

// nodeSet numbers the nodes that some places need.
type nodeSet struct {
	nodes []int
	place map[int32]int32
}

// add returns a location among the set's nodes.
func (s *nodeSet) add(at mesh.Location) mesh.Location {
	if s.place == nil {
		s.place = map[int32]int32{}
	}
	for corner, n := range at.Nodes {
		if _, known := s.place[n]; !known {
			s.place[n], s.nodes = int32(len(s.nodes)), append(s.nodes, int(n))
		}
		at.Nodes[corner] = s.place[n]
	}
	return at
}

// inBlocks groups queries that are sorted by time. A block ends before most of its values would go unused.
func inBlocks(queries []located) (blocks []*block) {
	const mostTimes, mostValues, mostWaste = 512, 1 << 16, 16
	var b *block
	for i, q := range queries {
		if i == 0 || q.time != queries[i-1].time {
			if b == nil || len(b.times) == mostTimes || len(b.times)*len(b.nodes) > min(mostValues, mostWaste*3*len(b.queries)) {
				b = &block{}
				blocks = append(blocks, b)
			}
			b.times = append(b.times, q.time)
		}
		q.Location = b.add(q.Location)
		b.queries = append(b.queries, q)
	}
	return blocks
}

func (b *block) read(s *sampler) {
	values, j := s.at(b.times, b.nodes), 0
	for _, q := range b.queries {
		if q.time != b.times[j] {
			j++
		}
		r := q.reading
		r.U, r.V = q.Velocity(values.velocity[j])
		if values.pressure != nil {
			r.Pressure = q.Scalar(values.pressure[j])
		}
		if values.deviation != nil {
			r.DeviationU, r.DeviationV = q.Velocity(values.deviation[j])
			r.DeviationV *= q.Parity() // it has no sign
		}
	}
}
