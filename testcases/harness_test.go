package testcases_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// python is Debian's, which has h5py and VTK.
const python = "/usr/bin/python3"

// scratch holds the built program, and the projects that tests share.
var scratch string

func TestMain(m *testing.M) {
	var err error
	scratch, err = os.MkdirTemp("", "rodas-test-")
	if err == nil {
		err = quietly("go", "build", "-o", scratch, "../app/cmd/rodas")
	}
	if err == nil { // the undo history stays out of the user's cache, and Go's own where it is
		cache, _ := exec.Command("go", "env", "GOCACHE").Output()
		err = errors.Join(os.Setenv("GOCACHE", strings.TrimSpace(string(cache))),
			os.Setenv("XDG_CACHE_HOME", scratch+"/cache"))
	}
	if err == nil { // or the idle threads of NumPy's OpenBLAS would double the cost of each Python script
		err = os.Setenv("OPENBLAS_NUM_THREADS", "1")
	}
	status := 1
	if err == nil {
		wait := startTraining()
		status = m.Run()
		wait()
	}
	if err = errors.Join(err, os.RemoveAll(scratch)); err != nil {
		fmt.Println(err)
		status = 1
	}
	os.Exit(status)
}

func program() string { return filepath.Join(scratch, "rodas") }

func quietly(name string, args ...string) error {
	if out, err := exec.Command(name, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", name, strings.Join(args, " "), err, out)
	}
	return nil
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// output runs a command, which must succeed, and returns its standard output.
func output(t testing.TB, cmd *exec.Cmd) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return out
}

func rodas(t testing.TB, args ...string) []byte {
	t.Helper()
	return output(t, exec.Command(program(), args...))
}

func pythonCommand(script string, args ...string) *exec.Cmd {
	return exec.Command(python, append([]string{"-c", script}, args...)...)
}

// ask runs a command with --json.
func ask[T any](t testing.TB, args ...string) (result T) {
	t.Helper()
	must(t, json.Unmarshal(rodas(t, append(args, "--json")...), &result))
	return result
}

// atMost reports a figure, and fails if it is over its limit.
func atMost(t testing.TB, what string, got, limit float64) {
	t.Helper()
	t.Logf("%s: %.3g (limit %.3g)", what, got, limit)
	if !(got <= limit) {
		t.Errorf("%s is %.4g, over the limit of %.4g", what, got, limit)
	}
}

type assimilated struct {
	Method     string
	DominantHz float64 `json:"dominant_hz"`
	Misfit     float64
	Masked     int
	Warnings   []string
	Parameters map[string]float64
	Errors     *scores // nil without a true flow, so that no check passes on an absent error
}

type scores struct {
	AtSamples float64 `json:"error_at_samples"`
	Between   float64 `json:"error_between_samples"`
}

type simulated struct {
	Runs, Steps int
	Kernel      string
}
