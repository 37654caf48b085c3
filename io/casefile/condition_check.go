package casefile

import (
	"cmp"
	"math"
	"slices"

	"rodas/solver/flow"
	"rodas/solver/mesh"
)

func (c *Case) checkConditions(f *faults) {
	if len(c.Conditions) > MaxConditions {
		f.add(conditionsKey, "is given %d times; the limit is %d", len(c.Conditions), MaxConditions)
		return
	}
	taken, frequency := map[string]int{}, ""
	for i := range c.Conditions {
		condition, path, before := &c.Conditions[i], conditionKey(i), len(*f)
		for _, name := range condition.Groups {
			if other := taken[name]; other > 0 {
				f.add(path+".boundary", "names %.40q, which already has condition %d", name, other)
			}
			taken[name] = i + 1
		}
		c.checkRole(f, path, condition)
		if len(*f) > before {
			continue
		}
		if c.isInlet(condition) {
			c.checkInflow(f, path, condition)
		} else {
			c.checkWall(f, path, condition)
		}
		c.checkSignal(f, path, condition)
		if len(*f) > before || !condition.hasSignal() {
			continue
		}
		own := condition.Frequency.Parameter
		if own == "" {
			own = formatNumber(condition.solved(false, func(n Number) float64 { return n.Value }).Signal.Hz)
		}
		frequency = cmp.Or(frequency, own)
		if own != frequency {
			const cause = "is %s, but an earlier signal's is %s; " +
				"all share one frequency, so give a faster one as a harmonic"
			f.add(path+".frequency", cause, own, frequency)
		}
	}
	if len(c.Boundaries.Inlet) == 0 && len(c.driving()) == 0 {
		f.add("boundaries.inlet", "must name at least one group of the mesh, or else a [[condition]] must move a wall")
	}
}

func (c *Case) checkRole(f *faults, path string, condition *Condition) {
	b := c.Boundaries
	if len(condition.Groups) == 0 {
		f.add(path+".boundary", "must name at least one group of the mesh")
	}
	known := slices.Concat(b.Inlet, b.Walls, b.Obstacle)
	for _, name := range condition.Groups {
		switch {
		case slices.Contains(b.Outlet, name):
			const advice = "To draw fluid off at a set rate, list it as an inlet and give it a negative speed"
			f.add(path+".boundary", "names the outlet %.40q, which is free of traction and takes no condition. %s",
				name, advice)
		case !slices.Contains(known, name):
			const cause = "names %.40q, which is not listed under [boundaries] as an inlet, a wall or an obstacle%s"
			f.add(path+".boundary", cause, name, didYouMean(name, known))
		case slices.Contains(b.Inlet, name) != c.isInlet(condition):
			f.add(path+".boundary", "names both inlets and walls; give each a condition of its own")
		}
	}
}

// given is a key, and whether a condition has it.
type given struct {
	name string
	is   bool
}

func (f *faults) refuse(path, cause string, keys ...given) {
	for _, k := range keys {
		if k.is {
			f.add(path+"."+k.name, "%s", cause)
		}
	}
}

// bounded holds a number, or the whole range of its parameter, between two limits.
func (c *Case) bounded(f *faults, key string, n Number, low, high float64) {
	span := c.span(n)
	switch {
	case !n.Given || n.Parameter != "" && c.named(n.Parameter) == nil:
	case span.Min >= low && span.Max <= high:
	case n.Parameter != "":
		f.add(key, "must be from %g to %g, but %s runs from %g to %g", low, high, n.Parameter, span.Min, span.Max)
	default:
		f.add(key, "must be from %g to %g, not %g", low, high, n.Value)
	}
}

// mostSpeed bounds a speed or a factor on one, in units of Ū.
const mostSpeed = 1e3

