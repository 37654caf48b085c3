package piv

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// quantity is what a column holds.
type quantity int

const (
	colT quantity = iota
	colX
	colY
	colU
	colV
	colFrame
	colProbe
	colW
	colZ

	// From here on, columns say whether a vector is valid.
	colFlag
	colMask
	colStatus
	colCHC
	colIsValid
	colIsNaN
	colType
	quantities
)

func (q quantity) String() string { return aliases[q][0] }

// aliases are the names of each quantity, in lower case and without blanks,
// hyphens and underscores.
var aliases = [quantities][]string{
	colT: {"t", "time"},
	colX: {"x", "posx", "xpos", "positionx", "xposition", "coordinatex", "xcoordinate"},
	colY: {"y", "posy", "ypos", "positiony", "yposition", "coordinatey", "ycoordinate"},
	colU: {
		"u", "ux", "vx", "velocityu", "velocityx", "uvelocity",
		"xvelocity", "velx", "displacementu", "displacementx", "dx",
	},
	colV: {
		"v", "uy", "vy", "velocityv", "velocityy", "vvelocity",
		"yvelocity", "vely", "displacementv", "displacementy", "dy",
	},
	colW: {"w", "uz", "vz", "velocityw", "velocityz", "wvelocity", "zvelocity", "velz"},
	colZ: {"z", "posz", "zpos", "positionz", "zposition", "coordinatez", "zcoordinate"},

	colFrame:   {"frame"},
	colProbe:   {"probe", "sensor", "name", "id", "probeid", "sensorid", "label", "point"},
	colFlag:    {"flag", "flags"},
	colMask:    {"mask"},
	colStatus:  {"status"},
	colCHC:     {"chc"},
	colIsValid: {"isvalid", "enabled", "vtkvalidpointmask"},
	colIsNaN:   {"isnan", "isnan?"},
	colType:    {"vectortype", "typevector"},
}

// column is a quantity's place in a table.
type column struct {
	quantity quantity
	index    int
	label    string // as the header has it
	name     string // the label without its unit
	unit     string
	divisor  float64

	chosen  bool // by the user
	guessed bool // to be the time or the frame, though it has none of the usual names
}

// clock returns what a column of times or frames holds. A given interval overrides a guess.
func (c *column) clock(settings Settings) clock {
	switch {
	case c.quantity == colFrame:
		return numbered
	case c.guessed && settings.Interval != 0:
		return stamped
	}
	return timed
}

// candidates are the columns that could hold each quantity.
type candidates [quantities][]column

// layout names the columns that a reader wants.
type layout struct{ needed, optional []quantity }

var (
	vectorColumns = []quantity{colX, colY, colU, colV}

	nameFiller = strings.NewReplacer(" ", "", "_", "", "-", "")
	unitAfter  = regexp.MustCompile(`^(.+?)\s*(?:[\[({](.*)[\])}]|(?:[/,]|\sin\s)(.+))$`)
	unitTwice  = regexp.MustCompile(`(?i)\s*(?:\((?:.?m|pix|px|m/s)\)|\spix)\s*\[`) // x (mm)[mm], U pix[px]
)

func quantityNamed(name string) (quantity, bool) {
	short := nameFiller.Replace(strings.ToLower(name))
	q := slices.IndexFunc(aliases[:], func(names []string) bool { return slices.Contains(names, short) })
	return quantity(q), q >= 0
}

// recognise reads a label such as "x", "Time (ms)", "u [m/s]", "y/mm" or "x_mm".
func recognise(label string) (column, bool) {
	if len(label) > 64 || label == "" || label[0] <= '9' {
		return column{}, false
	}
	name, unit := unitTwice.ReplaceAllString(norm.NFKC.String(label), "["), ""
	lookUp := func(name, unit string) (column, bool) {
		q, ok := quantityNamed(name)
		return column{quantity: q, label: label, name: name, unit: cleanUnit(unit)}, ok
	}
	if m := unitAfter.FindStringSubmatch(name); m != nil {
		name, unit = m[1], m[2]+m[3]
	}
	if c, ok := lookUp(name, unit); ok {
		return c, true
	}
	// Without brackets only a known unit is one: "u_rms" is another quantity, and so is "u_in".
	for i, r := range label {
		if r == '_' || r == ' ' {
			c, ok := lookUp(label[:i], label[i+1:])
			if ok && c.quantity.knows(c.unit) && (r == ' ' || !isSuffix(c)) {
				return c, true
			}
		}
	}
	return column{}, false
}

// isSuffix reports whether what follows an underscore is more likely part of the name than a unit.
func isSuffix(c column) bool {
	m := c.quantity.measure(c.unit)
	return c.unit == "in" || c.unit == "min" || m.displacement && !m.pixels
}

func findColumns(labels []string) (found candidates) {
	for i, label := range labels {
		if c, ok := recognise(label); ok {
			c.index = i
			found[c.quantity] = append(found[c.quantity], c)
		}
	}
	return found
}

func (c *candidates) has(q quantity) bool { return len(c[q]) > 0 }

// uses reports whether the column at some place could hold any quantity.
func (c *candidates) uses(index int) bool {
	for _, columns := range c {
		if slices.ContainsFunc(columns, func(known column) bool { return known.index == index }) {
			return true
		}
	}
	return false
}

// move lets the columns of one quantity stand for another, in place of its own.
func (c *candidates) move(from, to quantity) {
	c[to], c[from] = c[from], nil
	for i := range c[to] {
		c[to][i].quantity = to
	}
}

// dropMagnitude leaves out a bare U or V that stands beside the components Ux and Uy, and has no partner.
func (c *candidates) dropMagnitude() {
	isBare := func(known column) bool { return len(known.name) == 1 }
	if slices.ContainsFunc(c[colU], isBare) == slices.ContainsFunc(c[colV], isBare) {
		return
	}
	for _, q := range []quantity{colU, colV} {
		if others := slices.DeleteFunc(slices.Clone(c[q]), isBare); len(others) > 0 {
			c[q] = others
		}
	}
}

// missing returns the needed quantities that have no column.
func (l layout) missing(found *candidates) (names []string) {
	for _, q := range l.needed {
		if !found.has(q) {
			names = append(names, q.String())
		}
	}
	return names
}

// choose picks one column for each wanted quantity. Among several, physical
// units win over pixels and displacements, and then the plain lower-case name:
// beside t and u, T is a temperature and U a magnitude.
func (l layout) choose(found *candidates) ([]*column, error) {
	var columns []*column
	for _, q := range slices.Concat(l.needed, l.optional) {
		left := found[q]
		for _, worse := range []func(column) bool{
			func(c column) bool { return q.hasUnit() && strings.HasPrefix(strings.ToLower(c.name), "d") },
			func(c column) bool { m := q.measure(c.unit); return m.pixels || m.displacement },
			func(c column) bool { return c.name != q.String() },
		} {
			if better := slices.DeleteFunc(slices.Clone(left), worse); len(better) > 0 {
				left = better
			}
		}
		if len(left) > 1 && q != colProbe && q != colW && q != colZ {
			a, b := left[0], left[1]
			return nil, fmt.Errorf("columns %d (%q) and %d (%q) could both be %s, so %w",
				a.index+1, a.label, b.index+1, b.label, q, ErrColumns)
		}
		if len(left) > 0 {
			c := left[0]
			columns = append(columns, &c)
		}
	}
	return columns, nil
}
