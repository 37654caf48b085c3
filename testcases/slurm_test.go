package testcases_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// sweepCase writes a case of so many training runs.
func sweepCase(t *testing.T, runs int, low, high float64, more string) string {
	path := filepath.Join(t.TempDir(), "sweep.toml")
	must(t, os.WriteFile(path, fmt.Appendf(nil, "[fluid]\ndensity = 1\nviscosity = 0.001\n[reference]\nlength = 0.1\n"+
		"[training]\nruns = %d\nreynolds_range = [%g, %g]\n%s", runs, low, high, more), 0o666))
	return path
}

// sweepProject makes a project in a folder of the given name.
func sweepProject(t *testing.T, folder, definition string) string {
	path := filepath.Join(t.TempDir(), folder, "-p.h5")
	must(t, os.Mkdir(filepath.Dir(path), 0o777))
	rodas(t, "new", path, "--case", definition, "--mesh", "coarse")
	return path
}

type slurmSimulated struct {
	simulated
	Queued   int
	Jobs     []int
	Warnings []string
}

func expectAlone(t *testing.T, project string) {
	t.Helper()
	entries, err := os.ReadDir(filepath.Dir(project))
	must(t, err)
	if len(entries) != 1 {
		t.Errorf("left beside the project: %v", entries)
	}
}

// fakeSlurm puts a Slurm on the PATH that holds each job of one task until the returned function runs it.
func fakeSlurm(t *testing.T) (work func()) {
	dir := t.TempDir()
	for name, body := range map[string]string{
		"sbatch": `while case $1 in --job-name=*) name=${1#*=};; --*) ;; *) false;; esac; do shift; done
cp "$1" script; shift; printf '%s\0' "$@" >arguments
echo "$name|$(id -u)|5|0|PENDING|None" >queue; echo 5`,
		"squeue": "cat queue", "scancel": ": >queue", "scontrol": "exit 1", "sacct": "exit 1",
		"work": "SLURM_ARRAY_TASK_ID=0 xargs -0 sh script <arguments; : >queue",
	} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\ncd \"${0%/*}\"\n"+body+"\n"), 0o777))
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	return func() { must(t, quietly(filepath.Join(dir, "work"))) }
}

// storedRuns lists a project's runs with their recipes.
func storedRuns(t *testing.T, project string) string {
	return string(output(t, pythonCommand(`
import sys, h5py
for name, run in h5py.File(sys.argv[1])["runs"].items():
    print(name, dict(run.attrs["settings"].astype(str))["recipe"])`, project)))
}

func TestSlurmRunsAreNeverMislabelledOrDoubled(t *testing.T) {
	work := fakeSlurm(t)
	first := sweepCase(t, 1, 10, 11, "[test]\nreynolds = [15]\n")
	second := sweepCase(t, 1, 10, 11, "[test]\nreynolds = [20]\n")
	reference := sweepProject(t, "local", second)
	rodas(t, "simulate", reference)

	// The case changes before the task starts: it does only the run that is still asked for.
	project := sweepProject(t, "a b", first)
	if r := ask[slurmSimulated](t, "simulate", project, "--slurm", "--no-wait"); r.Queued != 2 || r.Runs != 0 {
		t.Fatalf("%+v", r)
	}
	rodas(t, "case", project, second)
	work()
	if r := ask[slurmSimulated](t, "simulate", project, "--slurm", "--no-wait"); r.Queued != 1 || r.Runs != 1 {
		t.Fatalf("%+v", r)
	}
	r := ask[slurmSimulated](t, "simulate", project)
	if r.Runs != 1 || !strings.Contains(strings.Join(r.Warnings, ""), "A sweep on Slurm has 1") {
		t.Errorf("a local sweep gave %+v", r)
	}
	work()
	rodas(t, "simulate", project, "--slurm")
	want := storedRuns(t, reference)
	if got := storedRuns(t, project); got != want {
		t.Errorf("the runs are\n%swant\n%s", got, want)
	}
	expectAlone(t, project)

	// The old case's runs come in late: one is a twin, and the other must not take a good run's name.
	late := sweepProject(t, "late", first)
	rodas(t, "simulate", late, "--slurm", "--no-wait")
	work()
	aside := filepath.Join(t.TempDir(), "staging")
	must(t, os.Rename(late+".staging", aside))
	rodas(t, "case", late, second)
	rodas(t, "simulate", late)
	must(t, os.Rename(aside, late+".staging"))
	rodas(t, "simulate", late, "--slurm")
	if got := storedRuns(t, late); regexp.MustCompile(`test-001-2 \w+\n`).ReplaceAllString(got, "") != want ||
		got == want {
		t.Errorf("the runs are\n%swant a stale one beside\n%s", got, want)
	}
}

func TestSlurmReportsADivergedRun(t *testing.T) {
	work := fakeSlurm(t)
	project := sweepProject(t, "p", sweepCase(t, 1, 10, 11, "[test]\nreynolds = [3e5]\n[solver]\ntime_step = 0.2\n"))
	rodas(t, "simulate", project, "--slurm", "--no-wait")
	work()
	out, err := exec.Command(program(), "simulate", project, "--slurm", "--no-wait").CombinedOutput()
	logs, _ := filepath.Glob(project + ".slurm/*.log")
	diverged := bytes.Contains(out, []byte("test-001: the iteration diverged"))
	advised := bytes.Contains(out, []byte("smaller time_step"))
	if err == nil || !diverged || !advised || len(logs) != 1 {
		t.Errorf("%v, with the logs %v:\n%s", err, logs, out)
	}
	if runs := storedRuns(t, project); !strings.HasPrefix(runs, "train-001 ") {
		t.Errorf("kept %q", runs)
	}
}

// greatestDifference compares two projects' runs, relative to each run's largest speed.
func greatestDifference(t *testing.T, a, b string) float64 {
	out := output(t, pythonCommand(`
import sys, h5py
a, b = (h5py.File(path)["runs"] for path in sys.argv[1:])
assert list(a) == list(b), (list(a), list(b))
pairs = [(a[name]["velocity"][:], b[name]["velocity"][:]) for name in a]
print(max(abs(u - v).max() / abs(u).max() for u, v in pairs))`, a, b))
	difference, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	must(t, err)
	return difference
}
