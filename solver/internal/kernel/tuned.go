package kernel

/*
#cgo CFLAGS: -O3
#include "kernel.h"

static void residual(const routines *k, float *r, const element *e, const ring *g, int count,
		const float *x, const float *history, const terms *t) {
	FLUSHED(k->residual(r, e, g, count, x, history, t));
}
static void sweep(const routines *k, float *x, int rows, const int32_t *index, const float *blocks) {
	FLUSHED(k->sweep(x, rows, index, blocks));
}
static void combine(const routines *k, float *dst, int size, const float *slab, const operands *o) {
	FLUSHED(k->combine(dst, size, slab, o));
}
static void update(const routines *k, float *x, int nodes, const float *slab, operands *o) {
	FLUSHED(k->update(x, nodes, slab, o));
}
*/
import "C"

import (
	"unsafe"

	"rodas/linalg/lu"
	"rodas/solver/fem"
	"rodas/solver/internal/ns"
)

type routines = C.routines

// tuned drives the C kernels over one slab of float32 states.
type tuned struct {
	*Layout
	Kind
	slab           []float32
	elements, body patch
	terms          C.terms
	operands       C.operands
	factors        packed
	bubbles        *bubbles // nil in a linear space
}

func newTuned(layout *Layout, kind Kind) *tuned {
	t := &tuned{
		Layout: layout, Kind: kind, elements: narrow(layout.Space.Elements), body: narrow(layout.bodyElements()),
	}
	t.slab = vectors((layout.Slots + 1) * t.stride()) // the last slot serves Force
	t.terms.advective2, t.terms.inverse = ns.Advective*ns.Advective, ns.Inverse
	if layout.Space.Bubbles != nil {
		t.bubbles = newBubbles(layout.Space, kind.Width)
	}
	return t
}

// patch is some elements as the kernels read them. A plane one has no rings.
type patch struct {
	elements []C.element
	rings    []C.ring
}

func narrow(elements []fem.Element) (p patch) {
	p.elements = make([]C.element, len(elements))
	for i, e := range elements {
		p.elements[i] = C.element{
			node: [3]C.int32_t{C.int32_t(e.Nodes[0]), C.int32_t(e.Nodes[1]), C.int32_t(e.Nodes[2])},
			dx:   [2]C.float{C.float(e.DX[1]), C.float(e.DX[2])},
			dy:   [2]C.float{C.float(e.DY[1]), C.float(e.DY[2])},
			area: C.float(e.Area), per_h2: C.float(0.5 / e.Area),
		}
		if e.Axisymmetric() {
			p.rings = append(p.rings, ringOf(&e))
		}
	}
	fetchAhead(p.elements)
	return p
}

func ringOf(e *fem.Element) C.ring {
	mean := e.MeanRadius()
	g := C.ring{mean: C.float(mean), per_sum: C.float(1 / (3 * mean))}
	for k, radius := range e.Radius {
		g.tested[k] = C.float((radius + 3*mean) / 12)
		g.own[k] = C.float((2*radius + 3*mean) / 60)
		g.shared[k] = C.float(radius / 60)
	}
	return g
}

// fetchAhead tells each element which node to prefetch. The order of elimination scatters a
// neighbourhood's nodes through memory, so the processor cannot foresee them itself.
func fetchAhead(elements []C.element) {
	const lead = 48 // elements
	seen := map[C.int32_t]bool{}
	var queue []C.int32_t
	for i := -lead; i < len(elements); i++ {
		if i+lead < len(elements) {
			for _, n := range elements[i+lead].node {
				if !seen[n] {
					seen[n], queue = true, append(queue, n)
				}
			}
		}
		if i < 0 {
			continue
		}
		elements[i].ahead = elements[i].node[0]
		if len(queue) > 0 {
			elements[i].ahead, queue = queue[0], queue[1:]
		}
	}
}

func pointer(s []float32) *C.float { return (*C.float)(unsafe.SliceData(s)) }

// stride is the distance from one slot to the next.
func (t *tuned) stride() int { return (t.Space.Size()/C.SIZE_MULTIPLE + 1) * C.SIZE_MULTIPLE * t.Width }

func (t *tuned) slot(s Slot) []float32 { return t.slab[int(s)*t.stride():][:t.Space.Size()*t.Width] }

// unknown returns the lanes of one unknown.
func (t *tuned) unknown(state []float32, i int32) []float32 { return state[int(i)*t.Width:][:t.Width] }

func (t *tuned) choose(slots []Slot) *C.operands {
	t.operands.count = C.int32_t(len(slots))
	for k, s := range slots {
		t.operands.offset[k] = C.size_t(int(s) * t.stride())
	}
	return &t.operands
}

func (t *tuned) Set(lane int, dst Slot, state []float64) {
	s := t.slot(dst)
	for i, value := range state {
		s[i*t.Width+lane] = float32(value)
	}
}

