package piv

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"rodas/io/internal/arrays"
	"rodas/io/internal/tecplot"
)

// Column is one of a table's, or one variable of a file of arrays.
type Column struct {
	Name   string // as [Settings.Columns] takes it
	Sample string // its first values, or its shape
}

// ListColumns returns what [Settings.Columns] can choose from, in the first file of a series.
// Of the settings it needs only Reserve.
func ListColumns(ctx context.Context, paths []string, settings Settings) (columns []Column, err error) {
	rd := &reader{ctx: ctx, settings: Settings{Raw: true, Reserve: settings.Reserve}}
	files, err := rd.list(paths)
	if err != nil { // no file has been recognised, so the largest family will do
		if files, err = largestFamily(paths); err != nil {
			return nil, err
		}
	}
	rd.listed, rd.meter = &columns, newMeter(files.paths[:1], settings.Reserve)
	if _, err := rd.readFile(files.paths[0], func(int) {}); columns == nil {
		return nil, err
	}
	return columns, nil
}

// listText notes the columns of a text file.
func (rd *reader) listText(h *head) error {
	if h.isTecplot() {
		file, err := tecplot.NewReader(h.whole)
		if err != nil {
			return err
		}
		for _, name := range file.Variables {
			*rd.listed = append(*rd.listed, Column{Name: name})
		}
		return nil
	}
	names := h.plainHeader()
	if h.isCOMSOL() {
		names = h.comsolHeader()
	} else if labVIEW, _ := h.labVIEWHeader(); labVIEW != nil {
		names = labVIEW
	}
	if names == nil {
		return foreign{errNoRows}
	}
	const shown = 3
	rows, labels := h.firstRows(names), names.labels()
	for i, label := range labels {
		var cells []string
		for _, row := range rows[:min(len(rows), shown)] {
			if i < len(row) {
				cells = append(cells, string(row[i]))
			}
		}
		if label == "" || slices.Index(labels, label) < i {
			label = fmt.Sprint(i + 1)
		}
		*rd.listed = append(*rd.listed, Column{label, strings.Join(cells, "   ")})
	}
	return nil
}

// listArrays notes the variables of a file, and the components of those that have few.
func (rd *reader) listArrays(file *arrays.File) {
	defer file.Close()
	for _, v := range withFramesJoined(file.Variables) {
		shape := slices.Clone(v.Shape)
		if file.Reversed {
			slices.Reverse(shape)
		}
		sample := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", " × ")
		switch {
		case v.Cells != nil:
			sample = fmt.Sprintf("%d arrays", len(v.Cells))
		case v.Err != nil || v.Size() < 2:
			continue
		}
		*rd.listed = append(*rd.listed, Column{v.Name, strings.TrimSpace(sample + " " + v.Texts["units"])})
		most := 3
		if len(v.Shape) == 2 && len(file.Variables) < 4 { // a table
			most = mostComponents
		}
		axis := componentAxis(v, file.Reversed, most)
		if axis >= 0 && (len(v.Shape) != 3 || len(file.Variables) < 5) {
			for place := range v.Shape[axis] {
				*rd.listed = append(*rd.listed, Column{fmt.Sprintf("%s:%d", v.Name, place), "a part of " + v.Name})
			}
		}
	}
}
