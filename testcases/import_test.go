package testcases_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rodas/io/project"
	"rodas/io/project/record"
	"rodas/testcases/shared"
)

type imported struct {
	Sensors                          string
	Points, Frames, Missing, Outside int
	Warnings                         []string
}

func mentions(warnings []string, words string) bool {
	return strings.Contains(strings.Join(warnings, "\n"), words)
}

func storedMeasurement(t testing.TB, path, name string) (m record.Measurement) {
	t.Helper()
	p, err := project.Open(path)
	must(t, err)
	must(t, p.Load(project.Ref{Kind: record.Measurements, Name: name}, &m))
	must(t, p.Close())
	return m
}

func TestInspectGenuinePIV(t *testing.T) {
	t.Parallel()
	folder := shared.Path(t, "data/piv")
	for _, want := range []struct {
		file            string
		nx, ny, invalid int
		u, v            float64
	}{
		{"openpiv-matlab.vec", 30, 22, 0, -0.0928795455, 5.13746303},
		{"openpiv-5col-karman.txt", 42, 15, 16, -2.0356798, -0.19889886},
		{"openpiv-6col-nan.txt", 40, 32, 715, 3.54473499, 15.6014001},
		{"openpiv-6col-vortex.txt", 63, 59, 2, 0.0917084708, 0.242669018},
		{"Run000001.T000.D000.P000.H001.L.vec", 63, 63, 353, 0.00301702931, -0.00239612638},
		{"day2a005000.T000.D000.P003.H001.L.vec", 41, 43, 263, -0.344721561, -0.13890967},
		{"B00001.txt", 64, 64, 2530, -1.18523882, -1.2943044},
		{"pivview-avg.dat", 31, 15, 0, -0.161029213, -0.261723933},
	} {
		got := ask[struct {
			Format                          string
			Frames, NX, NY, Points, Invalid int
			U                               float64 `json:"mean_u"`
			V                               float64 `json:"mean_v"`
		}](t, "inspect", filepath.Join(folder, want.file))
		wrongGrid := got.NX != want.nx || got.NY != want.ny || got.Points != want.nx*want.ny
		if got.Format == "" || got.Frames != 1 || wrongGrid || got.Invalid != want.invalid ||
			math.Abs(got.U/want.u-1) > 1e-7 || math.Abs(got.V/want.v-1) > 1e-7 {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestInspectGenuineMeshes(t *testing.T) {
	t.Parallel()
	folder := shared.Path(t, "data/meshes")
	type summary struct {
		Nodes, Triangles int
		Area             float64
	}
	for file, want := range map[string]summary{
		"square.msh": {109, 184, 1}, "square_bin_physnames.msh": {142, 242, 1},
		"insulated-4.1.msh":   {67, 111, 27.854364},
		"cylinder_stokes.msh": {171, 293, 48.4504709},
		"ascii.vtu":           {18, 22, 1.035}, "no-compression.vtu": {18, 22, 1.035},
		"zlib.vtu": {18, 22, 1.035}, "binary.vtk": {18, 22, 1.035}, "Triangle.vtu": {9, 8, 4},
		"SemiDisk.vtk": {1282, 60 + 2*1140, 0}, "flow.tec": {441, 800, 1}, // the disk's area is not published
	} {
		got := ask[summary](t, "inspect", filepath.Join(folder, file))
		if got.Nodes != want.Nodes || got.Triangles != want.Triangles ||
			want.Area > 0 && math.Abs(got.Area/want.Area-1) > 1e-6 {
			t.Errorf("%s: got %+v, want %+v", file, got, want)
		}
	}
}

func TestSignOfVInTheWake(t *testing.T) {
	t.Parallel()
	folder, project := shared.Path(t, "data/wake"), emptyProject(t, "coarse")
	for _, file := range []string{"piv-dense.csv", "piv-sparse.csv", "davis"} {
		args := []string{"import", project, filepath.Join(folder, file), "--name", "m", "--replace"}
		if file == "davis" {
			args = append(args, "--dt", "1")
		}
		if r := ask[imported](t, args...); mentions(r.Warnings, "wrong sign") {
			t.Errorf("%s: %v", file, r.Warnings)
		}
		if r := ask[imported](t, append(args, "--flip-v")...); !mentions(r.Warnings, "without --flip-v") {
			t.Errorf("%s with v negated: %v", file, r.Warnings)
		}
	}
}

func TestSolidRotationKeepsItsVorticity(t *testing.T) {
	t.Parallel()
	project := emptyProject(t, "coarse")
	for _, c := range []struct {
		order, y float64 // the sense in which the rows run, and that of the file's y axis
		options  string
		want     float64
	}{
		{1, 1, "", 2}, {-1, 1, "", 2}, {1, -1, "--mirror-y", 2}, {-1, -1, "--mirror-y", 2}, {1, 1, "--mirror-x", -2},
		{1, 1, "--rotate 37", 2}, {-1, 1, "--mirror-x --mirror-y --rotate 90", 2},
		{1, 1, "--mirror-y --rotate -120", -2}, {1, 1, "--flip-v", 0},
	} {
		var rows [][]float64
		for i := range 35 {
			x, y := 0.02*float64(i%7-3), 0.01*c.order*float64(i/7-2)
			rows = append(rows, []float64{0, x, c.y * y, -y, c.y * x})
		}
		args := []string{
			"import", project, tableFile(t, "t,x,y,u,v", rows), "--name", "m", "--replace", "--origin", "0.6,0.2",
		}
		if r := ask[imported](t, append(args, strings.Fields(c.options)...)...); len(r.Warnings) != 1 ||
			!mentions(r.Warnings, "far from the case's inflow") { // it is slow, but its signs raise no doubt
			t.Errorf("%+v: %v", c, r.Warnings)
		}
		// For a linear field on points symmetric about the centre, ∇u = (Σ u rᵀ)(Σ r rᵀ)⁻¹.
		m := storedMeasurement(t, project, "m")
		var xx, xy, yy, ux, uy, vx, vy float64
		for i, p := range m.Points {
			x, y, u, v := p[0]-0.6, p[1]-0.2, m.Velocity[0][2*i], m.Velocity[0][2*i+1]
			xx, xy, yy, ux, uy, vx, vy = xx+x*x, xy+x*y, yy+y*y, ux+u*x, uy+u*y, vx+v*x, vy+v*y
		}
		if got := (vx*yy - vy*xy - uy*xx + ux*xy) / (xx*yy - xy*xy); !(math.Abs(got-c.want) < 1e-9) {
			t.Errorf("%+v: the vorticity is %g", c, got)
		}
		if sin, cos := math.Sincos(37 * math.Pi / 180); c.options == "--rotate 37" &&
			math.Hypot(m.Cell[0]-0.02*cos, m.Cell[1]-0.02*sin)+
				math.Hypot(m.Cell[2]+0.01*sin, m.Cell[3]-0.01*cos) > 1e-9 {
			t.Errorf("the turned cell is %v", m.Cell)
		}
	}
}

func TestACameraCopyImportsBack(t *testing.T) {
	t.Parallel()
	project := small.whole(t)
	rodas(t, "measure", project, "test-001", "--name", "original", "--noise", "0.01")
	want := storedMeasurement(t, project, "original")
	sin, cos := math.Sincos(25 * math.Pi / 180)
	seen := func(x, y float64) (float64, float64) { return 1e3 * (cos*x + sin*y), -1e3 * (cos*y - sin*x) }
	var rows, places [][]float64
	for k, time := range want.Times {
		for i, p := range want.Points {
			x, y := seen(p[0]-0.4, p[1]-0.3)
			u, v := seen(want.Velocity[k][2*i], want.Velocity[k][2*i+1])
			rows = append(rows, []float64{1e3 * time, x, y, u, v})
		}
		places = append(places, []float64{time + 0.01, 1 + 0.01*float64(k%50), 0.2})
	}
	table := tableFile(t, "t,x,y,u,v", rows)
	args := []string{"import", project, table, "--name", "copy", "--replace"}
	args = append(args, "--mirror-y", "--rotate", "25", "--origin", "0.4,0.3")
	if r := ask[imported](t, args...); !mentions(r.Warnings, "1000 times smaller") ||
		!mentions(r.Warnings, "--length-unit") {
		t.Errorf("read as metres: %v", r.Warnings)
	}
	r := ask[imported](t, append(args, "--length-unit", "mm", "--velocity-unit", "mm/s", "--time-unit", "ms")...)
	if len(r.Warnings) > 0 {
		t.Error(r.Warnings)
	}
	got, worst := storedMeasurement(t, project, "copy"), 0.0
	for i, p := range want.Points {
		j := slices.IndexFunc(got.Points, func(q [2]float64) bool { return math.Hypot(p[0]-q[0], p[1]-q[1]) < 1e-9 })
		if j < 0 {
			t.Fatalf("no sensor came back to %v", p)
		}
		for k, f := range want.Velocity {
			distance := math.Hypot(got.Velocity[k][2*j]-f[2*i], got.Velocity[k][2*j+1]-f[2*i+1])
			worst = max(worst, distance, math.Abs(got.Times[k]-want.Times[k]))
		}
	}
	for i := range got.Cell {
		worst = max(worst, math.Abs(got.Cell[i]-want.Cell[i]))
	}
	atMost(t, "the change in the measurement", worst, 1e-9)
	flow := func(name string) [][]float64 {
		rodas(t, "assimilate", project, name, "--name", "flow")
		return numbers(t, rodas(t, "sample", project, "flow", "--at", tableFile(t, "t,x,y", places)))
	}
	atMost(t, "the change in the reconstruction", wakeError(flow("copy"), flow("original")), 1e-6)
	info := rodas(t, "info", project, "--json")
	settings := []string{
		`"mirror_y":"true"`,
		`"rotation":"25"`,
		`"origin_x":"0.4"`,
		`"length_unit":"mm"`,
		`"velocity_unit":"mm/s"`,
		`"time_unit":"ms"`,
	}
	for _, setting := range settings {
		if !bytes.Contains(info, []byte(setting)) {
			t.Errorf("%s was not recorded", setting)
		}
	}
}

func TestImportNamesTheOptionThatItNeeds(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	for _, name := range []string{"f1.txt", "f2.txt"} {
		const frame = "# x y u v mask\n16 16 1 2 0\n32 16 1 2 0\n16 32 1 2 0\n32 32 1 2 0\n"
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(frame), 0o666))
	}
	project := emptyProject(t, "coarse")
	options := [][]string{
		{"--length-unit", "px", "--velocity-unit", "px"},
		{"--scale", "0.01"},
		{"--pulse-gap", "0.005"},
		{"--dt", "0.1"},
	}
	call := func(options [][]string) []string {
		return append([]string{"import", project, folder, "--name", "m"}, slices.Concat(options...)...)
	}
	for i, lacking := range options {
		out, err := exec.Command(program(), call(options[:i])...).CombinedOutput()
		if err == nil || !bytes.Contains(out, []byte(lacking[0])) {
			t.Errorf("without %s: %v, %s", lacking[0], err, out)
		}
	}
	rodas(t, call(options)...)
	m := storedMeasurement(t, project, "m")
	if m.Points[0] != [2]float64{0.16, 0.16} || math.Abs(m.Velocity[1][1]-4) > 1e-12 {
		t.Errorf("imported %v at %v", m.Velocity, m.Points)
	}
}

// BenchmarkImport imports a folder of 2,000 DaVis frames of 10,000 vectors, and saves the project.
func BenchmarkImport(b *testing.B) {
	folder := b.TempDir()
	var frame []byte
	for k := range 2000 {
		if k%100 == 0 {
			frame = []byte("#DaVis 8.1.6 2D-vector 32 100 100 \"position\" \"mm\" \"position\" \"mm\" \"velocity\" " +
				"\"m/s\"\n")
			for i := range 10_000 {
				x, y := 300+3.1*float64(i%100), 360-3.1*float64(i/100)
				u, v := 1.5+math.Sin(x/40+float64(k))*math.Cos(y/40), -math.Cos(x/40+float64(k))*math.Sin(y/40)
				frame = fmt.Appendf(frame, "%.6g\t%.6g\t%.6g\t%.6g\n", x, y, u, v)
			}
		}
		must(b, os.WriteFile(filepath.Join(folder, fmt.Sprintf("B%05d.txt", k+1)), frame, 0o666))
	}
	for b.Loop() {
		project := emptyProject(b, "coarse")
		r, c := timed[imported](b, program(), "import", project, folder, "--name", "m", "--dt", "0.01", "--json")
		if r.Frames != 2000 || r.Points != 10_000 {
			b.Fatalf("imported %+v", r)
		}
		b.ReportMetric(c.wall.Seconds(), "import-s")
		b.ReportMetric(c.cpu.Seconds(), "import-cpu-s")
		b.ReportMetric(c.megabytes, "import-MB")
	}
}
