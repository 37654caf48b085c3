package foam

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rodas/io/surface"
)

var classWidths = map[string]int{"volScalarField": 1, "volVectorField": 3}

// field reads a scalar or a vector on the cells, and returns it at the points.
func (m *polyMesh) field(name string, data []byte) (surface.Field, error) {
	p := newParser(data)
	d, width := p.dictionary(0), classWidths[p.class]
	if p.err != nil {
		return surface.Field{}, p.err
	} else if width == 0 {
		return surface.Field{}, fmt.Errorf("it is a %.40s, and no field of scalars or vectors on the cells", p.class)
	}
	inside := valuesOf(d.find("internalField"), m.cells, width)
	if inside == nil {
		return surface.Field{}, fmt.Errorf("its internalField has not one value, nor one for each of the %d cells",
			m.cells)
	}
	if strings.HasPrefix(d.find("dimensions").text(), "0 2 -2 0") {
		name += " [m2/s2]"
	}
	return surface.Field{
		Name: name, Components: width, Values: m.atPoints(inside, d.find("boundaryField").entries, width),
	}, nil
}

// valuesOf returns those of so many cells or faces, or nil if the entry does not give them.
func valuesOf(e entry, count, width int) []float64 {
	if len(e.words) != 1+width || e.words[0] != "uniform" {
		if len(e.numbers) != count*width {
			return nil
		}
		return e.numbers
	}
	one := make([]float64, width)
	for k := range one {
		var err error
		if one[k], err = strconv.ParseFloat(e.words[1+k], 64); err != nil {
			return nil
		}
	}
	return slices.Repeat(one, count)
}

// conditionOf finds a patch's by its name, by a group of its, or by a pattern.
func conditionOf(p patch, conditions dictionary) dictionary {
	for _, name := range append([]string{p.name}, p.groups...) {
		if e := conditions.find(name); e.entries != nil {
			return e.entries
		}
	}
	for _, e := range slices.Backward(conditions) {
		if pattern, quoted := strings.CutPrefix(e.keyword, `"`); quoted {
			matches, _ := regexp.MatchString("^(?:"+strings.TrimSuffix(pattern, `"`)+")$", p.name)
			if matches {
				return e.entries
			}
		}
	}
	return nil
}

// atPoints weighs the cells round each point by the inverse of their distance, as OpenFOAM itself does. A point on the
// boundary takes the faces there instead, so that a wall is at rest. A face without a value has that of its cell.
func (m *polyMesh) atPoints(inside []float64, conditions dictionary, width int) []float64 {
	sums := make([]float64, width*len(m.points))
	weights := make([]float64, len(m.points))
	add := func(point int32, from [3]float64, value []float64) {
		at := m.points[point]
		weight := 1 / math.Sqrt(square(at[0]-from[0])+square(at[1]-from[1])+square(at[2]-from[2]))
		weights[point] += weight
		for k := range width {
			sums[int(point)*width+k] += weight * value[k]
		}
	}
	for _, p := range m.patches {
		if !p.isReal() {
			continue
		}
		condition := conditionOf(p, conditions)
		given := valuesOf(condition.find("value"), p.count, width)
		if condition.find("type").text() == "noSlip" {
			given = make([]float64, p.count*width)
		}
		for i, face := range m.faces[p.first:][:p.count] {
			value := inside[int(m.owner[p.first+i])*width:]
			if given != nil {
				value = given[i*width:]
			}
			for _, point := range face {
				add(point, m.faceCentres[p.first+i], value)
			}
		}
	}
	onBoundary := slices.Clone(weights)
	for _, e := range m.edges {
		for _, point := range [2]int32{e.From, e.To} {
			if onBoundary[point] == 0 {
				add(point, m.cellCentres[e.Cell], inside[int(e.Cell)*width:])
			}
		}
	}
	for i := range sums {
		sums[i] /= weights[i/width]
	}
	return sums
}

func square(x float64) float64 { return x * x }