func (t *tuned) Blend(dst []float64, lane int, slots []Slot, weights []float64) {
	clear(dst)
	for k, slot := range slots {
		s, w, width := t.slot(slot)[lane:], weights[k], t.Width
		for i := range dst {
			dst[i] += w * float64(s[i*width])
		}
	}
}

func weigh(o *C.operands, weights []PerLane) {
	for k := range weights {
		for lane, w := range weights[k] {
			o.value[k][lane] = C.float(w)
		}
	}
}

func (t *tuned) Combine(dst Slot, slots []Slot, weights []PerLane) {
	o := t.choose(slots)
	weigh(o, weights)
	C.combine(t.simd, pointer(t.slot(dst)), C.int(t.Space.Size()), pointer(t.slab), o)
}

func (t *tuned) Impose(lane int, dst Slot, values []float64) {
	s, width := t.slot(dst)[lane:], t.Width
	for k, i := range t.Fixed {
		s[int(i)*width] = float32(values[k])
	}
}

func (t *tuned) SetTerms(lane int, terms ns.Terms) {
	c, f := &t.terms, terms.Fluid
	if f.Newtonian() {
		f = ns.Rheology{Rest: f.Rest, Limit: f.Rest, Yasuda: 1, Index: 1}
	}
	c.lead[lane], c.unsteady[lane] = C.float(terms.Lead), t.terms.advective2/C.float(terms.Dt*terms.Dt)
	c.limit[lane], c.span[lane] = C.float(f.Limit), C.float(f.Rest-f.Limit)
	c.lambda2[lane], c.half_yasuda[lane] = C.float(f.Lambda*f.Lambda), C.float(f.Yasuda/2)
	c.exponent[lane] = C.float((f.Index - 1) / f.Yasuda)
	c.newtonian = 0
	if c.exponent == [MostLanes]C.float{} {
		c.newtonian = 1
	}
}

func (t *tuned) SetFactors(factors *lu.Factors) { t.factors.pack(factors) }

func (t *tuned) addResidual(r []float32, p patch, x, history Slot) {
	C.residual(t.simd, pointer(r), unsafe.SliceData(p.elements), unsafe.SliceData(p.rings), C.int(len(p.elements)),
		pointer(t.slot(x)), pointer(t.slot(history)), &t.terms)
}

// constrain is [ns.Constraints.Apply] in every lane.
func (t *tuned) constrain(r, x []float32) {
	for _, e := range t.Exits {
		nx := float32(e.NX)
		ny := float32(e.NY)
		u := t.unknown(x, e.U)
		v := t.unknown(x, e.U+1)
		ru, rv := t.unknown(r, e.U), t.unknown(r, e.U+1)
		for lane := range u {
			if backflow := (u[lane]*nx + v[lane]*ny) / 2; backflow < 0 {
				ru[lane] -= backflow * u[lane]
				rv[lane] -= backflow * v[lane]
			}
		}
	}
	for _, i := range t.Fixed {
		clear(t.unknown(r, i))
	}
	for _, s := range t.Slips {
		slope := float32(s.Slope)
		across := t.unknown(r, s.Across)
		along := t.unknown(r, s.Along)
		xAcross, xAlong := t.unknown(x, s.Across), t.unknown(x, s.Along)
		for lane := range along {
			along[lane] -= slope * across[lane]
			across[lane] = xAcross[lane] + slope*xAlong[lane]
		}
	}
}

// solve overwrites r with P⁻¹r.
func (t *tuned) solve(r []float32) {
	index := (*C.int32_t)(unsafe.SliceData(t.factors.index))
	C.sweep(t.simd, pointer(r), C.int(2*len(t.Space.Place)), index, pointer(t.factors.blocks))
}

func (t *tuned) Iterate(x, history Slot, updates []Slot, dots []PerLane) {
	r := t.slot(updates[0])
	t.startResidual(r, 0, t.Space.Size())
	t.addResidual(r, t.elements, x, history)
	t.constrain(r, t.slot(x))
	t.solve(r)
	o := t.choose(updates)
	C.update(t.simd, pointer(t.slot(x)), C.int(len(t.Space.Place)), pointer(t.slab), o)
	for k := range updates {
		for lane := range t.Width {
			dots[k][lane] = float64(o.value[k][lane])
		}
	}
}

func (t *tuned) Force(x, history Slot) (fx, fy PerLane) {
	r := t.slot(Slot(t.Slots))
	for _, n := range t.Body {
		t.startResidual(r, 3*int(n), 3*int(n)+2)
	}
	t.addResidual(r, t.body, x, history)
	for _, n := range t.Body {
		u, v := t.unknown(r, 3*n), t.unknown(r, 3*n+1)
		for lane := range u {
			fx[lane] -= float64(u[lane])
			fy[lane] -= float64(v[lane])
		}
	}
	return fx, fy
}
