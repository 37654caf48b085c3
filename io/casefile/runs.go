package casefile

import (
	"fmt"
	"math/rand/v2"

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
// then by rising Reynolds number.
//
// The N runs of an index value have one uniform draw in each of N equal strata
// of the Reynolds range. With an index range they form a Latin hypercube. The
// draws depend on the case alone, on every machine and Go release.
func (c *Case) TrainingRuns() []Run {
	t := c.Training
	source := rand.NewPCG(uint64(t.Seed), 0)
	var runs []Run
	add := func(reynolds, index float64) {
		runs = append(runs, c.run(fmt.Sprintf("train-%03d", len(runs)+1), reynolds, index))
	}
	if t.IndexRange != (Range{}) {
		reynolds, indices := stratified(source, t.Reynolds, t.Runs), stratified(source, t.IndexRange, t.Runs)
		shuffle(source, indices)
		for k := range reynolds {
			add(reynolds[k], indices[k])
		}
		return runs
	}
	indices := c.trainingIndices()
	for k, index := range indices {
		count := t.Runs / len(indices)
		if k < t.Runs%len(indices) {
			count++
		}
		for _, reynolds := range stratified(source, t.Reynolds, count) {
			add(reynolds, index)
		}
	}
	return runs
}

// TestRuns returns the test runs of a valid case: every Reynolds number for the
// first index, then for the next.
func (c *Case) TestRuns() []Run {
	var runs []Run
	for _, index := range c.testIndices() {
		for _, reynolds := range c.Test.Reynolds {
			run := c.run(fmt.Sprintf("test-%03d", len(runs)+1), reynolds, index)
			run.Test = true
			runs = append(runs, run)
		}
	}
	return runs
}

func (c *Case) trainingIndices() []float64 {
	switch t := c.Training; {
	case len(t.Index) > 0:
		return t.Index
	case t.IndexRange != (Range{}):
		return []float64{(t.IndexRange.Min + t.IndexRange.Max) / 2}
	}
	return []float64{1}
}

func (c *Case) testIndices() []float64 {
	if len(c.Test.Index) > 0 {
		return c.Test.Index
	}
	return c.trainingIndices()
}

func (c *Case) run(name string, reynolds, index float64) Run {
	return Run{Name: name, Reynolds: reynolds, Parameters: c.Parameters(reynolds, index)}
}

// Parameters returns those of the case's fluid with a power-law index, which a Newtonian
// one ignores. It reaches the Reynolds number through the inflow speed, Ū = Re η₀/(ρD).
func (c *Case) Parameters(reynolds, index float64) flow.Parameters {
	return c.At(Values{{"reynolds", reynolds}, {"index", index}})
}

// stratified draws once in each of n equal parts of r. It uses only PCG's raw
// output, since the methods of rand.Rand may change between Go releases.
func stratified(source *rand.PCG, r Range, n int) []float64 {
	var draws []float64
	for k := range n {
		within := float64(source.Uint64()>>11) / (1 << 53)
		// The conversion rounds the product, which forbids a fused multiply-add.
		draws = append(draws, r.Min+float64((r.Max-r.Min)*((float64(k)+within)/float64(n))))
	}
	return draws
}

// shuffle is Fisher and Yates's.
func shuffle(source *rand.PCG, values []float64) {
	for i := len(values) - 1; i > 0; i-- {
		j := source.Uint64() % uint64(i+1)
		values[i], values[j] = values[j], values[i]
	}
}
