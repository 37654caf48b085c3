package record

import (
	"cmp"
	"errors"
	"slices"

	"rodas/solver/assim"
)

// Track is the stored form of an [assim.Track]. Its spread is the reconstruction's.
type Track struct {
	// Names are those of the parameters, which the caller knows from the basis.
	Names      []string     `h5:"names"`
	Ranges     [][2]float64 `h5:"ranges,required"`
	Powers     [][]int      `h5:"powers,required"`
	Shapes     [][]float64  `h5:"shapes,required" unit:"m/s"`
	Times      []float64    `h5:"times,required" unit:"s"`
	States     [][]float64  `h5:"states,required"`
	Rates      [][]float64  `h5:"rates,required" unit:"1/s"`
	Deviations [][]float64  `h5:"deviations,required"`
	Origin     float64      `h5:"origin" unit:"rad"`
}

func fromTrack(t *assim.Track) *Track {
	return &Track{Ranges: t.Ranges, Powers: t.Powers, Shapes: Rows(t.Shapes), Times: t.Times,
		States: t.States, Rates: t.Rates, Deviations: t.Deviations, Origin: t.Origin}
}

// check reports a track that cannot be evaluated in so many modes.
func (t *Track) check(modes int) error {
	const highestPower = 32
	if len(t.Powers) == 0 || len(t.Shapes)%len(t.Powers) != 0 || len(t.Shapes)/len(t.Powers)%2 != 1 {
		return errors.New("the track's shapes do not match its monomials")
	}
	outOfRange := func(power int) bool { return power < 0 || power > highestPower }
	for _, powers := range t.Powers {
		if len(powers) != len(t.Ranges) || slices.ContainsFunc(powers, outOfRange) {
			return errors.New("the track's powers do not match its parameters")
		}
		for i, power := range powers {
			if power > 0 && !(t.Ranges[i][1] > t.Ranges[i][0]) {
				return errors.New("a parameter of the track has an empty range")
			}
		}
	}
	knots, width := len(t.Times), 1+len(t.Ranges)
	return cmp.Or(rising(t.Times), finitePoints("ranges", t.Ranges), finite("origin", t.Origin),
		table("shapes", t.Shapes, len(t.Shapes), modes), table("states", t.States, knots, width),
		table("rates", t.Rates, knots, width), table("deviations", t.Deviations, knots, width))
}

// trajectory returns the track of a reconstruction that is otherwise whole.
func (t *Track) trajectory(r *assim.Reconstruction) *assim.Track {
	return &assim.Track{Ranges: t.Ranges, Powers: t.Powers, Shapes: dense(t.Shapes), Times: t.Times,
		States: t.States, Rates: t.Rates, Deviations: t.Deviations,
		Untimed: r.Untimed, Spread: r.Spread, Origin: t.Origin}
}
