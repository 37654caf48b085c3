package series

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"rodas/io/surface"
)

func TestAFolderIsListedByNumberAndItsFieldsFound(t *testing.T) {
	const frame = "VARIABLES=X,Y,Ux,Uy,p\nZONE N=3 E=1 F=FEPOINT ET=TRIANGLE\n0 0 1 4 7\n1 0 2 5 8\n0 1 3 6 9\n1 2 3\n"
	dir := t.TempDir()
	for name, text := range map[string]string{"t10.dat": frame, "t9.dat": frame, "notes.txt": "a run"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	files, err := List([]string{dir})
	if err != nil || len(files) != 2 || filepath.Base(files[0].Path()) != "t9.dat" || ContentOf(dir) != Results {
		t.Fatalf("got %v, %v", files, err)
	}
	var got []float64
	err = files[0].Read(t.Context(), func(s *surface.Surface) error {
		velocity, hasVelocity := Velocity(s, [2]int{0, 1}, "")
		pressure, hasPressure := Pressure(s, "")
		if hasVelocity && hasPressure {
			got = append(velocity[1].Scaled(2), pressure.Scaled(1)...)
		}
		return nil
	})
	if err != nil || !slices.Equal(got, []float64{8, 10, 12, 7, 8, 9}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestSchedule(t *testing.T) {
	numbered := []Stamp{{Path: "f10"}, {Path: "f20"}, {Path: "f40"}}
	for _, c := range []struct {
		stamps []Stamp
		want   Timing
	}{
		{numbered, Timing{Order: []int{0, 1, 2}, Times: []float64{0, 0.5, 1.5}, Gaps: []string{"f20"}}},
		{[]Stamp{{"a", new(0.2)}, {"b", new(0.1)}}, Timing{Order: []int{1, 0}, Times: []float64{0.1, 0.2}, Own: true}},
		{[]Stamp{{"a", new(3.0)}, {"b", new(5.0)}}, Timing{Order: []int{0, 1}, Times: []float64{0, 0.5}, Whole: true}},
	} {
		if got, err := Schedule(c.stamps, 0.5); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("got %+v, %v; want %+v", got, err, c.want)
		}
	}
	if _, err := Schedule(numbered, 0); !errors.Is(err, ErrUntimed) {
		t.Errorf("without an interval: %v", err)
	}
}
