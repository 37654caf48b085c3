package casefile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"rodas/solver/flow"
	"rodas/solver/mesh"
)

const (
	maxRuns    = 10_000
	maxFrames  = 10_000 // in a cycle
	maxCycles  = 1_000
	maxSensors = 1_000_000
	maxFaults  = 10 // shown at once
)

// Validate returns the faults of a case, each an *Error, joined.
func (c *Case) Validate() error { return c.check().join() }

// faults collects what is wrong with a case.
type faults []*Error

func (f *faults) add(key, format string, args ...any) {
	*f = append(*f, &Error{Key: key, Cause: fmt.Sprintf(format, args...)})
}

func (f faults) join() error {
	var errs []error
	for _, e := range f[:min(len(f), maxFaults)] {
		errs = append(errs, e)
	}
	return errors.Join(errs...)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (f *faults) positive(key string, values ...float64) {
	for _, x := range values {
		if x <= 0 || !finite(x) {
			f.add(key, "must be a finite number above zero, not %g", x)
			return
		}
	}
}

func (f *faults) between(key string, n, low, high int) {
	if n < low || n > high {
		f.add(key, "must be from %d to %d, not %d", low, high, n)
	}
}

func (f *faults) positiveRange(key string, r Range) {
	f.positive(key, r.Min, r.Max)
	f.ordered(key, r)
}

func (f *faults) ordered(key string, r Range) {
	if r.Min > r.Max {
		f.add(key, "must give the smaller number first, not [%g, %g]", r.Min, r.Max)
	}
}

func (f *faults) oneOf(key, got string, choices ...string) {
	if slices.Contains(choices, got) {
		return
	}
	f.add(key, `must be "%s", not %.40q%s`, strings.Join(choices, `" or "`), got, didYouMean(got, choices))
}

func (c *Case) check() faults {
	var f faults
	if c.Geometry.Given() {
		f = c.Geometry.check()
	}
	c.checkFluid(&f)
	f.positive("reference.length", c.Reference.Length)
	c.checkBoundaries(&f)
	c.checkConditions(&f)
	c.checkNamed(&f)
	c.checkRuns(&f)
	if k := c.Sampling.PerCycle; !(k > 0 && k <= maxFrames) {
		f.add("sampling.per_cycle", "must be above 0 and at most %d, not %g", maxFrames, k)
	}
	f.between("sampling.cycles", c.Sampling.Cycles, 1, maxCycles)
	c.checkSensors(&f)
	c.checkSolver(&f)
	f.oneOf("basis.inner_product", string(c.Basis.InnerProduct), string(Euclidean), string(Mass))
	return f
}

func (c *Case) checkFluid(f *faults) {
	fluid, t := c.Fluid, c.Training
	f.oneOf("fluid.model", string(fluid.Model), string(Newtonian), string(CarreauYasuda))
	spans := map[string]Range{}
	for _, s := range fluid.slots(&flow.Fluid{}) {
		if s.number.Parameter != "" && c.named(s.number.Parameter) == nil {
			return // checkNamed says so
		}
		spans[s.name] = c.span(s.number)
	}
	positive := func(name string) { f.positive("fluid."+name, spans[name].Min, spans[name].Max) }
	positive("density")
	positive("viscosity")
	hasRange := t.IndexRange != Range{}
	switch fluid.Model {
	case Newtonian:
		unused := func(key string, set bool) {
			if set {
				f.add(key, "has no meaning for a Newtonian fluid: remove it, or set fluid.model to %q", CarreauYasuda)
			}
		}
		unused("fluid.viscosity_inf", spans["viscosity_inf"] != Range{})
		unused("fluid.lambda", spans["lambda"] != Range{})
		unused("fluid.yasuda", spans["yasuda"] != Range{})
		unused("training.index", len(t.Index) > 0)
		unused("training.index_range", hasRange)
		unused("test.index", len(c.Test.Index) > 0)
	case CarreauYasuda:
		for _, inf := range slices.Compact([]float64{spans["viscosity_inf"].Min, spans["viscosity_inf"].Max}) {
			if rest := spans["viscosity"].Min; !(inf >= 0 && inf <= rest) {
				f.add("fluid.viscosity_inf", "must be from 0 to the viscosity at rest, %g, not %g", rest, inf)
			}
		}
		positive("lambda")
		positive("yasuda")
		f.positive("training.index", t.Index...)
		f.positive("test.index", c.Test.Index...)
		switch {
		case hasRange && len(t.Index) > 0:
			f.add("training.index_range", "cannot stand beside training.index: keep one")
		case hasRange:
			f.positiveRange("training.index_range", t.IndexRange)
		case len(t.Index) == 0:
			f.add("training.index",
				"is missing: give the power-law index as index = [values] or index_range = [from, to]")
		}
	}
}

func (c *Case) checkBoundaries(f *faults) {
	roles := map[string]string{}
	role := func(key string, names []string) {
		for _, name := range names {
			if name == "" {
				f.add(key, "holds an empty name; write [] for no group")
			} else if other, taken := roles[name]; taken {
				f.add(key, "names the group %.40q, which already stands in %s", name, other)
			}
			roles[name] = key
		}
	}
	for _, r := range c.Boundaries.Roles() {
		role("boundaries."+r.Name, *r.Groups)
	}
	if len(c.Boundaries.Inlet) > 0 && len(c.Boundaries.Outlet) == 0 {
		f.add("boundaries.outlet", "must name at least one group of the mesh, since what flows in must leave")
	}
	if len(c.Boundaries.Axis) > 0 && !c.Axisymmetric() {
		f.add("boundaries.axis", "needs axisymmetric = true, at the top of the file")
	}
	f.oneOf("boundaries.inflow", string(c.Boundaries.Inflow), string(Parabolic), string(Uniform))
	f.oneOf("boundaries.wall_type", string(c.Boundaries.WallType), string(NoSlip), string(Slip))

}

func (c *Case) checkRuns(f *faults) {
	t := c.Training
	f.between("training.runs", t.Runs, 1, maxRuns)
	if t.Runs >= 1 && t.Runs < len(t.Index) {
		f.add("training.runs", "must give each of the %d index values a run, but is %d", len(t.Index), t.Runs)
	}
	if t.Seed < 0 {
		f.add("training.seed", "must not be negative, but is %d", t.Seed)
	}
	f.between("training.frames", t.Frames, 2, maxFrames)
	duration, spacing := t.LongRecord()
	f.positive("training.duration", duration)
	f.positive("training.spacing", spacing)
	if duration > 0 && spacing > 0 &&
		!(spacing <= duration && duration/spacing <= maxFrames) {
		f.add("training.spacing", "must give the record of %g D/U from 2 to %d frames, but is %g",
			duration, maxFrames, spacing)
	}
	if t.Speed == (Range{}) && !c.Effective() {
		f.positiveRange(reynoldsKey, t.Reynolds)
	} else {
		f.positiveRange(speedsKey, t.Speed)
	}
	if c.Effective() {
		f.positiveRange(effectiveKey, t.EffectiveReynolds)
		if c.Fluid.Model != Newtonian || c.Fluid.Parameters.Viscosity != "" {
			f.add(effectiveKey, "takes the place of the viscosity, which must be Newtonian and no parameter itself")
		}
	}
	c.checkTests(f)
}

func (c *Case) checkTests(f *faults) {
	leading, count := "test."+c.LeadingParameter().Name, c.testCount()
	for _, p := range builtIn {
		if values := *c.Entries(p).Test; p.Name != Index && len(values) > 0 {
			f.positive("test."+p.Name, values...)
			if !c.Has(p) {
				f.add("test."+p.Name, "is no parameter of this case; list the test runs as %s", leading)
			}
		}
	}
	for _, p := range c.pairedParameters() {
		if n := len(*c.Entries(p).Test); n > 1 && n != count {
			f.add("test."+p.Name, "has %d values for %d test runs; give one for each, or one for all", n, count)
		}
	}
	if len(c.Test.Index) > 0 && count == 0 {
		f.add("test.index", "needs %s beside it", leading)
	}
	if n := count * max(len(c.testIndices()), 1); n > maxRuns {
		f.add(leading, "makes %d test runs; the limit is %d", n, maxRuns)
	}
}

func (c *Case) checkSensors(f *faults) {
	s, seen := c.Sensors, map[mesh.Point]int{}
	for k, p := range s.Probes {
		if !finite(p.X) || !finite(p.Y) {
			f.add("sensors.probes", "must be finite, but probe %d is at (%g, %g)", k+1, p.X, p.Y)
		} else if first := seen[p]; first > 0 {
			f.add("sensors.probes", "has (%g, %g) twice, as probes %d and %d", p.X, p.Y, first, k+1)
		}
		seen[p] = k + 1
	}
	if !s.HasWindow() {
		return
	}
	if len(s.Probes) > 0 {
		f.add("sensors.probes", "cannot stand beside a window (x, y, nx, ny): keep one")
		return
	}
	side := func(axis string, from, to float64, pixels int) {
		if from == 0 && to == 0 {
			f.add("sensors."+axis, "is missing: a window needs x = [from, to], y = [from, to], nx and ny")
		} else if !finite(to-from) || from >= to {
			f.add("sensors."+axis, "must be two finite numbers, the smaller first, not [%g, %g]", from, to)
		}
		f.between("sensors.n"+axis, pixels, 1, maxSensors)
	}
	before := len(*f)
	side("x", s.Window.Min.X, s.Window.Max.X, s.NX)
	side("y", s.Window.Min.Y, s.Window.Max.Y, s.NY)
	if len(*f) == before && s.NX*s.NY > maxSensors {
		f.add("sensors.nx", "and ny make %d pixels; the limit is %d", s.NX*s.NY, maxSensors)
	}
}

func (c *Case) checkSolver(f *faults) {
	if c.Elements != "" {
		f.oneOf("solver.elements", string(c.Elements), string(Linear), string(Quadratic))
	}
	if c.Elements == Quadratic && c.Axisymmetric() {
		f.add("solver.elements", "must be linear in an axisymmetric flow")
	}
	upTo := func(key string, x, limit float64) {
		if !(x >= 0 && x <= limit) {
			f.add(key, "must be from 0 (the default) to %g, not %g", limit, x)
		}
	}
	upTo("solver.time_step", c.Solver.TimeStep, 1)
	upTo("solver.tolerance", c.Solver.Tolerance, 1)
	upTo("solver.settled", c.Solver.Settled, 1)
	upTo("solver.max_time", c.Solver.MaxTime, 1e6)
}
