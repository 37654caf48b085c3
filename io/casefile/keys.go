package casefile

import (
	"fmt"
	"slices"
	"strings"

	"rodas/solver/geometry"

	"github.com/agnivade/levenshtein"
)

// presence says whether a file must give a key, and whether Marshal writes it.
type presence int

const (
	required  presence = iota
	defaulted          // always written
	optional           // written unless zero
)

// key ties a name in the file to a field of a Case.
type key struct {
	path     string // "section.name"
	presence presence
	value    value
	unit     string
}

// keys lists the whole format, in the order in which it is written.
// A new section needs only its rows here and its check in Validate.
func (c *Case) keys() []key {
	window, fluid, named := &c.Sensors.Window, &c.Fluid, &c.Fluid.Parameters
	var ranges, tests []key
	for i := range c.Named {
		n := &c.Named[i]
		ranges = append(ranges, key{parametersKey + "." + n.Name, defaulted, span(&n.Range), ""})
		tests = append(tests, key{"test." + n.Name, optional, numbers(&n.Test), ""})
	}
	reynolds := key{reynoldsKey, required, span(&c.Training.Reynolds), ""}
	if c.Training.Speed != (Range{}) { // from which it follows
		reynolds.presence, reynolds.value.zero = optional, true
	}
	return slices.Concat([]key{
		{"name", defaulted, word(&c.Name), ""},
		{"axisymmetric", optional, flag(&c.Geometry.Axisymmetric), ""},
		{
			"geometry.unit", optional, choice(&c.Geometry.Unit),
			"of every length in [geometry] and its shapes, and of no other",
		},
		{"geometry.length", optional, number(&c.Geometry.Length), ""},
		{"geometry.height", optional, number(&c.Geometry.Height), ""},
		{"geometry.origin", optional, pair(&c.Geometry.Origin, "[x, y]"), ""},
		{"geometry.element_size", optional, number(&c.Geometry.ElementSize), ""},
		{"geometry.wall", optional, points(&c.Geometry.Wall), ""},
		{"geometry.lower_wall", optional, points(&c.Geometry.LowerWall), ""},
		{sidesKey, optional, repeated(&c.Geometry.Sides, maxSides, filled("side", sideKeys), sideKeys), ""},
		{shapesKey, optional, repeated(&c.Geometry.Shapes, geometry.MaxShapes, (*decoder).shape, shapeKeys), ""},
		{"fluid.model", defaulted, choice(&fluid.Model), ""},
		{"fluid.density", required, fluidVariable(&fluid.Density, &named.Density), "kg/m³"},
		{"fluid.viscosity", required, fluidVariable(&fluid.Viscosity, &named.Viscosity), "Pa s"},
		{"fluid.viscosity_inf", optional, fluidVariable(&fluid.ViscosityInf, &named.ViscosityInf), "Pa s"},
		{"fluid.lambda", optional, fluidVariable(&fluid.Lambda, &named.Lambda), "s"},
		{"fluid.yasuda", optional, fluidVariable(&fluid.Yasuda, &named.Yasuda), ""},
		{"reference.length", required, number(&c.Reference.Length), "m"},
		{"boundaries.inlet", defaulted, groups(&c.Boundaries.Inlet), ""},
		{"boundaries.outlet", defaulted, groups(&c.Boundaries.Outlet), ""},
		{"boundaries.walls", defaulted, groups(&c.Boundaries.Walls), ""},
		{"boundaries.obstacle", defaulted, groups(&c.Boundaries.Obstacle), ""},
		{"boundaries.axis", optional, groups(&c.Boundaries.Axis), ""},
		{"boundaries.inflow", defaulted, choice(&c.Boundaries.Inflow), ""},
		{"boundaries.wall_type", defaulted, choice(&c.Boundaries.WallType), ""},
		{
			conditionsKey, optional,
			repeated(&c.Conditions, MaxConditions, filled("condition", conditionKeys), conditionKeys), "",
		},
	}, ranges, []key{
		{"training.runs", defaulted, count(&c.Training.Runs), ""},
		{"training.seed", defaulted, count(&c.Training.Seed), ""},
		reynolds,
		{speedsKey, optional, span(&c.Training.Speed), "m/s"},
		{effectiveKey, optional, span(&c.Training.EffectiveReynolds), ""},
		{"training.index", optional, numbers(&c.Training.Index), ""},
		{"training.index_range", optional, span(&c.Training.IndexRange), ""},
		{"training.frames", defaulted, count(&c.Training.Frames), ""},
		{"training.duration", optional, number(&c.Training.Duration), "D/U"},
		{"training.spacing", optional, number(&c.Training.Spacing), "D/U"},
		{"test.reynolds", optional, numbers(&c.Test.Reynolds), ""},
		{"test.index", optional, numbers(&c.Test.Index), ""},
		{"test.speed", optional, numbers(&c.Test.Speed), "m/s"},
		{"test.effective_reynolds", optional, numbers(&c.Test.EffectiveReynolds), ""},
	}, tests, []key{
		{"sampling.per_cycle", defaulted, number(&c.Sampling.PerCycle), ""},
		{"sampling.cycles", defaulted, count(&c.Sampling.Cycles), ""},
		{"sensors.x", optional, interval(&window.Min.X, &window.Max.X), "m"},
		{"sensors.y", optional, interval(&window.Min.Y, &window.Max.Y), "m"},
		{"sensors.nx", optional, count(&c.Sensors.NX), ""},
		{"sensors.ny", optional, count(&c.Sensors.NY), ""},
		{"sensors.probes", optional, points(&c.Sensors.Probes), "m"},
		{"solver.elements", optional, choice(&c.Elements), ""},
		{"solver.time_step", optional, number(&c.Solver.TimeStep), "D/U"},
		{"solver.tolerance", optional, number(&c.Solver.Tolerance), ""},
		{"solver.settled", optional, number(&c.Solver.Settled), ""},
		{"solver.max_time", optional, number(&c.Solver.MaxTime), "D/U"},
		{"basis.inner_product", defaulted, choice(&c.Basis.InnerProduct), ""},
	})
}

