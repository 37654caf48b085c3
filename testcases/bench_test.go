package testcases_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/cpu"

	"rodas/testcases"
	"rodas/testcases/shared"
)

// cost is what a process took.
type cost struct {
	wall, cpu time.Duration
	megabytes float64
}

// timed runs a program that prints JSON.
func timed[T any](b *testing.B, name string, args ...string) (result T, c cost) {
	b.Helper()
	cmd, start := exec.Command(name, args...), time.Now()
	out := output(b, cmd)
	state := cmd.ProcessState
	c = cost{
		time.Since(start), state.UserTime() + state.SystemTime(),
		float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024,
	}
	must(b, json.Unmarshal(out, &result))
	return result, c
}

// variant writes the cylinder case with some lines replaced, and returns its path.
func variant(b *testing.B, oldAndNew ...string) string {
	b.Helper()
	text, _ := testcases.Text("cylinder")
	path := filepath.Join(b.TempDir(), "case.toml")
	must(b, os.WriteFile(path, []byte(strings.NewReplacer(oldAndNew...).Replace(string(text))), 0o600))
	return path
}

// sweep simulates a case in a new project, and returns the CPU milliseconds a step and run.
func sweep(b *testing.B, definition, mesh string, options ...string) (project string, step float64, c cost) {
	b.Helper()
	project = filepath.Join(b.TempDir(), "p.h5")
	rodas(b, "new", project, "--case", definition, "--mesh", mesh)
	r, c := timed[simulated](b, program(), append([]string{"simulate", project, "--json"}, options...)...)
	return project, 1e3 * c.cpu.Seconds() / float64(r.Steps), c
}

// nearRe100 writes a case of one run at Re 100, or of several within 5 % of it, and returns its path.
func nearRe100(b *testing.B, runs int) string {
	const definition = "[fluid]\ndensity = 1\nviscosity = 0.001\n[reference]\nlength = 0.1\n" +
		"[training]\nruns = %d\nreynolds_range = [%d, %d]\n"
	path, spread := filepath.Join(b.TempDir(), "case.toml"), 5*min(runs-1, 1)
	must(b, os.WriteFile(path, fmt.Appendf(nil, definition, runs, 100-spread, 100+spread), 0o600))
	return path
}

// BenchmarkAgainstDOLFINx times the solver beside DOLFINx, on its mesh, with its linear elements and at its time step.
func BenchmarkAgainstDOLFINx(b *testing.B) {
	mesh, script := shared.Path(b, "baseline/cylinder-6k.msh"), shared.Path(b, "baseline/dolfinx_step.py")
	all := variant(b, "[sampling]", linearElements+"time_step = 0.04\n\n[sampling]")
	for b.Loop() {
		peer, _ := timed[struct{ Best float64 }](b, python, script, mesh)
		b.ReportMetric(peer.Best, "dolfinx-ms/step")
		report := func(name, definition string, options ...string) {
			_, ms, _ := sweep(b, definition, mesh, options...)
			b.ReportMetric(ms, name+"-ms/step")
			b.ReportMetric(peer.Best/ms, name+"-times-less")
		}
		report("sweep", all)
		if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
			report("avx2", all, "--kernel", "avx2")
		}
	}
}

const linearElements = "[solver]\nelements = \"linear\"\n"

// BenchmarkSweep times the built-in cases as they are, and the cylinder case with linear elements.
func BenchmarkSweep(b *testing.B) {
	for b.Loop() {
		_, newtonian, two := sweep(b, "cylinder", "standard", "--workers", "2")
		_, _, linear := sweep(b, variant(b, "[sampling]", linearElements+"[sampling]"), "standard", "--workers", "2")
		_, carreau, c := sweep(b, "carreau", "standard", "--workers", "2")
		b.ReportMetric(newtonian, "cylinder-ms/step")
		b.ReportMetric(two.wall.Seconds(), "cylinder-s")
		b.ReportMetric(two.megabytes, "cylinder-MB")
		b.ReportMetric(linear.wall.Seconds(), "linear-s")
		b.ReportMetric(carreau/newtonian, "carreau-times-a-step")
		b.ReportMetric(c.wall.Seconds(), "carreau-s")
	}
}

// BenchmarkBasis times the whole command, beside only the call to NumPy's thin SVD of the
// same snapshots, and then with ten times the snapshots.
func BenchmarkBasis(b *testing.B) {
	const numpy = `
import json, sys, time, h5py, numpy as np
with h5py.File(sys.argv[1]) as p:
    x = np.concatenate([run["velocity"][:] for name, run in p["runs"].items() if name.startswith("train")], dtype=float)
start = time.perf_counter()
np.linalg.svd(x.T, full_matrices=False)
print(json.dumps({"seconds": time.perf_counter() - start}))`
	project, _, _ := sweep(b, "cylinder", "standard")
	long, _, _ := sweep(b, variant(b, "frames = 34", "frames = 340"), "standard")
	for b.Loop() {
		peer, theirs := timed[struct{ Seconds float64 }](b, python, "-c", numpy, project)
		_, ours := timed[struct{}](b, program(), "basis", project, "--no-mesh-check", "--json")
		_, more := timed[struct{}](b, program(), "basis", long, "--no-mesh-check", "--json")
		b.ReportMetric(ours.wall.Seconds(), "s")
		b.ReportMetric(ours.megabytes, "MB")
		b.ReportMetric(peer.Seconds, "numpy-s")
		b.ReportMetric(theirs.megabytes, "numpy-MB")
		b.ReportMetric(more.wall.Seconds()/ours.wall.Seconds(), "tenfold-times-longer")
		b.ReportMetric(more.megabytes, "tenfold-MB")
	}
}

