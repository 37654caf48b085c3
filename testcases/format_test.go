package testcases_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const versionOnePoints = "testdata/v1/points.csv"

// versionOne unpacks a project of format 1 with every kind of item. testdata/v1/make.sh made it.
func versionOne(t testing.TB) string {
	t.Helper()
	return unzipped(t, "testdata/v1/project.h5.gz")
}

type checked struct {
	OK       bool
	Items    int
	Faults   []struct{ Item, Message string }
	Warnings []string
}

type itemListing struct {
	Items []struct{ Kind, Name, Summary, Stale, Damaged string }
}

// expectTable compares the leading columns of a table with another, relative to each column's largest value.
func expectTable(t *testing.T, what string, got, want [][]float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 || len(got[0]) < len(want[0]) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
	for j := range want[0] {
		var largest, miss float64
		for i := range want {
			largest, miss = max(largest, math.Abs(want[i][j])), max(miss, math.Abs(got[i][j]-want[i][j]))
		}
		if !(miss <= tolerance*largest) {
			t.Errorf("%s: column %d is off by %g in %g", what, j, miss, largest)
		}
	}
}

func TestVersionOneStillOpens(t *testing.T) {
	t.Parallel()
	path := versionOne(t)
	if c := ask[checked](t, "check", path); !c.OK || c.Items != 12 || len(c.Warnings) > 0 {
		t.Errorf("%+v", c)
	}
	kinds := map[string]bool{}
	for _, it := range ask[itemListing](t, "info", path).Items {
		kinds[it.Kind] = true
		if it.Stale != "" || it.Summary == "" {
			t.Errorf("%+v", it)
		}
	}
	if len(kinds) != 8 {
		t.Errorf("the kinds are %v", kinds)
	}
	if s := ask[simulated](t, "simulate", path); s.Steps != 0 {
		t.Errorf("runs were simulated again: %+v", s)
	}
	for _, item := range []string{"flow", "test-001", "imported"} {
		recorded, err := os.ReadFile("testdata/v1/" + item + ".csv")
		must(t, err)
		expectTable(t, item, numbers(t, rodas(t, "sample", path, item, "--at", versionOnePoints)),
			numbers(t, recorded), 1e-8)
	}
	rodas(t, "export", path, "study", "--out", t.TempDir())
	again := ask[assimilated](t, "assimilate", path, "piv", "--name", "again")
	atMost(t, "error of a new reconstruction", again.Errors.Between, 0.02)
}

func TestVersionTwoStillOpens(t *testing.T) {
	t.Parallel()
	path := unzipped(t, "testdata/v2/project.h5.gz")
	if c := ask[checked](t, "check", path); !c.OK || c.Items != 13 || len(c.Warnings) > 0 {
		t.Errorf("%+v", c)
	}
	for _, item := range []string{"tracked", "untimed", "test-001"} {
		recorded, err := os.ReadFile("testdata/v2/" + item + ".csv")
		must(t, err)
		expectTable(t, item, numbers(t, rodas(t, "sample", path, item, "--at", versionOnePoints)),
			numbers(t, recorded), 1e-8)
	}
	rodas(t, "export", path, "study", "--out", t.TempDir())
}

func TestVersionTwoWithLongRecordsStillOpens(t *testing.T) {
	t.Parallel()
	path := unzipped(t, "testdata/v2/unsettled.h5.gz")
	if c := ask[checked](t, "check", path); !c.OK || len(c.Warnings) > 0 {
		t.Errorf("%+v", c)
	}
	for _, item := range []string{"kalman", "solver"} {
		recorded, err := os.ReadFile("testdata/v2/" + item + ".csv")
		must(t, err)
		expectTable(t, item, numbers(t, rodas(t, "sample", path, item, "--at", versionOnePoints)),
			numbers(t, recorded), 1e-8)
	}
	again := ask[scored](t, "assimilate", path, "piv", "--name", "again", "--method", "kalman")
	if again.Verdict == "unusable" {
		t.Errorf("%+v", again)
	}
}

