package piv

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/arrays"
)

// mostComponents is the longest axis whose places are offered as variables of their own.
const mostComponents = 16

// componentAxis returns the axis along which a variable has its components or columns, or −1.
func componentAxis(v *arrays.Variable, reversed bool, most int) int {
	order := []int{len(v.Shape) - 1, 0, 1}
	if reversed {
		order = []int{0, len(v.Shape) - 1}
	}
	for _, axis := range order {
		if len(v.Shape) > 1 && v.Cells == nil && v.Shape[axis] > 1 && v.Shape[axis] <= most {
			return axis
		}
	}
	return -1
}

// lookUp finds a variable that the user has named, perhaps as "velocity:0" for a component.
func lookUp(file *arrays.File, name string) *arrays.Variable {
	if v := file.Named(strings.TrimPrefix(name, "/")); v != nil {
		return v
	}
	i := slices.IndexFunc(file.Variables, func(v *arrays.Variable) bool { return strings.EqualFold(v.Base(), name) })
	if i >= 0 {
		return file.Variables[i]
	}
	colon := strings.LastIndex(name, ":")
	place, err := strconv.Atoi(name[colon+1:])
	if colon < 0 || err != nil || place < 0 {
		return nil
	}
	if whole := lookUp(file, name[:colon]); whole != nil {
		for _, most := range []int{3, mostComponents} {
			axis := componentAxis(whole, file.Reversed, most)
			if axis >= 0 && place < whole.Shape[axis] {
				return whole.Component(axis, place)
			}
		}
	}
	return nil
}

var (
	standardNames = map[string]quantity{
		"time": colT, "projection_x_coordinate": colX, "projection_y_coordinate": colY, "x_coordinate": colX,
		"y_coordinate": colY,
		"x_wind":       colU, "y_wind": colV, "eastward_wind": colU, "northward_wind": colV, "x_velocity": colU,
		"y_velocity":           colV,
		"sea_water_x_velocity": colU, "sea_water_y_velocity": colV,
		"eastward_sea_water_velocity": colU, "northward_sea_water_velocity": colV,
	}
	axisNames = map[string]quantity{"T": colT, "X": colX, "Y": colY, "Z": colZ}
)

// chooseVariables finds a file's variables by the names that a table's columns may have.
func chooseVariables(file *arrays.File, chosen choices) (*variables, error) {
	g := &variables{}
	var labels []string
	for _, v := range file.Variables {
		labels = append(labels, v.Base())
	}
	found := findColumns(labels)
	for i, v := range file.Variables {
		q, known := standardNames[v.Texts["standard_name"]]
		if !known {
			q, known = axisNames[v.Texts["axis"]]
		}
		if known && !found.has(q) {
			found[q] = []column{{quantity: q, index: i, label: v.Name}}
		}
	}
	if loose, ok := findLoosely(labels, found); ok {
		found = loose
	}
	for q, name := range chosen {
		if name != "" {
			found[q] = nil
		}
		if name == "" || name == noColumn || quantity(q) == colFrame || quantity(q) == colProbe { // the axes tell those
			continue
		}
		v := lookUp(file, name)
		if v == nil {
			return nil, fmt.Errorf("there is no %.40q among %s, so %w",
				name, someQuoted(variableNames(file)), ErrColumns)
		}
		g[q] = newVariable(quantity(q), v)
		g[q].chosen = true
		for other := range found {
			found[other] = slices.DeleteFunc(found[other], func(c column) bool { return file.Variables[c.index] == v })
		}
	}
	found.dropMagnitude()
	if err := g.adopt(file, &found, chosen[colT] == ""); err != nil {
		return nil, err
	}
	g.splitVector(file, velocityAxes, append(velocityWords, "uv", "uvw", "vectors"))
	g.splitVector(file, positionAxes, append(positionWords, "x", "xy", "positions"))
	for _, q := range vectorColumns {
		if g[q] == nil {
			return nil, foreign{fmt.Errorf("there is no dataset %s among %s, so %w", q, someQuoted(variableNames(file)),
				ErrColumns)}
		}
	}
	return g, nil
}

func variableNames(file *arrays.File) (names []string) {
	for _, v := range file.Variables {
		names = append(names, v.Name)
	}
	return names
}

// adopt takes, for each quantity that has none,
// the variable among those found that lies nearest to u in the file's groups.
func (g *variables) adopt(file *arrays.File, found *candidates, guessTime bool) error {
	of := func(c column) *arrays.Variable { return file.Variables[c.index] }
	flags := []quantity{colCHC, colIsValid, colIsNaN, colType, colMask, colFlag}
	for _, q := range append([]quantity{colU, colV, colW, colX, colY, colZ, colT}, flags...) {
		if u := g[colU]; u != nil {
			if q == colT {
				found[q] = slices.DeleteFunc(found[q], func(c column) bool {
					return c.name == "T" && of(c).Size() == u.Size()
				})
				found[colFrame] = nil
				if guessTime {
					found.guessClock(baseNames(file, func(v *arrays.Variable) bool {
						return len(longAxes(v.Shape)) == 1
					}))
				}
			}
			nearness := func(c column) int { return sharedGroups(of(c).Name, u.Name) }
			if found.has(q) {
				nearest := nearness(slices.MaxFunc(found[q], func(a, b column) int {
					return nearness(a) - nearness(b)
				}))
				found[q] = slices.DeleteFunc(found[q], func(c column) bool { return nearness(c) < nearest })
			}
		}
		for i := range found[q] {
			found[q][i].label = of(found[q][i]).Name
		}
		columns, err := layout{optional: []quantity{q}}.choose(found)
		if err != nil && q <= colV {
			return err
		}
		if len(columns) > 0 {
			g[q] = newVariable(q, of(*columns[0]))
			g[q].guessed = columns[0].guessed
		}
	}
	return nil
}

// baseNames returns the last part of each variable's name, or nothing for one that is not wanted.
func baseNames(file *arrays.File, wanted func(*arrays.Variable) bool) []string {
	names := make([]string, len(file.Variables))
	for i, v := range file.Variables {
		if wanted(v) {
			names[i] = v.Base()
		}
	}
	return names
}

// sharedGroups returns how deep the group of a variable lies, if that holds another variable too, and else −1.
func sharedGroups(name, other string) int {
	group := path.Dir("/" + name)
	if group != "/" && !strings.HasPrefix("/"+other, group+"/") {
		return -1
	}
	return len(group)
}

// splitVector takes the components of one variable for two quantities that have none of their own.
func (g *variables) splitVector(file *arrays.File, axes [3]quantity, names []string) {
	if g[axes[1]] != nil || g[axes[0]] != nil && g[axes[0]].chosen {
		return
	}
	for _, v := range file.Variables {
		axis, parts := componentAxis(v, file.Reversed, 3), words(v.Base())
		if axis < 0 || !containsAny(parts, names) || containsAny(parts, otherWords) {
			continue
		}
		if len(parts) == 1 && len(parts[0]) == 1 && v.Shape[axis] > 0 && !g.lacksAxis(v, axis) {
			continue // a plain u or x, whose partner is missing
		}
		for place := range v.Shape[axis] {
			g[axes[place]] = newVariable(axes[place], v.Component(axis, place))
		}
		return
	}
}

// lacksAxis reports whether no coordinate could account for an axis of a variable.
func (g *variables) lacksAxis(v *arrays.Variable, axis int) bool {
	for _, q := range []quantity{colT, colX, colY} {
		if c := g[q]; c != nil && c.Variable != v && slices.Contains(c.Shape, v.Shape[axis]) {
			return false
		}
	}
	return true
}
