package testcases_test

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

func TestInterruptedSweepResumes(t *testing.T) {
	t.Parallel()
	project := tinyVariant(t, "runs = 3", "runs = 39", "time_step = 0.1", "time_step = 0.02")
	var stderr bytes.Buffer
	cmd := exec.Command(program(), "simulate", project, "--workers", "1")
	cmd.Stderr = &stderr
	must(t, cmd.Start())
	for deadline := time.Now().Add(3 * time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if staged, _ := os.ReadDir(project + ".staging"); len(staged) >= 2 {
			break
		}
	}
	must(t, cmd.Process.Signal(os.Interrupt))
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(stderr.String(), "resumes") {
		t.Fatalf("after Ctrl-C: %v\n%s", err, &stderr)
	}
	if r := ask[simulated](t, "simulate", project); r.Runs == 0 || r.Runs >= 40 {
		t.Errorf("the second start simulated %d of the 40 runs", r.Runs)
	}
	if listed := strings.Count(string(rodas(t, "info", project)), ", St "); listed != 40 {
		t.Errorf("the project has %d runs", listed)
	}
}
