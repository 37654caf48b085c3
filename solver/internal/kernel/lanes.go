// Package kernel does the arithmetic of several runs at once, one in each lane.
//
// The plain Go kernel works in float64 and is the reference. The tuned kernels
// put the lanes side by side in SIMD registers and work in float32, whose rounding
// moves the velocity by some 1e-7 a step. They are one C source, simd.h, compiled
// for each instruction set, which is what covers arm64 as well as x86.
package kernel

import (
	"fmt"
	"slices"
	"strings"

	"rodas/linalg/lu"
	"rodas/solver/fem"
	"rodas/solver/internal/ns"
)

// MostLanes is the width of the widest kernel.
const MostLanes = 16

// Plain is the name of the reference kernel.
const Plain = "go"

// Slot numbers a vector that holds one state for each lane.
type Slot int32

// PerLane is one number for each lane.
type PerLane [MostLanes]float64

// Every returns the same number in all lanes.
func Every(value float64) (p PerLane) {
	for l := range p {
		p[l] = value
	}
	return p
}

// Layout is the discrete problem that all lanes share.
type Layout struct {
	Space *ns.Space
	ns.Constraints
	Body  []int32 // the nodes whose reaction is the force
	Slots int
}

// bodyElements returns the elements that touch the body.
func (l *Layout) bodyElements() []fem.Element {
	on := make([]bool, len(l.Space.Place))
	for _, n := range l.Body {
		on[n] = true
	}
	return slices.DeleteFunc(slices.Clone(l.Space.Elements), func(e fem.Element) bool {
		return !on[e.Nodes[0]] && !on[e.Nodes[1]] && !on[e.Nodes[2]]
	})
}

// Lanes is a kernel with its memory. Lanes never mix, so a NaN stays in its own.
type Lanes interface {
	// Set overwrites one lane of a slot.
	Set(lane int, dst Slot, state []float64)
	// Blend sets dst to a weighted sum of slots in one lane.
	Blend(dst []float64, lane int, slots []Slot, weights []float64)
	// Combine sets dst, which may be among the slots, to their weighted sum.
	Combine(dst Slot, slots []Slot, weights []PerLane)
	// Impose gives the fixed unknowns their values in one lane.
	Impose(lane int, dst Slot, values []float64)
	// SetTerms sets the coefficients of one lane's equations.
	SetTerms(lane int, terms ns.Terms)
	// SetFactors sets the factorisation of P.
	SetFactors(factors *lu.Factors)
	// SetCorrection finds the bubbles' share of a quadratic space's residual, which then stays as it is.
	// The velocity and its time derivative are two weighted sums of the same slots.
	SetCorrection(slots []Slot, velocity, rate []PerLane)
	// Iterate sets updates[0] to P⁻¹r(x) and subtracts it from x. It sets dots[i]
	// to the product of updates[0] with updates[i], over velocities only.
	Iterate(x, history Slot, updates []Slot, dots []PerLane)
	// Force returns the force of the fluid on the body.
	Force(x, history Slot) (fx, fy PerLane)
}

// Kind is a kernel that this processor can run.
type Kind struct {
	Name     string
	Width    int
	simd     *routines
	narrower *Kind // the same arithmetic on less memory
}

// For returns the narrowest form of the kernel that has so many lanes, or else its widest.
func (k Kind) For(lanes int) Kind {
	for k.narrower != nil && k.narrower.Width >= lanes {
		k = *k.narrower
	}
	return k
}

// New makes the memory for a number of lanes, at most the kind's width.
func (k Kind) New(layout *Layout, lanes int) Lanes {
	if k.simd == nil {
		return newPlain(layout, lanes)
	}
	return newTuned(layout, k)
}

// Kinds returns the kernels that this processor can run, the fastest first and Plain last.
func Kinds() []Kind {
	return append(supported(), Kind{Name: Plain, Width: MostLanes})
}

// Find returns the kernel of that name, or the fastest for an empty name.
func Find(name string) (Kind, error) {
	var names []string
	for _, k := range Kinds() {
		if k.Name == name || name == "" {
			return k, nil
		}
		names = append(names, k.Name)
	}
	return Kind{}, fmt.Errorf("this processor has no kernel %q; it has %s", name, strings.Join(names, ", "))
}
