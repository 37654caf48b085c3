package sheets

import (
	"bytes"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
)

var (
	scores = figure.Table{Name: "scores", Title: "Scores", Label: "Run", Labels: []string{"b", "=a", "c"},
		Columns: []figure.Column{{Key: "error", Title: "Error", Format: figure.Percent}},
		Rows:    [][]float64{{0.1}, {math.NaN()}, {0.02}}}
	curve = figure.Chart{
		Name: "curve", Title: "Curve", Series: []figure.Series{{X: []float64{0, 1}, Y: []float64{2, 3}}},
	}
)

func newPanel(t *testing.T, onRow func(figure.Table, int)) (*Panel, map[string]string) {
	test.NewTempApp(t)
	files := map[string]string{}
	p := New(Host{OnTab: func() {}, OnRow: onRow, Save: func(name string, write func(io.Writer) error) {
		var content bytes.Buffer
		if err := write(&content); err != nil {
			t.Error(err)
		}
		files[name] = content.String()
	}})
	test.NewTempWindow(t, p)
	return p, files
}

func TestSortCopyAndExport(t *testing.T) {
	clicked := ""
	p, files := newPanel(t, func(t figure.Table, row int) { clicked = t.Labels[row] })
	p.Set([]figure.Section{{Tables: []figure.Table{scores}}}, "")
	table := p.current().table
	for _, want := range [][]string{{"c", "b", "=a"}, {"b", "c", "=a"}, {"c", "b", "=a"}} {
		table.sortBy(1)
		if !slices.Equal(table.sorted().Labels, want) {
			t.Errorf("sorted as %q, want %q", table.sorted().Labels, want)
		}
	}
	table.Select(widget.TableCellID{Row: 0, Col: 1})
	if clicked != "c" {
		t.Errorf("the first row is that of %q", clicked)
	}
	p.Copy()
	if got := fyne.CurrentApp().Clipboard().Content(); got != "Run\tError\nc\t2 %\nb\t10 %\n'=a\t\n" {
		t.Errorf("copied %q", got)
	}
	p.Export()
	if !strings.Contains(files["scores.csv"], "\nc,0.02\nb,0.1\n") {
		t.Errorf("exported %q", files)
	}
}

func TestChartExports(t *testing.T) {
	p, files := newPanel(t, nil)
	p.Pin("Profile", curve)
	p.Set([]figure.Section{{Tables: []figure.Table{scores}}}, "")
	if p.Front() != "Profile" {
		t.Fatalf("the pinned tab gave way to %q", p.Front())
	}
	for _, item := range p.exports() {
		item.Action()
	}
	marks := map[string]string{"curve.png": "\x89PNG", "curve.svg": "<svg", "curve.pdf": "%PDF", "curve.csv": "1,3"}
	for name, mark := range marks {
		if !strings.Contains(files[name], mark) {
			t.Errorf("%s lacks %q", name, mark)
		}
	}
	p.Unpin("Profile")
	if p.Front() != "Scores" {
		t.Errorf("the tab in front is %q", p.Front())
	}
}
