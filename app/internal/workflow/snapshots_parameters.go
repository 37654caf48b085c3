package workflow

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate"

	"rodas/app/internal/flows"
	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// The field data of an export, beside the parameters, that let it be imported unchanged.
const (
	periodNumber = "rodas_period"
	regimeNumber = "rodas_regime" // a place in numberedRegimes
	cyclesNumber = "rodas_cycles"
	framesNumber = "rodas_frames"
	dragNumber   = "rodas_drag"
	liftNumber   = "rodas_lift"
)

var numberedRegimes = []flow.Regime{flow.Unsettled, flow.Steady, flow.Periodic, oscillating}

func parameterNumbers(p *flow.Parameters) map[string]*float64 {
	f := &p.Fluid
	return map[string]*float64{"rodas_inflow_speed": &p.Speed, "rodas_density": &f.Density, "rodas_viscosity": &f.Viscosity,
		"rodas_viscosity_inf": &f.ViscosityInf, "rodas_lambda": &f.Lambda, "rodas_yasuda": &f.Yasuda, "rodas_index": &f.Index}
}

// exportedNumbers describes a flow in one frame of its export. Only a run's own frames have its regime and its forces.
func exportedNumbers(f flows.Flow, ownFrames bool, frame int) map[string]float64 {
	numbers, p := map[string]float64{}, f.Parameters()
	for name, x := range parameterNumbers(&p) {
		numbers[name] = *x
	}
	run, isRun := f.(*flows.Run)
	if !isRun {
		return numbers
	}
	r := run.Run
	if numbers[periodNumber] = r.Period; ownFrames {
		numbers[regimeNumber], numbers[cyclesNumber] = float64(slices.Index(numberedRegimes, r.Regime)), float64(r.Cycles)
		if numbers[framesNumber] = float64(len(r.Times)); r.Drag != nil {
			numbers[dragNumber], numbers[liftNumber] = r.Drag[frame], r.Lift[frame]
		}
	}
	return numbers
}

// exportedParameters returns those that our export wrote, if it did.
func exportedParameters(numbers map[string]float64) (p flow.Parameters, ok bool) {
	for name, x := range parameterNumbers(&p) {
		if *x, ok = numbers[name]; !ok || !(*x >= 0) || math.IsInf(*x, 0) {
			return p, false
		}
	}
	return p, p.Speed > 0 && p.Fluid.Density > 0 && p.Fluid.Viscosity > 0
}

// parameters settles a run's: from the options, else from the file, else from the
// speed measured at the inlet. It says which.
func (r *resultReader) parameters(first resultFrame, measured float64) (p flow.Parameters, from string, err error) {
	o, length := r.options, r.Reference.Length
	written, exported := exportedParameters(first.numbers)
	p, from = r.Parameters(o.Reynolds, cmp.Or(o.Index, written.Fluid.Index)), "options"
	switch {
	case p.Fluid.Index == 0:
		return p, from, errors.New("the case's fluid is not Newtonian, so the run's power-law index is needed (--index)")
	case o.Index != 0 && o.Index != p.Fluid.Index:
		return p, from, errors.New("the case's fluid is Newtonian, and takes no power-law index")
	case o.Reynolds > 0:
	case o.Speed > 0:
		p.Speed = o.Speed
	case exported:
		if written.Fluid.Index = cmp.Or(o.Index, written.Fluid.Index); written.Fluid != p.Fluid {
			r.warn("The run was simulated in another fluid than the case's, and keeps its own.")
		}
		p, from = written, "file"
	case measured > 0:
		p.Speed, from = measured, "inlet"
		r.warn("The inflow speed was measured at the inlet as %.5g m/s, which is Re %.5g. If you know it, give it (--reynolds or --speed).", p.Speed, p.Reynolds(length))
	default:
		return p, from, errors.New("nothing flows in at the inlet, so the run's Reynolds number or inflow speed is needed (--reynolds or --speed)")
	}
	if math.Abs(measured/p.Speed-1) > 0.1 {
		r.warn("Re %.5g means an inflow of %.4g m/s in this case, but the files have %.4g m/s at the inlet. Check the fluid and the units.", p.Reynolds(length), p.Speed, measured)
	}
	return p, from, nil
}

// inletSpeed returns the mean velocity into the domain. It is the flux of the linear interpolant:
// between the source's own nodes on a straight inlet, and elsewhere between the project's.
func (r *resultReader) inletSpeed(u, v []float64) float64 {
	var flux, length float64
	var ends []mesh.Point
	for _, e := range r.inlet {
		a, b := r.Nodes[e[0]], r.Nodes[e[1]]
		for _, n := range e {
			flux += (r.transfer.places[n].Scalar(v)*(b.X-a.X) - r.transfer.places[n].Scalar(u)*(b.Y-a.Y)) / 2
		}
		length, ends = length+apart(a, b), append(ends, a, b)
	}
	if ends == nil {
		return 0
	}
	along := func(p mesh.Point) float64 { return p.X*(ends[1].X-ends[0].X) + p.Y*(ends[1].Y-ends[0].Y) }
	order := func(p, q mesh.Point) int { return cmp.Compare(along(p), along(q)) }
	a, b := slices.MinFunc(ends, order), slices.MaxFunc(ends, order)
	inflow := map[float64]float64{} // by the share of the way from a to b
	for n, p := range r.transfer.source.Nodes {
		if share, distance := footOn(a, b, p); distance < 1e-5*length {
			inflow[share] = (v[n]*(b.X-a.X) - u[n]*(b.Y-a.Y)) / length
		}
	}
	shares := slices.CompactFunc(slices.Sorted(maps.Keys(inflow)), func(x, y float64) bool { return math.Abs(x-y) < 1e-6 })
	if n := len(shares); n < 3 || shares[n-1]-shares[0] < 0.999 || math.Abs(apart(a, b)/length-1) > 1e-6 {
		return flux / length
	}
	speeds := make([]float64, len(shares))
	for i, share := range shares {
		speeds[i] = inflow[share]
	}
	return integrate.Trapezoidal(shares, speeds)
}

// outlineOf returns the edges of some boundaries, each with the fluid on its left.
func (d *Domain) outlineOf(names []string) [][2]int32 {
	named := map[[2]int32]bool{}
	for _, b := range d.Boundaries {
		for i := 0; slices.Contains(names, b.Name) && i < len(b.Edges); i++ {
			e := b.Edges[i]
			named[e], named[[2]int32{e[1], e[0]}] = true, true
		}
	}
	return slices.DeleteFunc(d.Outline(), func(e [2]int32) bool { return !named[e] })
}

// checkObstacle warns of fluid that moves where the project has the obstacle's wall.
func (r *resultReader) checkObstacle(velocity []float32, speed float64) {
	edges, sum := r.outlineOf(r.Case.Boundaries.Obstacle), 0.0
	for _, e := range edges {
		sum += math.Hypot(float64(velocity[2*e[0]]), float64(velocity[2*e[0]+1]))
	}
	if share := sum / float64(len(edges)) / speed; share > 0.3 {
		r.warn("On the obstacle the fluid moves at %.0f %% of the inflow speed. The run may have another geometry, or cells too coarse at the wall.", 100*share)
	}
}
