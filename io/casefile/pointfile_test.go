package casefile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestADamagedFirstRowIsNoHeading(t *testing.T) {
	dir := t.TempDir()
	for start, want := range map[string]string{
		"s,speed\nNaN,0\n":        "line 2",
		"s;speed\n#N/A;0\n":       "line 2",
		"s speed\nabout 0 0\n":    "line 2",
		"n/a,0\n":                 "line 1",
		"NACA 0012\n":             "",
		"Inflow\n# run 3\ns, u\n": "",
	} {
		if err := os.WriteFile(filepath.Join(dir, "t.csv"), []byte(start+"0.5 1\n1 0\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		points, err := readPoints(dir, "t.csv")
		if want == "" && (err != nil || len(points) != 2) {
			t.Errorf("%q gave %v, %v, want two points", start, points, err)
		}
		if want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gave %v, %v, want an error at %s", start, points, err, want)
		}
	}
}
