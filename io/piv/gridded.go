package piv

import (
	"errors"
	"fmt"
	"strings"

	"rodas/io/internal/arrays"
)

// readArrays reads a file of named arrays, whatever its format, and closes it.
func (rd *reader) readArrays(file *arrays.File) (records []*record, err error) {
	defer file.Close()
	if file.Texts["format"] == "rodas-project" {
		return nil, foreign{errors.New("this is a RODAS project, not a file of measurements")}
	}
	model, g, err := rd.identifyArrays(file)
	if err != nil {
		return nil, err
	}
	if g[colU].Cells == nil {
		records = []*record{&model}
		err = rd.readGrid(&model, g, file.Reversed)
	} else {
		records, err = rd.readCells(model, g, file.Reversed)
	}
	stamp := file.Numbers[stampAttribute]
	if err == nil && len(stamp) == 1 && records[0].clock == inTurn {
		records[0].stamp(stamp[0], Settings{})
	}
	return records, err
}

// identifyArrays tells who wrote a file, and returns its variables with a record that has no frames yet.
func (rd *reader) identifyArrays(file *arrays.File) (r record, g *variables, err error) {
	chosen := rd.settings.choices()
	r.Format, r.YDown = file.Format, file.Numbers[yDownAttribute] != nil
	if gap := file.Numbers[pulseGapAttribute]; len(gap) == 1 {
		r.pulseGap = gap[0]
	}
	if !chosen.any() {
		g = pivviewVariables(file)
		if g != nil {
			r.Format, r.flagged = "pivview", true
			return r, g, nil
		}
		g, err = pivlabVariables(file)
		if g != nil || err != nil {
			r.Format = "pivlab"
			return r, g, err
		}
	}
	r.si = r.Format != "davis" && r.Format != "pivlab"
	r.computed, r.flagged = r.Format == "vtk", r.Format == "davis"
	file.Variables = withFramesJoined(file.Variables)
	if g, err = chooseVariables(file, chosen); err != nil {
		return r, nil, err
	}
	for _, q := range vectorColumns { // as PIVMat keeps them
		for _, name := range []string{"unit" + g[q].name, g[q].name + "_unit", g[q].name + "_units"} {
			if unit := file.Named(name); unit != nil && g[q].unit == "" {
				if len(unit.Cells) > 0 {
					unit = unit.Cells[0]
				}
				g[q].unit = cleanUnit(strings.Join(unit.Words, ""))
			}
		}
	}
	return r, g, nil
}

// readCells reads each of a list of arrays as a frame. An empty one leaves a gap.
func (rd *reader) readCells(model record, g *variables, reversed bool) (records []*record, err error) {
	var numbers []float64
	for frame, u := range g[colU].Cells {
		if u.Size() == 0 {
			continue
		}
		r := model
		one, err := g.cell(frame)
		if err == nil {
			err = rd.readGrid(&r, one, reversed)
		}
		if err == nil && len(r.Times) > 1 {
			err = fmt.Errorf("%s holds %d frames itself, so %w", u.Name, len(r.Times), ErrColumns)
		}
		if err != nil {
			return nil, fmt.Errorf("frame %d: %w", frame+1, err)
		}
		if len(records) > 0 {
			r.source = fmt.Sprintf(", frame %d", frame+1)
		}
		rd.model = r.arrangement
		records = append(records, &r)
		numbers = append(numbers, float64(frame))
	}
	if records == nil {
		return nil, errNoFrames
	}
	gaps := numbers[len(numbers)-1] >= numbers[0]+float64(len(numbers))
	if gaps && records[0].clock == inTurn {
		records[0].warn("Some frames are empty, and each gap is kept in time.")
		for i, r := range records {
			r.clock, r.Times[0] = numbered, numbers[i]-numbers[0]
		}
	}
	return records, nil
}
