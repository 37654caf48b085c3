package ingest

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rodas/solver/mesh"
)

func TestCropBinAndMask(t *testing.T) {
	file := func(name, text string) string {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	table := "x,y,u,v\n" // 5 × 4 vectors, which lie 1/8 m apart from (1, 1/8) on once they are placed
	for i := range 20 {
		table += fmt.Sprintf("%g,%g,%d,1\n", float64(i%5)/8, float64(i/5)/8, i)
	}
	picture, encoded := image.NewGray(image.Rect(0, 0, 50, 40)), &bytes.Buffer{}
	for i := range 10 * 50 {
		picture.Pix[i] = 1 // the top row of vectors
	}
	if err := png.Encode(encoded, picture); err != nil {
		t.Fatal(err)
	}
	crop := mesh.Box{Min: mesh.Point{X: 1.125, Y: 0.375}, Max: mesh.Point{X: 1.3, Y: 1}}
	for want, selection := range map[string]Selection{
		"[{1.125 0.375} {1.25 0.375} {1.125 0.5} {1.25 0.5}] [11 1 12 1 16 1 17 1] 0.125": {Crop: crop},
		"[{1.1875 0.4375}] [14 1] 0.25": {Crop: crop, Bin: 2},
		"[3 1 5 1 13 1 15 1] 0.25":      {Bin: 2},
		"[11 1 12 1 NaN NaN NaN NaN]":   {Crop: crop, Mask: file("mask.png", encoded.String())},
		"[11.5 1]":                      {Crop: crop, Bin: 2, Mask: file("mask.png", encoded.String())},
		"[NaN NaN 12 1 16 1 17 1]":      {Crop: crop, Mask: file("mask.txt", "1.1 0.3\n1.2 0.3\n1.2 0.45\n1.1 0.45\n")},
		"[11 1 NaN NaN 16 1 17 1]": {Crop: crop, Mask: file("mask.csv", "x [mm],y [mm]\n1200,300\n1300,300\n"+
			"1250,450\n")},
		"leave no vector":     {Crop: crop, Bin: 3},
		"covers every vector": {Mask: file("mask.csv", "x,y\n0,0\n9,0\n0,9\n")},
		"needs three corners": {Mask: file("mask.csv", "x,y\n0,0\n")},
		"mask.png: ":          {Mask: file("mask.png", encoded.String()[:60])},
	} {
		o := Measurements{Files: []string{file("a.csv", table)}, Selection: selection}
		o.Placement.Origin = mesh.Point{X: 1, Y: 0.125}
		m, err := o.Read(t.Context(), mesh.NewLocator(channel), nil)
		got := fmt.Sprint(err)
		if err == nil {
			s := m.Record.Sensors()
			got = fmt.Sprintf("%v %v %.3g", s.Points, m.Record.Velocity[0], s.Cell.A.X)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%+v: got %s, want %s", selection, got, want)
		}
	}
}