// BenchmarkRealSize times the whole command on 10,000 vectors by 2,000 frames, of which 3 % are missing.
func BenchmarkRealSize(b *testing.B) {
	project, _, _ := sweep(b, variant(b, "nx = 20", "nx = 125", "ny = 14", "ny = 80"), "standard")
	rodas(b, "basis", project)
	flags := []string{"--name", "piv", "--per-cycle", "10", "--cycles", "200", "--noise", "0.05", "--missing", "0.03"}
	rodas(b, append([]string{"measure", project, "test-004"}, flags...)...)
	light := filepath.Join(b.TempDir(), "light.h5")
	rodas(b, "copy", project, light, "--light")
	for b.Loop() {
		_, c := timed[struct{}](b, program(), "assimilate", light, "piv", "--name", "flow", "--json")
		b.ReportMetric(c.wall.Seconds(), "s")
		b.ReportMetric(c.megabytes, "MB")
	}
}

// BenchmarkAgainstOpenFOAM compares the CPU time of a shedding cycle of DFG 2D-2, on the cheapest built-in
// mesh that has its drag, lift and Strouhal number within 0.2 %. It also times the standard mesh.
// Our time is the whole command's.
func BenchmarkAgainstOpenFOAM(b *testing.B) {
	script := shared.Path(b, "baseline/openfoam_cycle.py")
	cheapest, strouhal := cheapestAccurateMesh(b)
	for b.Loop() {
		peer, _ := timed[struct {
			Seconds float64 `json:"cpu_s_per_cycle"`
		}](b, python, "-c", lastLine, script, "--cells", "20000")
		b.ReportMetric(peer.Seconds, "openfoam-s/cycle")
		for _, mesh := range slices.Compact([]string{cheapest, "standard"}) {
			for name, runs := range map[string]int{"single": 1, "sweep": 16} {
				seconds := secondsPerTime(b, nearRe100(b, runs), mesh) / strouhal
				b.ReportMetric(seconds, mesh+"-"+name+"-s/cycle")
				b.ReportMetric(peer.Seconds/seconds, mesh+"-"+name+"-times-less")
			}
		}
	}
}

// secondsPerTime simulates a case, and returns the CPU seconds for each D/Ū.
func secondsPerTime(b *testing.B, definition, mesh string) float64 {
	project := filepath.Join(b.TempDir(), "p.h5")
	rodas(b, "new", project, "--case", definition, "--mesh", mesh)
	r, c := timed[struct {
		Time float64 `json:"simulated_time"`
	}](b, program(), append([]string{"simulate", project, "--json"}, withAVX2()...)...)
	return c.cpu.Seconds() / r.Time
}

// lastLine runs a Python script, and prints only the last line that it does.
const lastLine = `import subprocess, sys
print(subprocess.check_output([sys.executable, *sys.argv[1:]], text=True).splitlines()[-1])`

// withAVX2 returns the option that asks for the kernel which most workstations have, if this one does.
func withAVX2() []string {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		return []string{"--kernel", "avx2"}
	}
	return nil
}

func cheapestAccurateMesh(b *testing.B) (mesh string, strouhal float64) {
	for _, mesh := range []string{"coarse", "standard", "fine"} {
		r := ask[struct{ Cd, Cl, Strouhal float64 }](b, "validate", "dfg-2d2", "--mesh", mesh)
		worst := max(math.Abs(r.Cd/3.22739-1), math.Abs(r.Cl/0.98657-1), math.Abs(r.Strouhal/0.30184-1))
		b.Logf("%s: off by %.3f %%", mesh, 100*worst)
		if worst <= 0.002 {
			return mesh, r.Strouhal
		}
	}
	b.Fatal("no built-in mesh is accurate enough")
	return "", 0
}

// BenchmarkSecondCore sets two workers against one. Two separate programs at once show what the machine allows.
func BenchmarkSecondCore(b *testing.B) {
	oneWorker := append(withAVX2(), "--workers", "1")
	for b.Loop() {
		_, _, one := sweep(b, "cylinder", "standard", oneWorker...)
		_, _, two := sweep(b, "cylinder", "standard", append(withAVX2(), "--workers", "2")...)
		b.ReportMetric(two.wall.Seconds(), "two-cores-s")
		b.ReportMetric(one.wall.Seconds()/two.wall.Seconds(), "times-faster")

		other := filepath.Join(b.TempDir(), "other.h5")
		rodas(b, "new", other, "--case", "cylinder")
		neighbour := exec.Command(program(), append([]string{"simulate", other}, oneWorker...)...)
		must(b, neighbour.Start())
		_, _, beside := sweep(b, "cylinder", "standard", oneWorker...)
		must(b, neighbour.Wait())
		b.ReportMetric(2*one.wall.Seconds()/beside.wall.Seconds(), "times-for-two-programs")
	}
}
