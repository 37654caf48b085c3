package tecplot

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"rodas/io/surface"
	"rodas/testcases/shared"
)

func instants(text string) (all []*surface.Surface, err error) {
	err = walk(context.Background(), strings.NewReader(text), func(s *surface.Surface) bool {
		all = append(all, s)
		return true
	})
	return all, err
}

const (
	transient = `VARIABLES = "X [mm]" "Z [mm]" "U"
ZONE N=5 E=2 ZONETYPE=FEQUADRILATERAL DATAPACKING=BLOCK VARLOCATION=([3]=CELLCENTERED) SOLUTIONTIME=0.5
0 1 1 0 2  0 0 1 1 0  7 8
1 2 3 4  2 5 3 3
ZONE N=2 E=1 ZONETYPE=FELINESEG DATAPACKING=POINT
0 0 0  1 0 0  1 2
ZONE N=5 E=2 ZONETYPE=FEQUADRILATERAL DATAPACKING=BLOCK VARSHARELIST=([1-2]=1) VARLOCATION=([3]=CELLCENTERED)
CONNECTIVITYSHAREZONE=1 SOLUTIONTIME=0.75
9 10
`
	twoBlocks = "ZONE I=2 J=2 F=POINT\n0 0 1\n1 0 2\n0 1 3\n1 1 4\nZONE I=2 J=2 F=POINT\n1 0 5\n3 0 6\n1 1 7\n3 1 8\n"
	untimed   = "VARIABLES=x,y,u\n" + twoBlocks + twoBlocks
)

func TestZonesMakeInstants(t *testing.T) {
	all, err := instants(transient)
	if err != nil || len(all) != 2 {
		t.Fatal(all, err)
	}
	s := all[1]
	axes, _ := s.Plane()
	if axes != [2]int{0, 2} || s.Unit != "mm" || *s.Time != 0.75 || len(s.Triangles) != 3 || s.Area() != 1.5 ||
		!s.Fields[0].OnCells || !slices.Equal(s.Fields[0].Values, []float64{9, 10}) {
		t.Errorf("%+v", s)
	}
	all, err = instants(untimed)
	want := []float64{1, 2, 3, 4, 5, 6, 7, 8}
	if err != nil || len(all) != 2 || all[1].Area() != 3 ||
		all[1].Time != nil || !slices.Equal(all[1].Fields[0].Values, want) {
		t.Errorf("%+v, %v", all, err)
	}
}

func TestRecognise(t *testing.T) {
	for text, want := range map[string][2]bool{transient: {true, true}, untimed: {true, false}, "x,y,u\n1,2,3": {}} {
		if is, elements := Recognise([]byte(text)); [2]bool{is, elements} != want {
			t.Errorf("%.20q: %t, %t", text, is, elements)
		}
	}
}

func TestGenuineFile(t *testing.T) {
	mean := 0.0
	err := Walk(t.Context(), shared.Path(t, "data/meshes/flow.tec"), func(s *surface.Surface) error {
		mean = stat.Mean(s.Fields[slices.Index(s.FieldNames(), "U")].Values, nil)
		return nil
	})
	if err != nil || !(math.Abs(mean-0.0425543085) <= 1e-9) {
		t.Errorf("the mean of U is %.10f: %v", mean, err)
	}
}

func FuzzWalk(f *testing.F) {
	f.Add(transient)
	f.Add(untimed)
	f.Fuzz(func(t *testing.T, text string) {
		all, _ := instants(text)
		for _, s := range all {
			if err := s.Check(); err != nil || s.Area() < 0 {
				t.Error(err, s.Area())
			}
		}
	})
}