const (
	reynoldsKey  = "training.reynolds_range"
	speedsKey    = "training.speed_range"
	effectiveKey = "training.effective_reynolds_range"
)

// Defaults returns the case that a file's keys are laid over. It lacks the required values.
func Defaults() *Case {
	return &Case{
		Fluid: Fluid{Model: Newtonian},
		Boundaries: Boundaries{
			Inlet: []string{"inlet"}, Outlet: []string{"outlet"},
			Walls: []string{"walls"}, Obstacle: []string{"obstacle"},
			Inflow: Parabolic, WallType: NoSlip,
		},
		Training: Training{Runs: 60, Seed: 1, Frames: 34},
		Sampling: Sampling{PerCycle: 17, Cycles: 6},
		Basis:    Basis{InnerProduct: Euclidean},
	}
}

// split parts a path into its section, which may be empty, and its name.
func split(path string) (section, name string) {
	if section, name, found := strings.Cut(path, "."); found {
		return section, name
	}
	return "", path
}

// nearest returns the candidate that word most likely stands for, or "".
func nearest(word string, candidates []string) string {
	if word == "" || len(word) > 64 {
		return ""
	}
	word = strings.ToLower(word)
	best, least := "", 1+(len(word)+1)/3
	for _, c := range candidates {
		distance := levenshtein.ComputeDistance(word, c)
		if len(word) > 1 && len(c) > 2 && (strings.HasPrefix(c, word) || strings.Contains(word, c)) {
			distance = min(distance, 1+len(word)/6)
		}
		if distance < least {
			best, least = c, distance
		}
	}
	return best
}

// didYouMean offers the nearest candidate, as the end of a sentence, or nothing.
func didYouMean(word string, candidates []string) string {
	if guess := nearest(word, candidates); guess != "" {
		return fmt.Sprintf("; did you mean %q?", guess)
	}
	return ""
}
