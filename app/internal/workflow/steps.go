package workflow

import (
	"slices"

	"rodas/io/project/record"
)

// Action names a step of the workflow.
type Action string

// The steps, in their order.
const (
	EditCase    Action = "Case"
	Simulate    Action = "Simulate"
	BuildBasis  Action = "Basis"
	PlaceProbes Action = "Probes"
	Import      Action = "Import"
	Measure     Action = "Measure"
	Decompose   Action = "DMD"
	Assimilate  Action = "Assimilate"
	Live        Action = "Live"
	RunStudy    Action = "Study"
	Export      Action = "Export"
)

// Step is the state of one action in a project.
type Step struct {
	Action  Action
	Purpose string // a sentence
	Done    bool
	Next    bool   // the one to take now
	Blocked string // a sentence on why it cannot run; empty if it can
}

// Steps says what has been done, what can be, and what should come next.
func Steps(p *Project) ([]Step, error) {
	c, err := p.Case()
	if err != nil {
		return nil, err
	}
	items := p.Items()
	has := func(kind string, also ...func(Item) bool) bool {
		return slices.ContainsFunc(items, func(it Item) bool {
			return it.Kind == kind && it.Stale == "" && (also == nil || also[0](it))
		})
	}
	exists := func(kind string) bool {
		return slices.ContainsFunc(items, func(it Item) bool { return it.Kind == kind })
	}
	role := func(role string) func(Item) bool { return func(it Item) bool { return Role(it) == role } }
	type need struct {
		met    bool
		reason string
	}
	var (
		writing  = need{!p.ReadOnly(), "The project is open read-only."}
		training = need{has(record.Runs, role(Training)), "There are no training runs yet: simulate first."}
		runs     = need{exists(record.Runs), "There is no run to measure yet: simulate first."}
		sensors  = need{len(c.CaseSensors().Points) > 0, "The case has no sensors: set a window or probes in it."}
		data     = need{exists(record.Measurements), "There are no measurements yet: import some, or measure a run."}
		basis    = need{exists(record.Bases), "There is no basis yet: simulate, then build one."}
		tests    = need{has(record.Runs, role(Test)), "There are no test runs: list some in the case, and simulate."}
		results  = need{runs.met || data.met || exists(record.Reconstructions), "There is nothing to export yet."}
	)
	light := p.Light()
	if light {
		const reason = "This is a light copy, without snapshots: use the full project, or simulate the runs again."
		training.reason, runs.reason, tests.reason = reason, reason, reason
	}
	step := func(action Action, purpose string, done bool, needs ...need) Step {
		s := Step{Action: action, Purpose: purpose, Done: done}
		if i := slices.IndexFunc(needs, func(n need) bool { return !n.met }); i >= 0 {
			s.Blocked = needs[i].reason
		}
		return s
	}
	steps := []Step{
		step(EditCase, "Set the fluid, the parameter ranges and the sensors.", true, writing),
		step(Simulate, "Solve the family of flows that the basis will be built from.",
			len(missingRuns(p, c)) == 0 || allImported(runsOf(p, Training)), writing),
		step(BuildBasis, "Compress the training runs to a POD basis.", has(record.Bases), writing, training),
		step(PlaceProbes, "Find where probes would tell the most, before you measure.", has(record.Layouts), basis),
		step(Import, "Bring in your PIV or probe data.", has(record.Measurements, IsImported), writing),
		step(Measure, "Make synthetic measurements of a run, to try the method on a known flow.",
			has(record.Measurements, func(it Item) bool { return !IsImported(it) }), writing, runs, sensors),
		step(Decompose, "Look at the frequencies and modes in the measurements.", has(record.DMDs), writing, data),
		step(Assimilate, "Reconstruct the whole flow from the measurements.",
			has(record.Reconstructions), writing, basis, data),
		step(Live, "Follow a folder as your PIV program fills it, and see each frame's whole flow.",
			false, writing, basis),
		step(RunStudy, "Score the method on the test runs, to learn what error to expect.",
			has(record.Studies), writing, basis, tests,
			need{
				sensors.met || data.met, "There are no sensors to study: set some in the case, or import measurements.",
			}),
		step(Export, "Write the flow for ParaView.", false, results),
	}
	for i, s := range steps {
		optional := false
		switch s.Action {
		case Decompose, PlaceProbes, Live:
			optional = true
		case Import:
			optional = data.met || runs.met && sensors.met
		case Measure:
			optional = data.met
		}
		if light && has(record.Bases) { // it was made for someone with measurements of their own
			optional = s.Action != Import && (optional || s.Action == Simulate)
		}
		if !s.Done && s.Blocked == "" && !optional {
			steps[i].Next = true
			break
		}
	}
	return steps, nil
}
