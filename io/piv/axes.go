package piv

import (
	"fmt"
	"slices"
	"strings"
)

// longAxes returns the axes of a shape that have more than one place.
func longAxes(shape []int) (axes []int) {
	for axis, extent := range shape {
		if extent != 1 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// axisMap tells, for each quantity's variable, the axes of u that its own long axes run along.
type axisMap [quantities][]int

// ways lists the axes of u that a variable may run along: by the labels of the axes if there are any,
// and else by their lengths.
func (v *variable) ways(u *variable) (ways [][]int) {
	own := longAxes(v.Shape)
	labelled := func(mine, theirs int) bool {
		if len(own) == 1 && slices.ContainsFunc(u.Axes[theirs],
			func(name string) bool { return strings.EqualFold(name, v.name) }) {
			return true
		}
		return v.Axes != nil && containsAny(v.Axes[mine], u.Axes[theirs])
	}
	var extend func(way []int, byLabel bool)
	extend = func(way []int, byLabel bool) {
		if len(way) == len(own) {
			ways = append(ways, slices.Clone(way))
			return
		}
		mine := own[len(way)]
		for theirs, extent := range u.Shape {
			inOrder := len(way) == 0 || theirs > way[len(way)-1]
			if extent == v.Shape[mine] && !slices.Contains(way, theirs) &&
				(byLabel && labelled(mine, theirs) || !byLabel && inOrder) {
				extend(append(way, theirs), byLabel)
			}
		}
	}
	if u.Axes != nil {
		extend(nil, true)
	}
	if ways == nil {
		extend(nil, false)
	}
	return ways
}

// mapAxes finds how the variables' axes lie along u's. Where only the usual order settles it, that is [time, y, x],
// or MATLAB's (y, x, time), and doubtful is set if x and y might be the other way round.
func (g *variables) mapAxes(reversed bool) (best axisMap, ambiguous bool, err error) {
	const mostAxes = 5
	u := g[colU]
	if len(longAxes(u.Shape)) > mostAxes {
		return best, false, fmt.Errorf("%s has the shape %v, not [time, y, x]", u.label, g.shown(u, reversed))
	}
	var ways [quantities][][]int
	for q, v := range g {
		if v == nil {
			ways[q] = [][]int{nil}
			continue
		}
		ways[q] = v.ways(u)
		isComponent := quantity(q).like().isVelocity()
		whole := len(longAxes(v.Shape)) == len(longAxes(u.Shape))
		switch {
		case ways[q] != nil && (whole || !isComponent):
			best[q] = ways[q][len(ways[q])-1] // a mask lies along the last axes
		case quantity(q) > colV && !v.chosen || v.guessed:
			g[q], ways[q] = nil, [][]int{nil}
		case isComponent:
			return best, false, fmt.Errorf("%s has the shape %v, but %s has %v", u.label, g.shown(u, reversed), v.label,
				g.shown(v, reversed))
		default:
			return best, false, g.mismatch(v, reversed)
		}
	}
	least, trial := -1, best
	for _, trial[colT] = range ways[colT] {
		for _, trial[colZ] = range ways[colZ] {
			for _, trial[colY] = range ways[colY] {
				for _, trial[colX] = range ways[colX] {
					cost, possible := trial.cost(g, reversed)
					if possible && (least < 0 || cost < least) {
						best, least = trial, cost
					}
				}
			}
		}
	}
	if least < 0 {
		return best, false, g.mismatch(firstOf(g[colT], g[colY]), reversed)
	}
	x, y := best[colX], best[colY]
	return best, len(x) == 1 && len(y) == 1 && x[0] != y[0] &&
		len(ways[colX]) > 1 && u.Shape[x[0]] == u.Shape[y[0]], nil
}

func firstOf(preferred, other *variable) *variable {
	if preferred != nil {
		return preferred
	}
	return other
}

// shown returns a shape as the file's program writes it.
func (g *variables) shown(v *variable, reversed bool) []int {
	shape := slices.Clone(v.Shape)
	if reversed {
		slices.Reverse(shape)
	}
	return shape
}

func (g *variables) mismatch(v *variable, reversed bool) error {
	const format = "%s has the shape %v, which does not fit beside the other coordinates along the axes of %s, %v"
	return fmt.Errorf(format, v.label, g.shown(v, reversed), g[colU].label, g.shown(g[colU], reversed))
}

// space returns the axes along which the position changes.
func (m *axisMap) space() []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(m[colX], m[colY], m[colZ]))))
}

// spare returns u's long axes along which no coordinate runs.
func (m *axisMap) spare(u *variable) []int {
	used := slices.Concat(m.space(), m[colT])
	return slices.DeleteFunc(longAxes(u.Shape), func(axis int) bool { return slices.Contains(used, axis) })
}

// cost tells how unusual a map is, and whether it can be at all.
// One axis may be spare, to count frames that have no times.
func (m *axisMap) cost(g *variables, reversed bool) (cost int, possible bool) {
	spare, space := m.spare(g[colU]), m.space()
	cost = 8 * len(spare)
	frames := slices.Concat(m[colT], spare)
	if len(frames) > 0 && len(space) > 0 && frames[0] > space[0] {
		cost += 2
	}
	if x, y := m[colX], m[colY]; len(x) == 1 && len(y) == 1 && x[0] != y[0] && x[0] < y[0] != reversed {
		cost++
	}
	shared := len(m[colT]) == 1 && slices.Contains(space, m[colT][0])
	follows := shared && slices.Contains(m[colX], m[colT][0]) && slices.Contains(m[colY], m[colT][0])
	return cost, len(spare) <= 1 && (len(spare) == 0 || g[colT] == nil) && (!shared || follows)
}

// strides returns, for each axis of a shape, the step in a variable that runs along some of them.
func strides(shape, along []int) []int {
	steps, step := make([]int, len(shape)), 1
	for _, axis := range slices.Backward(along) {
		steps[axis], step = step, step*shape[axis]
	}
	return steps
}

// offsets returns, for each element of a shape, its place in a variable with the given strides.
func offsets(shape, strides []int) []int32 {
	places := []int32{0}
	for axis, extent := range shape {
		longer := make([]int32, 0, len(places)*extent)
		for _, place := range places {
			for i := range extent {
				longer = append(longer, place+int32(i*strides[axis]))
			}
		}
		places = longer
	}
	return places
}