func TestVersionTwoWithAQuadraticMeshStillOpens(t *testing.T) {
	t.Parallel()
	path := unzipped(t, "testdata/v2/quadratic.h5.gz")
	recorded, err := os.ReadFile("testdata/v2/quadratic.csv")
	must(t, err)
	expectTable(t, "flow", numbers(t, rodas(t, "sample", path, "flow", "--at", versionOnePoints)),
		numbers(t, recorded), 1e-8)
}

func TestAProjectKeepsItsElements(t *testing.T) {
	t.Parallel()
	const settings = "[solver]\nelements = %q\n"
	linear := tinyVariant(t, "[solver]\n", fmt.Sprintf(settings, "linear"))
	projects := map[string][]string{"linear": {versionOne(t), linear}, "quadratic": {emptyProject(t, "coarse")}}
	for want, paths := range projects {
		for _, path := range paths {
			if said := rodas(t, "info", path); !bytes.Contains(said, []byte(want+" elements")) {
				t.Errorf("want %s elements in: %s", want, said)
			}
		}
	}
	other := filepath.Join(t.TempDir(), "other.toml")
	must(t, os.WriteFile(other,
		bytes.Replace(rodas(t, "case", linear), []byte(`"linear"`), []byte(`"quadratic"`), 1), 0o666))
	out, err := exec.Command(program(), "case", linear, other).CombinedOutput()
	if err == nil || !bytes.Contains(out, []byte("keeps its elements")) {
		t.Errorf("other elements give %v: %s", err, out)
	}
}

func formatPage(t *testing.T) string {
	page, err := os.ReadFile("../docs/format.md")
	must(t, err)
	return string(page)
}

func TestFormatExampleMatchesSample(t *testing.T) {
	t.Parallel()
	example := regexp.MustCompile("(?s)```python\n(.*?)```").FindStringSubmatch(formatPage(t))
	if example == nil {
		t.Fatal("docs/format.md has no example")
	}
	path := versionOne(t)
	rodas(t, "rename", path, "basis", "renamed")
	table := output(t, pythonCommand(example[1], path, "flow", "0.83"))
	points := filepath.Join(t.TempDir(), "nodes.csv")
	must(t, os.WriteFile(points, table, 0o666))
	expectTable(t, "the example",
		numbers(t, rodas(t, "sample", path, "flow", "--at", points)), numbers(t, table), 1e-10)
}

// Everything that the program stores is on the page, and has the checksums that the page gives it.
func TestFormatPageIsComplete(t *testing.T) {
	t.Parallel()
	path, page := versionOne(t), formatPage(t)
	rodas(t, "basis", path, "--modes", "8")
	rodas(t, "measure", path, "test-001", "--name", "new")
	rodas(t, "dmd", path, "new")
	rodas(t, "assimilate", path, "new", "--name", "new")
	rodas(t, "study", path, "--name", "new")
	rodas(t, "measure", path, "test-001", "--name", "moved", "--misplace", "0.002,-0.001")
	rodas(t, "assimilate", path, "moved", "--name", "tracked", "--method", "tracked", "--align")
	rodas(t, "assimilate", path, "new", "--name", "solved", "--method", "solver")
	rodas(t, "sensors", path, "--count", "2", "--name", "new")
	rodas(t, "import", path, probeTable(t), "--name", "edited", "--origin", "-0.2,0")
	rodas(t, "edit", path, "edited", "--mask", tableFile(t, "x,y", [][]float64{{0, 0}, {0.4, 0}, {0, 0.4}}))
	for name := range strings.FieldsSeq(string(output(t, pythonCommand(`import h5py, sys, zlib
f = h5py.File(sys.argv[1])
names = set(f.attrs)
def visit(path, o):
    names.update(a for a in o.attrs if not a.endswith("_units"))
    if path.count("/") != 1: names.add(path.split("/")[-1])
    if isinstance(o, h5py.Dataset) and o.size:
        rows = int(o.attrs["crc32_rows"])
        sums = [zlib.crc32(o[i:i+rows].tobytes()) for i in range(0, len(o), rows)]
        assert o.fletcher32 and list(o.attrs["crc32"]) == sums, path
f.visititems(visit)
print(*(n for n in names if not n.isdigit()))`, path)))) {
		if !strings.Contains(page, "`"+name+"`") {
			t.Errorf("docs/format.md lacks %s", name)
		}
	}
}