func (c *Case) checkInflow(f *faults, path string, condition *Condition) {
	f.refuse(path, "has no meaning at an inlet",
		given{"type", condition.Type != ""}, given{"rotation", condition.Rotation.Given})
	shape := condition.Shape()
	if shape != "" {
		f.oneOf(path+".profile", string(shape), string(flow.Parabolic), string(flow.Uniform), string(flow.Blunt),
			string(flow.Tabulated))
	}
	f.refuse(path, `is for profile = "blunt"`, given{"flatness", condition.Flatness.Given && shape != flow.Blunt})
	f.refuse(path, `is for profile = "table"`,
		given{"profile_table", condition.ProfileTable != nil && shape != flow.Tabulated})
	f.refuse(path, "is missing: a blunt profile is 1 − |s|ᵏ, and needs its k",
		given{"flatness", !condition.Flatness.Given && shape == flow.Blunt})
	f.refuse(path, "has no meaning in an axisymmetric flow", given{"tilt", condition.Tilt.Given && c.Axisymmetric()})
	c.bounded(f, path+".speed", condition.Speed, -mostSpeed, mostSpeed)
	c.bounded(f, path+".flatness", condition.Flatness, 1, 1000)
	c.bounded(f, path+".tilt", condition.Tilt, -1, 1)
	c.bounded(f, path+".angle", condition.Angle, -85, 85)
	table := condition.ProfileTable
	if shape == flow.Tabulated && f.rising(path+".profile_table", "s", table) {
		if first, last := table[0].X, table[len(table)-1].X; first < -1 || last > 1 {
			const cause = "has s from %g to %g, but s runs from −1 to 1 across the inlet, or is r/R about an axis"
			f.add(path+".profile_table", cause, first, last)
		}
	}
}

func (c *Case) checkWall(f *faults, path string, condition *Condition) {
	f.refuse(path, "has no meaning on a wall", given{"profile", condition.Profile != ""},
		given{"flatness", condition.Flatness.Given}, given{"tilt", condition.Tilt.Given},
		given{"angle", condition.Angle.Given}, given{"profile_table", condition.ProfileTable != nil})
	if condition.Type != "" {
		f.oneOf(path+".type", string(condition.Type), string(NoSlip), string(Slip))
	}
	speed, rotation := condition.Speed.Given, condition.Rotation.Given
	if condition.Type == Slip {
		f.refuse(path, "cannot move the fluid on a slip wall", given{"speed", speed}, given{"rotation", rotation})
	}
	f.refuse(path, "cannot stand beside speed: a wall slides or rotates", given{"rotation", speed && rotation})
	f.refuse(path, "has no meaning in an axisymmetric flow, which has no swirl",
		given{"rotation", rotation && c.Axisymmetric()})
	f.refuse(path, "is missing: a signal multiplies a wall's speed or its rotation",
		given{"speed", condition.hasSignal() && !condition.moves()})
	c.bounded(f, path+".speed", condition.Speed, -mostSpeed, mostSpeed)
	c.bounded(f, path+".rotation", condition.Rotation, -mostSpeed, mostSpeed)
}

func (c *Case) checkSignal(f *faults, path string, condition *Condition) {
	const mostHarmonics = 64
	harmonics := len(condition.Amplitudes)
	if condition.SignalTable != nil {
		f.refuse(path, "cannot stand beside signal_table: keep one",
			given{"amplitude", harmonics > 0}, given{"phase", condition.Phases != nil},
			given{"mean", condition.Mean.Given})
		f.rising(path+".signal_table", "time", condition.SignalTable)
	} else {
		f.refuse(path, "needs an amplitude or a signal_table beside it",
			given{"frequency", harmonics == 0 && condition.Frequency.Given}, given{"mean", harmonics == 0 &&
				condition.Mean.Given})
		f.refuse(path, "is missing: an amplitude needs its frequency, in Hz",
			given{"frequency", harmonics > 0 && !condition.Frequency.Given})
		f.refuse(path, "has more entries than amplitude", given{"phase", len(condition.Phases) > harmonics})
	}
	if harmonics > mostHarmonics {
		f.add(path+".amplitude", "has %d harmonics; the limit is %d", harmonics, mostHarmonics)
	}
	c.bounded(f, path+".frequency", condition.Frequency, 1e-9, 1e9)
	c.bounded(f, path+".mean", condition.Mean, -mostSpeed, mostSpeed)
	for _, n := range condition.Amplitudes {
		c.bounded(f, path+".amplitude", n, -mostSpeed, mostSpeed)
	}
	for _, n := range condition.Phases {
		c.bounded(f, path+".phase", n, -720, 720)
	}
}

// rising reports whether a table has at least two rows of finite numbers, whose first column rises.
func (f *faults) rising(key, column string, table []mesh.Point) bool {
	if len(table) < 2 {
		f.add(key, "must have at least two rows, each [%s, value]", column)
		return false
	}
	for k, row := range table {
		if !(math.Abs(row.X) < 1e12 && math.Abs(row.Y) < 1e12) {
			f.add(key, "must hold finite numbers, but row %d is [%g, %g]", k+1, row.X, row.Y)
			return false
		}
		if k > 0 && !(row.X > table[k-1].X) {
			f.add(key, "must be listed by rising %s, but row %d has %g after %g", column, k+1, row.X, table[k-1].X)
			return false
		}
	}
	return true
}
