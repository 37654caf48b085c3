package piv

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"

	"rodas/io/internal/bounded"
	"rodas/solver/mesh"
)

const maxProbes = 100_000

// positions is a table of where probes stand.
type positions struct {
	source string
	points []mesh.Point
	byName map[string]int // empty if the table names none
	unit   string
}

var probePrefix = regexp.MustCompile(`^(?:probe|sensor|point|p)?#?0*(\d+)$`)

// probeKey makes "P1", "probe 01" and "1" the same name.
func probeKey(name string) string {
	if strings.HasPrefix(name, "(") { // a place, whose signs count
		return name
	}
	return probePrefix.ReplaceAllString(nameFiller.Replace(strings.ToLower(name)), "$1")
}

func (p *positions) named(name string) (mesh.Point, error) {
	i, known := p.byName[probeKey(name)]
	if !known {
		return mesh.Point{}, fmt.Errorf("%s has no row whose column probe holds %.40q, so %w",
			p.source, name, ErrNoPositions)
	}
	return p.points[i], nil
}

// positions reads the table that the settings name, or else a workbook's other
// sheet. It returns nil if there is neither.
func (rd *reader) positions(r *record) (places *positions, err error) {
	source, sheets := "", rd.sheets
	if path := rd.settings.Positions; path != "" {
		source = path
		if sheets, err = readSheets(rd, path); err != nil {
			return nil, fmt.Errorf("the table of positions: %w", err)
		}
	}
	for _, s := range sheets {
		sub := rd.onSheet(s, nil)
		sub.settings.Columns = "" // they are those of the measurements
		places, err = sub.readPositions(bytes.NewReader(s.text), r)
		if places != nil {
			places.source, r.LengthUnit = strings.TrimSpace(source+" "+s.name), places.unit
			return places, nil
		} else if !isForeign(err) {
			return nil, fmt.Errorf("%s: %w", strings.TrimSpace(source+" "+s.name), err)
		}
	}
	if source != "" && err != nil {
		return nil, fmt.Errorf("%s: %s", source, err.Error())
	}
	return nil, nil
}

// readSheets returns a workbook's sheets, or a text file as one sheet without a name.
func readSheets(rd *reader, path string) ([]sheet, error) {
	data, err := bounded.ReadFile(path, maxWorkbook, errTooLarge)
	if err != nil || !bytes.HasPrefix(data, []byte(zipSignature)) {
		return []sheet{{text: data}}, err
	}
	return rd.openWorkbook(data)
}

func (rd *reader) readPositions(in io.Reader, r *record) (*positions, error) {
	t, names, err := rd.openTable(in, layout{needed: []quantity{colX, colY}}, "probe,x,y")
	if err != nil {
		return nil, err
	}
	own := &record{dialect: dialect{si: r.si}}
	t.prepare = func() error { return own.setDivisors(t.columns, rd.settings) }
	nameAt := -1
	if names.found.has(colProbe) {
		nameAt = names.found[colProbe][0].index
	} else if t.columns[0].index > 0 && t.columns[1].index > 0 {
		nameAt = 0
	}
	places := &positions{byName: map[string]int{}}
	var row row
	err = t.each(rd.ctx, func(line int) error {
		if len(places.points) == maxProbes {
			return fmt.Errorf("a table may have at most %d probes", maxProbes)
		}
		if nameAt >= 0 {
			key := probeKey(string(t.cells[nameAt]))
			if _, twice := places.byName[key]; twice {
				return fmt.Errorf("the probe %.40q has a position already", t.cells[nameAt])
			}
			places.byName[key] = len(places.points)
		}
		err := t.read(&row, line)
		places.points = append(places.points, row.point())
		return err
	})
	if err != nil {
		return nil, err
	}
	places.unit, r.usedScale = own.LengthUnit, r.usedScale || own.usedScale
	return places, nil
}
