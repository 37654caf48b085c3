package casefile

import (
	"fmt"
	"slices"

	"rodas/solver/geometry"
)

const shapesKey = "geometry.shape"

// shapeKey returns the path of a shape's table. Shapes count from one in paths.
func shapeKey(i int) string { return fmt.Sprintf("%s[%d]", shapesKey, i+1) }

// shapeKeys lists the keys of a shape's kind, under a path.
func shapeKeys(path string, s *geometry.Shape) []key {
	keys := []key{{path + ".type", required, choice(&s.Kind), ""}}
	centre := key{path + ".centre", required, pair(&s.Centre, "[x, y]"), ""}
	corners := key{path + ".points", required, points(&s.Points), ""}
	placing := []key{
		{path + ".nose", required, pair(&s.Centre, "[x, y]"), ""},
		{path + ".chord", required, number(&s.Chord), ""},
		{path + ".attack", optional, number(&s.Attack), "degrees"},
	}
	switch s.Kind {
	case geometry.Circle:
		keys = append(keys, centre, key{path + ".diameter", required, number(&s.Diameter), ""})
	case geometry.Ellipse, geometry.Rectangle:
		size := key{path + ".size", required, pair(&s.Size, "[along x, along y]"), ""}
		keys = append(keys, centre, size, key{path + ".angle", optional, number(&s.Angle), "degrees"})
	case geometry.Polygon:
		keys = append(keys, corners)
	case geometry.NACA:
		keys = slices.Concat(keys, []key{{path + ".code", required, word(&s.Code), ""}}, placing)
	case geometry.Table:
		keys = slices.Concat(keys, placing, []key{corners})
	}
	return append(keys, key{path + ".name", optional, word(&s.Name), ""})
}

func (f *faults) shapeKind(path string, kind geometry.Kind) {
	if kind == "square" || kind == "cylinder" {
		f.add(path+".type", `cannot be %q: a square is a "rectangle", and a cylinder a "circle"`, kind)
		return
	}
	var kinds []string
	for _, known := range geometry.Kinds() {
		kinds = append(kinds, string(known))
	}
	f.oneOf(path+".type", string(kind), kinds...)
}

func (d *decoder) shape(path string, table map[string]any) (s geometry.Shape) {
	before := len(d.faults)
	if !choice(&s.Kind).set(table["type"]) {
		d.add(path, `needs type = "circle", "ellipse", "rectangle", "polygon", "naca" or "table"`)
	} else {
		d.shapeKind(path, s.Kind)
	}
	if len(d.faults) > before {
		return s
	}
	if _, both := table["centre"]; !both && table["center"] != nil {
		table["centre"] = table["center"]
		delete(table, "center")
	}
	if code, isNumber := table["code"].(int64); isNumber {
		table["code"] = fmt.Sprintf("%04d", code)
	}
	d.fill(path, string(s.Kind), shapeKeys(path, &s), table)
	return s
}

func (f *faults) checkShape(path string, s geometry.Shape) {
	f.shapeKind(path, s.Kind)
	switch s.Kind {
	case geometry.Circle:
		f.positive(path+".diameter", s.Diameter)
	case geometry.Ellipse, geometry.Rectangle:
		f.positive(path+".size", s.Size.X, s.Size.Y)
	case geometry.NACA, geometry.Table:
		f.positive(path+".chord", s.Chord)
	}
	if s.Kind == geometry.NACA && !geometry.ValidCode(s.Code) {
		f.add(path+".code", `must be the four digits of a NACA section, such as "0012" or "2412", not %.20q`, s.Code)
	}
}
