package piv

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/arrays"
)

// isPIVlab looks for either of the two lines that PIVlab writes above its header.
func (h *head) isPIVlab() bool {
	_, _, banner := h.starting("PIVlab")
	_, rest, _ := h.starting("FRAME:")
	return banner || strings.Contains(rest, "conversion factor")
}

var pivlabFactors = regexp.MustCompile(`\(px -> m\): ([\d.eE+-]+).*\(px/frame -> ([\w/]+)\): ([\d.eE+-]+)`)

// pivlabUnits returns the units that PIVlab's two conversion factors imply. Both are 1 without a calibration,
// and they are equal if only lengths were calibrated.
func pivlabUnits(length, speed float64) (lengthUnit, speedUnit string) {
	switch {
	case length == 1 && math.Abs(speed) == 1:
		return "px", "px/frame"
	case length == math.Abs(speed):
		return "m", "m/frame"
	}
	return "m", "m/s"
}

// setPIVlabUnits takes the units from the line of conversion factors, if the text has one. They overrule a label
// in metres, since some versions write m/frame for m/s and the other way round.
func setPIVlabUnits(text string, found *candidates) {
	m := pivlabFactors.FindStringSubmatch(text)
	if m == nil {
		return
	}
	lengthFactor, _ := strconv.ParseFloat(m[1], 64)
	speedFactor, _ := strconv.ParseFloat(m[3], 64)
	length, speed := pivlabUnits(lengthFactor, speedFactor)
	if m[2] != "m/s" && length == "m" {
		speed = cleanUnit(m[2])
	}
	for _, q := range vectorColumns {
		for i := range found[q] {
			c := &found[q][i]
			if q.isLength() {
				c.unit = cmp.Or(c.unit, length)
			} else if c.unit == "" || length == "m" && strings.HasPrefix(c.unit, "m/") {
				c.unit = speed
			}
		}
	}
}

// pointsDown reports whether y rises from the top row of an image, which PIVlab lists first, to the last.
func (a *arrangement) pointsDown() bool { return a.listed[len(a.listed)-1].Y >= a.listed[0].Y }

// pivlabResults is the frames of one of PIVlab's MATLAB files, as lists of arrays.
type pivlabResults struct {
	x, y               []*arrays.Variable
	original, filtered [3][]*arrays.Variable // u, v and the vectors' types
}

// pivlabVariables returns the variables of a session or an export of PIVlab's, or nil for another file.
func pivlabVariables(file *arrays.File) (*variables, error) {
	number := func(name string, otherwise float64) []float64 {
		if v := file.Named(name); v != nil && v.Size() > 0 && v.Size() < maxFiles {
			if values, err := v.Read(); err == nil {
				return values
			}
		}
		return []float64{otherwise}
	}
	length := number("calxy", math.NaN())[0]
	speedU := number("calu", number("caluv", 1)[0])[0]
	speedV := number("calv", speedU)[0]
	session := file.Named("resultslist")
	results, found := exportedResults(file)
	if session != nil {
		results, found = sessionResults(session, number("ismean", 0))
	}
	if !found && session != nil {
		return nil, foreign{errors.New("this session of PIVlab's has no results yet")}
	} else if !found {
		return nil, nil
	}
	g := results.variables()
	lengthUnit, speedUnit := pivlabUnits(length, speedU)
	if math.IsNaN(length) {
		lengthUnit, speedUnit = "", ""
	}
	g[colX].unit, g[colY].unit, g[colU].unit, g[colV].unit = lengthUnit, lengthUnit, speedUnit, speedUnit
	if session == nil || math.IsNaN(length) {
		return g, nil
	}
	image := append(number("size_of_the_image", 0), 0) // rows and columns
	calibrate := func(position, velocity *variable, speed, pixels float64, offset string) {
		velocity.scale, position.scale, position.offset = speed, length, -number(offset, 0)[0]
		if speed < 0 { // the axis was turned round
			position.scale, position.offset = -length, position.offset+length*pixels
		}
	}
	calibrate(g[colX], g[colU], speedU, image[1], "offset_x_true")
	calibrate(g[colY], g[colV], speedV, image[0], "offset_y_true")
	return g, nil
}

func exportedResults(file *arrays.File) (r pivlabResults, found bool) {
	frames := func(name string) []*arrays.Variable {
		v := file.Named(name)
		if v == nil {
			return nil
		} else if v.Cells == nil {
			return []*arrays.Variable{v}
		}
		return v.Cells
	}
	r.x, r.y = frames("x"), frames("y")
	for i, name := range []string{"u", "v", "typevector"} {
		r.original[i], r.filtered[i] = frames(name+"_original"), frames(name+"_filtered")
	}
	return r, r.x != nil && r.y != nil && r.original[0] != nil && r.original[1] != nil
}

// sessionResults takes the table of results apart. It has a column for each frame, and then any for means of frames.
func sessionResults(table *arrays.Variable, isMean []float64) (r pivlabResults, found bool) {
	if len(table.Shape) != 2 || table.Shape[1] < 4 || len(table.Cells) != table.Size() {
		return r, false
	}
	rows := []*[]*arrays.Variable{
		&r.x, &r.y, &r.original[0], &r.original[1], &r.original[2], nil, &r.filtered[0], &r.filtered[1], &r.filtered[2],
	}
	for frame, cells := range slices.Collect(slices.Chunk(table.Cells, table.Shape[1])) {
		for i, cell := range cells[:min(len(cells), len(rows))] {
			if rows[i] != nil && (frame >= len(isMean) || isMean[frame] == 0) {
				*rows[i] = append(*rows[i], cell)
			}
		}
	}
	return r, r.x != nil
}

// variables takes each frame's validated vectors or, if it has none, its original ones.
func (r pivlabResults) variables() *variables {
	has := func(list []*arrays.Variable, frame int) bool { return frame < len(list) && list[frame].Size() > 0 }
	var chosen [3][]*arrays.Variable
	for frame := range r.original[0] {
		for i := range chosen {
			cell := arrays.Of("", nil, 0)
			if has(r.filtered[0], frame) && has(r.filtered[i], frame) {
				cell = r.filtered[i][frame]
			} else if has(r.original[i], frame) {
				cell = r.original[i][frame]
			}
			chosen[i] = append(chosen[i], cell)
		}
	}
	g := &variables{}
	lists := map[quantity][]*arrays.Variable{colX: r.x, colY: r.y, colU: chosen[0], colV: chosen[1], colType: chosen[2]}
	for q, cells := range lists {
		g[q] = newVariable(q, &arrays.Variable{Name: q.String(), Shape: []int{len(cells)}, Cells: cells})
	}
	return g
}
