package casefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// Condition says what holds on some of the mesh's groups, which are all inlets, or all walls and obstacles.
// It is a [flow.Condition] whose numbers may be parameters.
type Condition struct {
	Groups []string
	Type   WallType // empty for the case's, or for no slip if the wall moves

	Speed, Rotation Number

	Profile               flow.Shape // empty for the one that the other keys imply, or else the case's
	Flatness, Tilt, Angle Number
	ProfileTable          []mesh.Point

	Frequency, Mean    Number
	Amplitudes, Phases []Number
	SignalTable        []mesh.Point
}

const (
	conditionsKey = "condition"
	// MaxConditions is the most conditions that a case may have.
	MaxConditions = 100
)

func conditionKeys(path string, c *Condition) []key {
	return []key{
		{path + ".boundary", required, groups(&c.Groups), ""},
		{path + ".type", optional, choice(&c.Type), ""},
		{path + ".speed", optional, variable(&c.Speed), "U"},
		{path + ".rotation", optional, variable(&c.Rotation), "2U/D"},
		{path + ".profile", optional, choice(&c.Profile), ""},
		{path + ".flatness", optional, variable(&c.Flatness), ""},
		{path + ".tilt", optional, variable(&c.Tilt), ""},
		{path + ".angle", optional, variable(&c.Angle), "degrees"},
		{path + ".profile_table", optional, points(&c.ProfileTable), ""},
		{path + ".frequency", optional, variable(&c.Frequency), "Hz"},
		{path + ".mean", optional, variable(&c.Mean), ""},
		{path + ".amplitude", optional, variables(&c.Amplitudes), ""},
		{path + ".phase", optional, variables(&c.Phases), "degrees"},
		{path + ".signal_table", optional, points(&c.SignalTable), ""},
	}
}

// moves reports whether a condition on a wall sets it in motion.
func (c *Condition) moves() bool { return c.Speed.Given || c.Rotation.Given }

func (c *Condition) hasSignal() bool { return len(c.Amplitudes) > 0 || len(c.SignalTable) > 0 }

// Shape returns the profile that the condition names, or that its other keys imply.
func (c *Condition) Shape() flow.Shape {
	switch {
	case c.Profile == "" && c.ProfileTable != nil:
		return flow.Tabulated
	case c.Profile == "" && c.Flatness.Given:
		return flow.Blunt
	}
	return c.Profile
}

// slot ties a number of a condition to its place in the solver's.
type slot struct {
	name   string
	number Number
	to     *float64
}

// slots lists a condition's numbers. The solver's condition must have room for them.
func (c *Condition) slots(to *flow.Condition) []slot {
	slots := []slot{
		{"speed", c.Speed, &to.Speed}, {"rotation", c.Rotation, &to.Rotation}, {"angle", c.Angle, &to.Angle},
		{"flatness", c.Flatness, &to.Profile.Flatness}, {"tilt", c.Tilt, &to.Profile.Tilt},
		{"frequency", c.Frequency, &to.Signal.Hz}, {"mean", c.Mean, &to.Signal.Mean},
	}
	for k, n := range c.Amplitudes {
		slots = append(slots, slot{"amplitude", n, &to.Signal.Amplitudes[k]})
	}
	for k, n := range c.Phases {
		slots = append(slots, slot{"phase", n, &to.Signal.Phases[k]})
	}
	return slots
}

// solved returns the condition as the solver takes it, with each number as resolve gives it.
func (c *Condition) solved(isInlet bool, resolve func(Number) float64) flow.Condition {
	to := flow.Condition{Groups: c.Groups, Profile: flow.Profile{Shape: c.Shape(), Table: c.ProfileTable}}
	if isInlet {
		to.Speed = 1
	}
	if c.hasSignal() {
		to.Signal = flow.Signal{Mean: 1, Table: c.SignalTable}
	}
	if n := len(c.SignalTable); n > 0 {
		to.Signal.Hz = 1 / (c.SignalTable[n-1].X - c.SignalTable[0].X)
	}
	to.Signal.Amplitudes = make([]float64, len(c.Amplitudes))
	to.Signal.Phases = make([]float64, len(c.Phases))
	for _, s := range c.slots(&to) {
		if s.number.Given {
			*s.to = resolve(s.number)
		}
	}
	return to
}

func (c *Case) isInlet(condition *Condition) bool {
	return len(condition.Groups) > 0 && slices.Contains(c.Boundaries.Inlet, condition.Groups[0])
}

// driving returns the indices of the conditions that move the fluid, which are those that the solver is given.
func (c *Case) driving() (indices []int) {
	for i := range c.Conditions {
		if condition := &c.Conditions[i]; c.isInlet(condition) || condition.moves() {
			indices = append(indices, i)
		}
	}
	return indices
}

// solverConditions returns those of the run with the given values of the named parameters, or nil if there are none.
func (c *Case) solverConditions(values Values) *flow.Conditions {
	resolve := func(n Number) float64 {
		if value, ok := values.Get(n.Parameter); ok {
			return value
		}
		return c.span(n).middle()
	}
	var conditions flow.Conditions
	for _, i := range c.driving() {
		conditions = append(conditions, c.Conditions[i].solved(c.isInlet(&c.Conditions[i]), resolve))
	}
	if conditions == nil {
		return nil
	}
	return &conditions
}

// slipping returns the walls and obstacles along which the fluid slips.
func (c *Case) slipping() (groups []string) {
	b := c.Boundaries
	for _, name := range slices.Concat(b.Walls, b.Obstacle) {
		slips := b.WallType == Slip && slices.Contains(b.Walls, name)
		for _, condition := range c.Conditions {
			if slices.Contains(condition.Groups, name) && (condition.Type != "" || condition.moves()) {
				slips = condition.Type == Slip
			}
		}
		if slips {
			groups = append(groups, name)
		}
	}
	return groups
}

// Forced reports whether a signal drives the case's flows.
func (c *Case) Forced() bool {
	return slices.ContainsFunc(c.Conditions, func(condition Condition) bool { return condition.hasSignal() })
}

// Numerics returns the solver's settings. Under a signal, the default step is short enough
// to resolve the shortest period, and the default limit leaves the longest one time to repeat.
func (c *Case) Numerics() flow.Numerics {
	const stepsAPeriod, periods = 200, 8
	n := c.Solver
	if !c.Forced() {
		return n
	}
	shortest, longest := math.Inf(1), 0.0
	for _, run := range c.corners() {
		period := run.Speed / (run.ForcingHz() * c.Reference.Length)
		shortest, longest = min(shortest, period), max(longest, period)
	}
	usual := n.WithDefaults()
	n.TimeStep = cmp.Or(n.TimeStep, min(usual.TimeStep, rounded(shortest/stepsAPeriod, 2)))
	n.MaxTime = cmp.Or(n.MaxTime, max(usual.MaxTime, rounded(periods*longest, 2)))
	return n
}

func conditionKey(i int) string { return fmt.Sprintf("%s[%d]", conditionsKey, i+1) }
