package piv_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"rodas/io/piv"
)

const (
	wideRows = "0,1.5,2,3,4\n0.5,5,6,,8\n"
	wideRead = "[{0.3 0.2} {0.5 0.25}] [0 0.5] [[1.5 2 3 4] [5 6 NaN 8]]"
)

var probeTables = map[string]string{
	"in the label": "t,u(0.3,0.2),v(0.3,0.2),u(0.5,0.25),v(0.5,0.25)\n" + wideRows,
	"with units": "Time [s];A u (x=300 mm, y=200 mm) [m/s];A v [m/s];B u @ (0,5 0,25) [m/s];B v (m/s)\n" +
		with(wideRows, ",", ";", ".", ","),
	"columns":  "t,x1,y1,u1,v1,x_2,y_2,U_2,V_2\n0,0.3,0.2,1.5,2,0.5,0.25,3,4\n0.5,,,5,6,,,,8\n",
	"repeated": "t,x,y,u,v,x,y,u,v\n0,0.3,0.2,1.5,2,0.5,0.25,3,4\n0.5,0.3,0.2,5,6,0.5,0.25,,8\n",
	"rows above": "Run 3\nx [mm],300,300,500,500\ny [mm],200,200,250,250\n" +
		"t,P1 u [m/s],P1 v [m/s],P2 u [m/s],P2 v [m/s]\n" + wideRows,
	"rows below":    "t,u,v,u,v\nx,0.3,,0.5,\ny,0.2,,0.25,\ns,m/s,m/s,m/s,m/s\n" + wideRows,
	"rows as lists": "# x,0.3,0.5\n# y,0.2,0.25\nt,u1,v1,u2,v2\n" + wideRows,
	"blanks": "x 0.3 0.5\ny 0.2 0.25\nt [s] P1 u [m/s] P1 v [m/s] P2 u [m/s] P2 v [m/s]\n" +
		with(wideRows, ",,", " NaN ", ",", " "),
}

func TestWideTables(t *testing.T) {
	for name, text := range probeTables {
		if s, err := read(text, piv.Settings{}); show(s, err) != wideRead || s.Format != "probes" {
			t.Errorf("%s: got %s", name, show(s, err))
		}
	}
}

func TestPositionsFromAnotherFile(t *testing.T) {
	dir := folder(t, map[string]string{
		"named":  "Probe;x [mm];y [mm]\nP2;500;250\nP1;300;200\n",
		"listed": "x,y\n0.3,0.2\n0.5,0.25\n",
		"short":  "x,y\n0,0\n",
	})
	const wide, long = "t,u1,v1,u2,v2\n" + wideRows, "t,probe,u,v\n0,1,1.5,2\n0,2,3,4\n0.5,1,5,6\n0.5,2,,8\n"
	for _, c := range [][2]string{{wide, "named"}, {wide, "listed"}, {long, "named"}} {
		if got := show(read(c[0], piv.Settings{Positions: filepath.Join(dir, c[1])})); got != wideRead {
			t.Errorf("%q: got %s", c, got)
		}
		for _, positions := range []string{"", filepath.Join(dir, "short")} {
			if _, err := read(c[0], piv.Settings{Positions: positions}); !errors.Is(err, piv.ErrNoPositions) {
				t.Errorf("%q with %q: got %v", c[0], positions, err)
			}
		}
	}
}

func TestProbesOfOneComponent(t *testing.T) {
	for _, text := range []string{"t,u(1,2),v(3,2)\n0,5,6\n", "t,x,y,u,v\n0,1,2,5,\n0,3,2,,6\n"} {
		if got := show(read(text, piv.Settings{})); got != "[{1 2} {3 2}] [0] [[5 NaN NaN 6]]" {
			t.Errorf("%q: got %s", text, got)
		}
	}
	if got := show(read("t,x,y,u\n0,1,2,5\n", piv.Settings{})); got != "[{1 2}] [0] [[5 NaN]]" {
		t.Errorf("got %s", got)
	}
}

// workbook has positions on its first sheet, and times of day and rounded numbers on its second.
func workbook(t testing.TB) string {
	book := excelize.NewFile()
	_, err := book.NewSheet("Data")
	for sheet, rows := range map[string][][]any{
		"Sheet1": {{"name", "x [mm]", "y [mm]"}, {"P1", 300, 200}, {"P2", 500, 250}},
		"Data": {
			{"Run \"3\""},
			{},
			{"t", "P1 u", "P1 v", "P2 u", "P2 v", "note"},
			{0, "1,5", 2, 3, 4},
			{0.5 / 86400, 5, 6, nil, 8},
		},
	} {
		for i, row := range rows {
			err = errors.Join(err, book.SetSheetRow(sheet, "B"+string(rune('1'+i)), &row))
		}
	}
	clock, styleErr := book.NewStyle(&excelize.Style{NumFmt: 21})
	err = errors.Join(err, styleErr, book.SetCellStyle("Data", "B4", "B5", clock))
	data, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestWorkbook(t *testing.T) {
	data := workbook(t)
	if got := show(read(data, piv.Settings{})); got != wideRead {
		t.Errorf("got %s", got)
	}
	if got := show(read(data[:len(data)/2], piv.Settings{})); !strings.Contains(got, "no xlsx workbook") {
		t.Errorf("cut short: got %s", got)
	}
}

func FuzzWorkbook(f *testing.F) {
	f.Add(workbook(f))
	f.Fuzz(func(t *testing.T, data string) {
		if s, err := read(data, piv.Settings{}); err == nil {
			checkShape(t, s)
		}
	})
}
