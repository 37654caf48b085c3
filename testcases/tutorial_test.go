package testcases_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The quick test takes a project that is trained already, on the coarse mesh.
func TestTutorial(t *testing.T) {
	t.Parallel()
	followTutorial(t, small.light(t), 0.015)
}

func TestValidationOfTheTutorial(t *testing.T) {
	validating(t)
	followTutorial(t, "", 0.005)
}

// followTutorial runs the commands of docs/tutorial.md in a shell, and holds the result to the truth.
func followTutorial(t *testing.T, trained string, limit float64) {
	page, err := os.ReadFile("../docs/tutorial.md")
	must(t, err)
	folder := t.TempDir()
	project := filepath.Join(folder, "wake.h5")
	if trained != "" {
		must(t, os.Rename(trained, project))
	}
	var verdicts []string
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllSubmatch(page, -1) {
		for line := range strings.Lines(string(block[1])) {
			command := strings.Fields(line)[1]
			if trained != "" && (command == "new" || command == "simulate" || command == "basis") {
				continue
			}
			shell := exec.Command("sh", "-c", line)
			shell.Dir, shell.Env = folder, append(shell.Environ(), "PATH="+scratch+":"+os.Getenv("PATH"))
			if said := output(t, shell); command == "assimilate" {
				verdicts = append(verdicts, regexp.MustCompile(`good|rough|unusable`).FindString(string(said)))
			}
		}
	}
	if got := strings.Join(verdicts, ", "); got != "rough, good" {
		t.Errorf("the verdicts are %s", got)
	}
	for _, file := range []string{"report.html", "vtk/flow.pvd"} {
		_, err := os.Stat(filepath.Join(folder, file))
		must(t, err)
	}
	truth := unzipped(t, "testdata/rig/truth.csv.gz")
	text, err := os.ReadFile(truth)
	must(t, err)
	got := numbers(t, rodas(t, "sample", project, "flow", "--at", truth))
	atMost(t, "the error", wakeError(got, numbers(t, text)), limit)
}
