package series

import (
	"strings"

	"rodas/io/surface"
)

// The usual names of fields, as surface.SplitName gives them, the likeliest first.
var (
	velocityNames = []string{
		"velocity", "u", "vel", "v", "uvw", "uv",
		"velocityvector", "velocityfield", "flowvelocity", "fluidvelocity", "velocities",
	}
	pressureNames  = []string{"pressure", "p", "staticpressure", "pres", "press"}
	componentNames = [][3]string{
		{"u", "v", "w"}, {"ux", "uy", "uz"}, {"vx", "vy", "vz"},
		{"velocityx", "velocityy", "velocityz"}, {"xvelocity", "yvelocity", "zvelocity"},
		{"uvelocity", "vvelocity", "wvelocity"}, {"velocityu", "velocityv", "velocityw"},
		{"velx", "vely", "velz"}, {"uvel", "vvel", "wvel"},
		{"velocity0", "velocity1", "velocity2"}, {"u0", "u1", "u2"}, {"u1", "u2", "u3"},
		{"velocityfieldxcomponent", "velocityfieldycomponent", "velocityfieldzcomponent"},
	}
)

// Column is one component of a field.
type Column struct {
	Field     *surface.Field
	Component int
}

// Scaled returns the component at each point, or on each cell, times a factor.
func (c Column) Scaled(factor float64) []float64 {
	values := make([]float64, len(c.Field.Values)/c.Field.Components)
	for i := range values {
		values[i] = factor * c.Field.Values[i*c.Field.Components+c.Component]
	}
	return values
}

// Velocity returns the components along two axes. The name is a vector's, or two scalars' with
// a comma between. If it is empty, the usual names are tried.
func Velocity(s *surface.Surface, axes [2]int, name string) (columns [2]Column, found bool) {
	vectors := velocityNames
	var pairs [][2]string
	if name != "" {
		vectors = []string{name}
		for i, r := range name { // the names may hold commas themselves
			if r == ',' {
				pairs = append(pairs, [2]string{strings.TrimSpace(name[:i]), strings.TrimSpace(name[i+1:])})
			}
		}
	} else {
		for _, names := range componentNames {
			pairs = append(pairs, [2]string{names[axes[0]], names[axes[1]]})
		}
		pairs = append(pairs, [2]string{"u", "v"})
	}
	if f := fieldNamed(s, 2, 3, vectors...); f != nil {
		if f.Components == 2 {
			axes = [2]int{0, 1}
		}
		return [2]Column{{f, axes[0]}, {f, axes[1]}}, true
	}
	for _, pair := range pairs {
		u, v := fieldNamed(s, 1, 1, pair[0]), fieldNamed(s, 1, 1, pair[1])
		if u != nil && v != nil {
			return [2]Column{{Field: u}, {Field: v}}, true
		}
	}
	return columns, false
}

// Pressure returns the scalar of that name. If the name is empty, the usual ones are tried.
func Pressure(s *surface.Surface, name string) (column Column, found bool) {
	names := pressureNames
	if name != "" {
		names = []string{name}
	}
	field := fieldNamed(s, 1, 1, names...)
	return Column{Field: field}, field != nil
}

// fieldNamed returns the field of so many components that has the first name that any has. It prefers
// the very spelling, and point data to cell data.
func fieldNamed(s *surface.Surface, least, most int, names ...string) (best *surface.Field) {
	for _, name := range names {
		want, _ := surface.SplitName(name)
		for i := range s.Fields {
			f := &s.Fields[i]
			key, _ := surface.SplitName(f.Name)
			if key != want || f.Components < least || f.Components > most {
				continue
			}
			if best == nil || best.Name != name && f.Name == name || best.Name == f.Name && best.OnCells {
				best = f
			}
		}
		if best != nil {
			break
		}
	}
	return best
}
