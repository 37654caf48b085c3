package piv

import (
	"regexp"
	"slices"
	"strings"
)

var (
	bracketed  = regexp.MustCompile(`^(.*?\S)\s*([\[(])([^\[\]()]*)[\])]$`)
	wordsIn    = regexp.MustCompile(`\p{Lu}+\p{Ll}*|\p{Ll}+|\d+`)
	beamColumn = regexp.MustCompile(`Beam\d\|(\w+)(?:\|\w+)?`)
)

// splitUnit parts any label into a name and the unit at its end, if it has one.
func splitUnit(label string) (name, unit string) {
	if len(label) > 200 {
		return label, ""
	}
	known := func(unit string) bool { return colT.knows(unit) || colU.knows(unit) }
	if m := bracketed.FindStringSubmatch(label); m != nil {
		unit = cleanUnit(m[3])
		isIndex := len(m[3]) == 1 && strings.Contains("ijkxyzXYZ012-", m[3])
		if known(unit) || !isIndex && (m[2] == "[" || strings.Contains(unit, "/")) {
			return m[1], unit
		}
	}
	for i, r := range label {
		if i == 0 || r != '_' && r != ' ' {
			continue
		}
		unit = cleanUnit(label[i+1:])
		if known(unit) && unit != "in" && unit != "min" {
			return label[:i], unit
		}
	}
	return label, ""
}

// words returns those of a name, in lower case: of "meanVel_x", mean, vel and x.
func words(name string) []string {
	found := wordsIn.FindAllString(name, -1)
	for i, word := range found {
		found[i] = strings.ToLower(word)
	}
	return found
}

var (
	axisWords = map[string]int{"x": 0, "y": 1, "z": 2, "i": 0, "j": 1, "k": 2, "0": 0, "1": 1, "2": 2}

	positionWords = []string{
		"point", "points", "position", "pos", "coord", "coords", "coordinate", "coordinates", "centroid",
	}
	velocityWords = []string{"u", "v", "vel", "velocity", "velocities", "umean"}
	// otherWords mark a column as another quantity than the one that it names.
	otherWords = []string{
		"rms", "std", "stdev", "sd", "sigma", "var", "variance", "prime",
		"fluct", "err", "error", "unc", "uncertainty", "mag",
		"magnitude", "grad", "gradient", "d", "min", "max", "inf", "ref", "bulk", "structured", "index", "idx", "id",
		"vorticity", "force", "shear", "stress", "normal", "acceleration", "acc", "plus", "tau", "norm",
	}

	positionAxes, velocityAxes = [3]quantity{colX, colY, colZ}, [3]quantity{colU, colV, colW}
)

// asComponent reads names such as "Points:0", "U:1" and "Velocity[i]": a vector's, and an axis.
func asComponent(words []string) (quantity, bool) {
	var axes []int
	for _, word := range words {
		if axis, is := axisWords[word]; is {
			axes = append(axes, axis)
		}
	}
	switch {
	case len(axes) != 1:
		return 0, false
	case containsAny(words, velocityWords):
		return velocityAxes[axes[0]], true
	default:
		return positionAxes[axes[0]], containsAny(words, positionWords)
	}
}

// withAffix reads names such as "piv_x" and "u_filtered": a known one among other words.
func withAffix(words []string) (found quantity, ok bool) {
	count := 0
	for _, word := range words {
		q, known := quantityNamed(word)
		if known && (q.isLength() || q.isVelocity() || q == colZ || q == colW) {
			found, count = q, count+1
		}
	}
	return found, count == 1
}

func containsAny(words, list []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(list, word) })
}

// findLoosely returns the columns that a person would take for the positions and the velocities, where the usual
// names find none. It reports whether each of x, y, u and v then has exactly one.
func findLoosely(labels []string, strict candidates) (found candidates, ok bool) {
	var components, affixed candidates
	for i, label := range labels {
		if len(label) > 100 {
			continue
		}
		c := column{index: i, label: label}
		c.name, c.unit = splitUnit(label)
		parts := words(beamColumn.ReplaceAllString(c.name, "$1"))
		if containsAny(parts, otherWords) {
			continue
		}
		if c.quantity, ok = asComponent(parts); ok {
			components[c.quantity] = append(components[c.quantity], c)
		}
		if c.quantity, ok = withAffix(parts); ok {
			affixed[c.quantity] = append(affixed[c.quantity], c)
		}
	}
	found = strict
	for _, axes := range [][3]quantity{positionAxes, velocityAxes} {
		from := &affixed
		if strict.has(axes[0]) && strict.has(axes[1]) {
			from = &strict
		} else if components.has(axes[0]) && components.has(axes[1]) {
			from = &components
		}
		for _, q := range axes {
			if !strict.has(q) || from == &components && !strict[q][0].chosen {
				found[q] = from[q]
			}
		}
	}
	return found, !slices.ContainsFunc(vectorColumns, func(q quantity) bool { return len(found[q]) != 1 })
}
