package casefile

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"

	"rodas/solver/flow"
)

// Run is a planned simulation.
type Run struct {
	Name       string // train-001…, test-001…
	Test       bool
	Reynolds   float64
	Parameters flow.Parameters // the index of a Newtonian fluid is one
}

// Runs returns the training runs and then the test runs of a valid case.
func (c *Case) Runs() []Run { return append(c.TrainingRuns(), c.TestRuns()...) }

// TrainingRuns returns the training runs of a valid case, by index value and
// then by rising Reynolds number. Those beyond Training.Drawn come last.
//
// The N runs of an index value have one uniform draw in each of N equal strata of the Reynolds range. With further
// ranges they form a Latin hypercube. Each run beyond Training.Drawn goes into the widest gap that those
// before it leave. The draws depend on the case alone, on every machine and Go release.
func (c *Case) TrainingRuns() (runs []Run) {
	t := c.Training
	source := rand.NewPCG(uint64(t.Seed), 0)
	drawn := c.drawnParameters()
	add := func(point []float64, listed Values) {
		values := slices.Clone(listed)
		for d, p := range drawn {
			r := c.Extent(p)
			values = append(values, Value{p.Name, r.Min + float64((r.Max-r.Min)*point[d])})
		}
		runs = append(runs, c.run(fmt.Sprintf("train-%03d", len(runs)+1), values))
	}
	groups := indexValues(t.Index)
	designs := make([][][]float64, len(groups))
	first := min(cmp.Or(t.Drawn, t.Runs), t.Runs)
	for k, listed := range groups {
		designs[k] = latinHypercube(source, (first+len(groups)-1-k)/len(groups), len(drawn))
		// stored projects rely on the plain draws of Re and the index
		if len(c.Named) > 0 || !c.Has(ParameterNamed(Reynolds)) {
			spread(source, designs[k])
		}
		for _, point := range designs[k] {
			add(point, listed)
		}
	}
	for len(runs) < t.Runs {
		k := len(runs) % len(groups)
		point := widestGap(source, designs[k], len(drawn))
		designs[k] = append(designs[k], point)
		add(point, groups[k])
	}
	return runs
}

// drawnParameters returns those whose values in the training runs are drawn from a range.
func (c *Case) drawnParameters() []Parameter {
	return slices.DeleteFunc(c.OwnParameters(), func(p Parameter) bool {
		return p.Name == Index && len(c.Training.Index) > 0 || p.Name == Speed && c.FreeSpeed()
	})
}

// indexValues returns each of some indices as Values. For none it returns one empty Values.
func indexValues(indices []float64) (all []Values) {
	for _, index := range indices {
		all = append(all, Values{{Index, index}})
	}
	if all == nil {
		return []Values{nil}
	}
	return all
}

// TestRuns returns the test runs of a valid case: every Reynolds number for the first index, then
// for the next. The test values of any further parameters go with the Reynolds numbers, in turn.
func (c *Case) TestRuns() (runs []Run) {
	for _, index := range indexValues(c.testIndices()) {
		for k := range c.testCount() {
			values := slices.Clone(index)
			for _, p := range c.pairedParameters() {
				if list := *c.Entries(p).Test; len(list) > 0 {
					values = append(values, Value{p.Name, list[min(k, len(list)-1)]})
				}
			}
			run := c.run(fmt.Sprintf("test-%03d", len(runs)+1), values)
			run.Test = true
			runs = append(runs, run)
		}
	}
	return runs
}

// pairedParameters returns those whose test values go together.
func (c *Case) pairedParameters() []Parameter {
	return slices.DeleteFunc(c.OwnParameters(), func(p Parameter) bool { return p.Name == Index })
}

// testCount returns the number of test runs of each index.
func (c *Case) testCount() (count int) {
	for _, p := range c.pairedParameters() {
		count = max(count, len(*c.Entries(p).Test))
	}
	return count
}

// testIndices returns none for the middle of a range, or for a Newtonian fluid.
func (c *Case) testIndices() []float64 {
	if len(c.Test.Index) > 0 {
		return c.Test.Index
	}
	return c.Training.Index
}

func (c *Case) run(name string, values Values) Run {
	parameters := c.At(values)
	reynolds, given := values.Get(Reynolds)
	if !given {
		reynolds = parameters.Reynolds(c.Reference.Length)
	}
	return Run{Name: name, Reynolds: reynolds, Parameters: parameters}
}

// Parameters returns those of the case's fluid with a power-law index, which a Newtonian
// one ignores. It reaches the Reynolds number through the inflow speed, Ū = Re η₀/(ρD), or
// through an effective viscosity. Any other parameter lies mid-range.
func (c *Case) Parameters(reynolds, index float64) flow.Parameters {
	run := c.At(Values{{Index, index}, {EffectiveReynolds, reynolds}})
	if !c.Effective() {
		ParameterNamed(Reynolds).set(&run, c.Reference.Length, reynolds)
	}
	return run
}

// DrawnAfter returns the Training.Drawn with which the case keeps the runs of an earlier one
// that it enlarges. It is zero if the case has fewer runs than that drew, or would draw them otherwise.
func (c *Case) DrawnAfter(earlier *Case) int {
	drawn := min(cmp.Or(earlier.Training.Drawn, earlier.Training.Runs), earlier.Training.Runs)
	if c.Training.Runs <= drawn {
		return 0
	}
	a, b := *c, *earlier
	a.Training.Runs, a.Training.Drawn, b.Training.Runs = drawn, 0, drawn
	same := func(x, y Run) bool { return reflect.DeepEqual(x.Parameters, y.Parameters) }
	if !slices.EqualFunc(a.TrainingRuns(), b.TrainingRuns(), same) {
		return 0
	}
	return drawn
}
