package kernel

/*
#include "kernel.h"

static void forecast(const routines *k, float *dst, int nodes, const float *slab,
	const operands *value, const operands *rate) {
	FLUSHED(k->forecast(dst, nodes, slab, value, rate));
}
static void correct(const routines *k, float *r, float *pool, const element *e, const element_edges *edges,
		const bubble_part *list, int count, const float *x, const terms *t) {
	FLUSHED(k->correct(r, pool, e, edges, list, count, x, t));
}
*/
import "C"

import (
	"unsafe"

	"rodas/solver/internal/bubble"
	"rodas/solver/internal/ns"
)

// forecastValues is how many a node of a forecast has, and an edge's bubbles: u, v and their rates.
const forecastValues = 4

// bubbles is what the tuned kernels need to correct a quadratic space.
type bubbles struct {
	edges          []C.element_edges
	parts          []C.bubble_part // in the order in which the elements ask for them
	forecast, pool []float32
	correction     []float32
	rate           C.operands
}

func newBubbles(space *ns.Space, width int) *bubbles {
	recovery := space.Bubbles
	b := &bubbles{edges: make([]C.element_edges, len(recovery.Edges))}
	pool := newPool(recovery)
	for first := 0; first < len(b.edges); first += C.ELEMENT_BATCH {
		batch := recovery.Edges[first:min(first+C.ELEMENT_BATCH, len(b.edges))]
		before := len(b.parts)
		for i, edges := range batch {
			own := &b.edges[first+i]
			for k, edge := range edges {
				place, isNew := pool.take(edge)
				if isNew {
					nodes, weights := recovery.Heights.Row(int(edge))
					b.addParts(place, nodes, weights)
				}
				xx, xy, yy := ns.BubbleCurvature(&space.Elements[first+i], k)
				own.place[k], own.xx[k], own.xy[k], own.yy[k] = place, C.float(xx), C.float(xy), C.float(yy)
			}
		}
		b.edges[first].parts = C.int32_t(len(b.parts) - before)
		pool.release(batch)
	}
	b.forecast, b.pool = vectors(forecastValues*len(space.Place)*width), vectors(int(pool.size)*width)
	b.correction = vectors(space.Size() * width)
	return b
}

// addParts lists an edge's terms. Unused ones have no weight, and an edge with none at all still clears its place.
func (b *bubbles) addParts(place C.int32_t, nodes []int32, weights []float64) {
	for first := 0; first == 0 || first < len(nodes); first += C.PART_TERMS {
		part := C.bubble_part{place: place, adds: C.int32_t(first)}
		for k := range min(C.PART_TERMS, len(nodes)-first) {
			part.at[k], part.weight[k] = C.int32_t(forecastValues*nodes[first+k]), C.float(weights[first+k])
		}
		b.parts = append(b.parts, part)
	}
}

// pool gives each edge a place for as long as elements need it, so that the heights stay in the cache.
type pool struct {
	users  []int // the elements that have yet to use each edge
	places []C.int32_t
	free   []C.int32_t
	size   C.int32_t
}

func newPool(recovery *bubble.Recovery) *pool {
	p := &pool{users: make([]int, recovery.Heights.Rows)}
	for _, edges := range recovery.Edges {
		for _, edge := range edges {
			p.users[edge]++
		}
	}
	return p
}

// take returns an edge's place. Edges must first be asked for in the order of their numbers.
func (p *pool) take(edge int32) (place C.int32_t, isNew bool) {
	if int(edge) < len(p.places) {
		return p.places[edge], false
	}
	if len(p.free) == 0 {
		p.free = append(p.free, p.size)
		p.size = p.size + forecastValues
	}
	last := len(p.free) - 1
	p.places = append(p.places, p.free[last])
	p.free = p.free[:last]
	return p.places[edge], true
}

// release tells the pool that some elements are done with their edges.
func (p *pool) release(elements [][3]int32) {
	for _, edges := range elements {
		for _, edge := range edges {
			p.users[edge]--
			if p.users[edge] == 0 {
				p.free = append(p.free, p.places[edge])
			}
		}
	}
}

func (t *tuned) SetCorrection(slots []Slot, velocity, rate []PerLane) {
	b, o := t.bubbles, t.choose(slots)
	weigh(o, velocity)
	weigh(&b.rate, rate)
	C.forecast(t.simd, pointer(b.forecast), C.int(len(t.Space.Place)), pointer(t.slab), o, &b.rate)
	clear(b.correction)
	elements := t.elements.elements
	C.correct(t.simd, pointer(b.correction), pointer(b.pool), unsafe.SliceData(elements), unsafe.SliceData(b.edges),
		unsafe.SliceData(b.parts), C.int(len(elements)), pointer(b.forecast), &t.terms)
}

// startResidual sets the unknowns from first to end of a residual to what they hold before any element is added.
func (t *tuned) startResidual(r []float32, first, end int) {
	r = r[first*t.Width : end*t.Width]
	if t.bubbles == nil {
		clear(r)
		return
	}
	copy(r, t.bubbles.correction[first*t.Width:])
}
