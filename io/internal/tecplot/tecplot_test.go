package tecplot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"rodas/testcases/shared"
)

func readAll(text string) (r *Reader, zones []*Zone, err error) {
	r, err = NewReader(strings.NewReader(text))
	for err == nil {
		var z *Zone
		z, err = r.Next(context.Background())
		if err == nil {
			zones = append(zones, z)
		} else if errors.Is(err, io.EOF) {
			return r, zones, nil
		}
	}
	return nil, nil, err
}

const xyu = "VARIABLES = x, y, u\n"

const (
	looseHeader = "title=\"C:\\a\\\" variables=\"x\"\n\"y\"\n'u'\n" +
		"zone\n i = 2\n datapacking = block\n dt=(double double\ndouble)\n# c\n"
	triangleZone = "Zone N=3, E=1, F=FEPOINT, ET=TRIANGLE\n0 0 1\n1 0 2\n0 1 3\n1 2 3\n"
	quadZone     = "ZONE NODES=4 ELEMENTS=1 ZONETYPE=FEQuadrilateral VARLOCATION=([3]=CELLCENTERED)\n" +
		"0 1 1 0 0 0 1 1 7 1 2 3 4\n"
	sharingZone = "ZONE N=4 E=1 ZONETYPE=FEQUADRILATERAL VARLOCATION=(NODAL,NODAL,CELLCENTERED) " +
		"VARSHARELIST=([1-2]=1) CONNECTIVITYSHAREZONE=1\n8\n"
)

var samples = map[string]string{
	xyu + "ZONE I=2, J=1, F=POINT\n0 1 2\n3,4,5\n":                  "[[0 3] [1 4] [2 5]] []",
	xyu + "0 1 2\n3 4 5\n":                                          "[[0 3] [1 4] [2 5]] []",
	xyu + "ZONE I=2\n0,5 1 2\n3 4,5 5\n":                            "[[0.5 3] [1 4.5] [2 5]] []",
	looseHeader + "3*1.5D0 4 1.0-100 NaN":                           "[[1.5 1.5] [1.5 4] [1e-100 NaN]] []",
	xyu + "TEXT X=1, Y=2, T=\"zone\"\n" + triangleZone:              "[[0 1 0] [0 0 1] [1 2 3]] [0 1 2]",
	xyu + quadZone + sharingZone:                                    "[[0 1 1 0] [0 0 1 1] [8]] [0 1 2 3]",
	xyu + "ZONE I=1\n1 2 3\nZONE I=1 D=(1) PASSIVEVARLIST=[2]\n9\n": "[[1] [] [9]] []",
}

func TestLayouts(t *testing.T) {
	for text, want := range samples {
		r, zones, err := readAll(text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		z := zones[len(zones)-1]
		if got := fmt.Sprint(z.Values, z.Connectivity); got != want || fmt.Sprint(r.Variables) != "[x y u]" {
			t.Errorf("%q: got %v %s", text, r.Variables, got)
		}
	}
}

func TestMetadata(t *testing.T) {
	r, zones, err := readAll("# by hand\nTITLE=\"a \\\"b\\\" c\"\nVARIABLES=x [mm]\nDATASETAUXDATA Re=\"100\"\n" +
		"ZONE T=\"z\" I=1 STRANDID=2 SOLUTIONTIME=2.5E-1 AUXDATA Common.Time=\"3\"\n1")
	if err != nil {
		t.Fatal(err)
	}
	z := zones[0]
	got := fmt.Sprintln(r.Comments, r.Title, r.Variables, r.Aux, z.Title, z.Strand, z.Time, z.Timed, z.Aux)
	if got != "[by hand] a \"b\" c [x [mm]] map[re:100] z 2 0.25 true map[common.time:3]\n" {
		t.Error(got)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "has no zone",
		"ZONE I=99999999999":                     "line 2: I=99999999999: a zone may have at most",
		"ZONE I=9999 J=9999\n1":                  "claims 9999 × 9999 × 1 nodes",
		"ZONE I=2\n1 2 3\n4":                     "line 4: the zone on line 2 ends after 4 values",
		"ZONE I=1\n1 2 3\n4 5 6":                 "line 4: the zone on line 2 has more values",
		"ZONE I=1\n1 b 3":                        `line 3: "b" is not a number`,
		"ZONE I=9000000\n27000000*0":             "repeats",
		"ZONE ZONETYPE=FEPOLYGON":                "are not read",
		"ZONE I=1 VARSHARELIST=([1]=1)":          "no such earlier zone",
		"ZONE I=1\n1 2 3\nZONE I=2 D=(1)\n1":     "another size",
		"ZONE N=1 E=1 ET=TRIANGLE\n0 0 0\n1 1 2": "cell 1 has the node 2",
	} {
		if _, _, err := readAll(xyu + text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAnotherProgramsFile(t *testing.T) {
	data, err := os.ReadFile(shared.Path(t, "data/meshes/flow.tec"))
	if err != nil {
		t.Fatal(err)
	}
	_, zones, err := readAll(string(data))
	if err != nil {
		t.Fatal(err)
	}
	sum := 0.0
	for _, u := range zones[0].Values[3] {
		sum += u
	}
	if z := zones[0]; z.Nodes != 441 || len(z.Connectivity) != 2400 || !(math.Abs(sum/441-0.0425543085) <= 1e-10) {
		t.Errorf("got %d nodes, %d corners, mean U %g", z.Nodes, len(z.Connectivity), sum/441)
	}
}

func FuzzRead(f *testing.F) {
	for text := range samples {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, zones, _ := readAll(text)
		for _, z := range zones {
			for v, values := range z.Values {
				if values != nil && len(values) != (&header{Zone: z}).length(v) ||
					len(z.Connectivity) != z.Corners*z.Cells {
					t.Fatalf("got %+v", z)
				}
			}
		}
	})
}
