package testcases_test

import (
	"context"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// waveFile writes gridded HDF5 of a travelling wave on side × side points, with noise and 3 % missing.
func waveFile(t testing.TB, frames, side int) string {
	path := filepath.Join(t.TempDir(), "wave.h5")
	output(t, pythonCommand(`
import sys, h5py, numpy as np
frames, side, random = int(sys.argv[2]), int(sys.argv[3]), np.random.default_rng(0)
t, y, x = 0.02 * np.arange(frames), np.linspace(0.06, 0.34, side), np.linspace(0.3, 0.7, side)
phase = (20 * x + 5 * y[:, None] - 23 * t[:, None, None]).astype("f4")
gaps = np.where(random.random(phase.shape) < 0.03, np.nan, 0).astype("f4")
with h5py.File(sys.argv[1], "w") as f:
    f["t"], f["y"], f["x"] = t, y, x
    for name, wave in ("u", 1 + 0.3 * np.sin(phase)), ("v", 0.3 * np.cos(phase)):
        f[name] = wave + gaps + 0.01 * random.standard_normal(phase.shape, dtype="f4")
`, path, strconv.Itoa(frames), strconv.Itoa(side)))
	return path
}

// confined runs the program on two cores, with so many megabytes for its data. It returns what the program said,
// and how it ended.
func confined(t testing.TB, megabytes int, args ...string) (said string, cmd *exec.Cmd) {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute) // OpenBLAS never gives up on an allocation.
	defer cancel()
	shell := []string{"-c", `ulimit -d "$0" && exec "$@"`, strconv.Itoa(megabytes * 1e6 / 1024), program()}
	cmd = exec.CommandContext(ctx, "sh", append(shell, args...)...)
	cmd.Env = append(cmd.Environ(), "GOMAXPROCS=2", "OPENBLAS_NUM_THREADS=1")
	out, _ := cmd.CombinedOutput()
	return string(out), cmd
}

// tight is a limit that lets the program start, and do nothing large.
const tight = 700

var memoryRefusal = regexp.MustCompile(`needs about ([\d.]+) ([MG])B of memory, and .+ is free under ulimit -d; \w`)

func TestWorkBeyondMemoryIsRefused(t *testing.T) {
	t.Parallel()
	project, wave := tiny.whole(t), waveFile(t, 250, 100)
	rodas(t, "import", project, wave, "--name", "wave")
	for advice, args := range map[string][]string{
		"wave.h5: reading": {"import", project, wave, "--name", "again"},
		"fewer frames":     {"check", project},
		"no delays":        {"dmd", project, "wave", "--delays", "200"},
		"--modes":          {"basis", small.whole(t)},
		"--workers":        {"simulate", emptyProject(t, "standard")},
	} {
		said, cmd := confined(t, tight, args...)
		if cmd.ProcessState.ExitCode() != 1 || !memoryRefusal.MatchString(said) || !strings.Contains(said, advice) {
			t.Errorf("%s ends with %v, and says: %s", args[0], cmd.ProcessState, said)
		}
	}
	if said, cmd := confined(t, tight, "info", project); !cmd.ProcessState.Success() {
		t.Errorf("small work fails too: %s", said)
	}
	rodas(t, "check", project)
}

// BenchmarkMemory raises the limit until a command is no longer refused. It must then finish. The figures are the
// largest need that it stated, and its peak resident memory beyond that of a program that does nothing.
func BenchmarkMemory(b *testing.B) {
	wide, long := emptyProject(b, "coarse"), emptyProject(b, "coarse")
	rodas(b, "import", wide, waveFile(b, 250, 140), "--name", "m")
	rodas(b, "import", long, waveFile(b, 1200, 25), "--name", "m")
	peak := func(cmd *exec.Cmd) float64 {
		return 1024e-6 * float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	}
	_, idle := confined(b, tight, "info", wide)
	for name, args := range map[string]func(b *testing.B) []string{
		"Import": func(b *testing.B) []string {
			return []string{"import", emptyProject(b, "coarse"), waveFile(b, 2000, 100), "--name", "m"}
		},
		"DMD":       func(*testing.B) []string { return []string{"dmd", wide, "m"} },
		"Optimized": func(*testing.B) []string { return []string{"dmd", wide, "m", "--method", "optimized"} },
		"Delays":    func(*testing.B) []string { return []string{"dmd", long, "m", "--delays", "4"} },
		"Basis":     func(b *testing.B) []string { return []string{"basis", cylinder.whole(b), "--no-mesh-check"} },
		"Simulate":  func(b *testing.B) []string { return []string{"simulate", emptyProject(b, "standard")} },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				call, stated := args(b), 0.0
				for limit := tight; ; limit += 25 {
					said, cmd := confined(b, limit, call...)
					if cmd.ProcessState.Success() {
						b.ReportMetric(stated, "MB-stated")
						b.ReportMetric(peak(cmd)-peak(idle), "MB-taken")
						break
					}
					refusal := memoryRefusal.FindStringSubmatch(said)
					if refusal == nil {
						b.Fatalf("with %d MB it ends with %v: %s", limit, cmd.ProcessState, said)
					}
					need, err := strconv.ParseFloat(refusal[1], 64)
					must(b, err)
					stated = max(stated, need*map[string]float64{"M": 1, "G": 1000}[refusal[2]])
				}
			}
		})
	}
}
