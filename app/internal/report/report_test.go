package report

import (
	"context"
	"encoding/xml"
	"errors"
	"image"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rodas/app/internal/figure"
	"rodas/app/internal/whole"
)

const markup = `<script>"&`

func example() Page {
	table := figure.Table{
		Name: "../Error", Title: markup, Caption: markup, Label: "run", Labels: []string{markup},
		Columns: []figure.Column{{Key: "e", Title: markup, Format: figure.Percent}}, Rows: [][]float64{{0.0025}},
	}
	chart := figure.Chart{
		Name: "error", Title: markup, Series: []figure.Series{{X: []float64{1, 2}, Y: []float64{3, 4}}},
	}
	picture := image.NewRGBA(image.Rect(0, 0, 3, 2))
	return Page{Title: markup, Lead: markup, Footer: markup, Settings: []Setting{{markup, markup}}, Sections: []Section{
		{Title: markup, Paragraphs: []string{markup}, Tables: []figure.Table{table}, Charts: []figure.Chart{chart}},
		{
			Title:  markup,
			Images: []Image{{Name: "ERROR", Image: picture}, {Image: picture}, {Name: "nul", Image: picture}},
		},
	}}
}

func listing(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // a missing folder is empty
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

func read(t *testing.T, dir, name string) string {
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestWrite(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "report")
	for range 2 {
		if err := Write(t.Context(), whole.Output{Path: dir}, example()); err != nil {
			t.Fatal(err)
		}
	}
	want := []string{
		"ERROR-2.png", "Error.csv", "error-data.csv", "error.png", "error.svg", "image.png", Index, "nul-image.png",
	}
	if got := listing(dir); !slices.Equal(got, want) {
		t.Fatalf("files %q, want %q", got, want)
	}
	if got := read(t, dir, "error-data.csv"); got != "series,x,y\nseries 1,1,3\nseries 1,2,4\n" {
		t.Errorf("the chart's data is %q", got)
	}
	if _, err := png.Decode(strings.NewReader(read(t, dir, "error.png"))); err != nil {
		t.Error(err)
	}

	html := read(t, dir, Index)
	if strings.Contains(html, "<script") || !strings.Contains(html, "<td>0.25 %</td>") {
		t.Error("the page has a script or lacks its table")
	}
	values := map[string][]string{"href": {Index}}
	for d := xml.NewDecoder(strings.NewReader(html)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if e, ok := token.(xml.StartElement); ok {
			for _, a := range e.Attr {
				values[a.Name.Local] = append(values[a.Name.Local], a.Value)
			}
		}
	}
	slices.Sort(values["href"])
	links := append([]string{"#script", "#script-2"}, want...)
	if !slices.Equal(values["href"], links) || !slices.Equal(values["id"], []string{"script", "script-2"}) {
		t.Errorf("links %q, anchors %q", values["href"], values["id"])
	}
	external := func(s string) bool { return !strings.HasPrefix(s, "data:image/") }
	if src := values["src"]; len(src) != 4 || slices.ContainsFunc(src, external) {
		t.Errorf("pictures %.40q", src)
	}
}

func TestFailureWritesNothing(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ctx, whole.Output{Path: dir}, example()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	for want, s := range map[string]Section{
		`table "t"`: {Tables: []figure.Table{{Name: "t", Labels: []string{"a"}}}},
		`chart "c"`: {Charts: []figure.Chart{{Name: "c", Series: []figure.Series{{X: []float64{1}}}}}},
		`image "i"`: {Images: []Image{{Name: "i"}}},
	} {
		err := Write(t.Context(), whole.Output{Path: dir}, Page{Sections: []Section{s}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if got := listing(dir); got != nil {
		t.Errorf("left %q", got)
	}
}

func TestBlockedFileIsNamed(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, Index), 0o777); err != nil {
		t.Fatal(err)
	}
	err := Write(t.Context(), whole.Output{Path: dir}, Page{})
	if err == nil || !strings.Contains(err.Error(), Index) || len(listing(dir)) != 1 {
		t.Errorf("got %v and %q", err, listing(dir))
	}
}
