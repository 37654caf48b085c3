package testcases_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Imports run one way, only the workbench needs Fyne, and the solver touches no file.
func TestLayers(t *testing.T) {
	t.Parallel()
	layers := []string{"app", "io", "solver", "linalg"}
	layer := func(path string) int {
		if parts := strings.Split(path, "/"); len(parts) > 1 && parts[0] == "rodas" {
			return slices.Index(layers, parts[1])
		}
		return -1
	}
	list := output(t, exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "rodas/..."))
	for line := range strings.Lines(string(list)) {
		words := strings.Fields(line)
		pkg := words[0]
		desktop := strings.HasPrefix(pkg, "rodas/app/internal/gui") || pkg == "rodas/app/cmd/rodas-workbench"
		for _, imported := range words[1:] {
			upwards := layer(imported) >= 0 && layer(imported) < layer(pkg)
			fyne := strings.HasPrefix(imported, "fyne.io/") || strings.HasPrefix(imported, "rodas/app/internal/gui")
			if upwards || fyne && !desktop || layer(pkg) >= 2 && imported == "os" {
				t.Errorf("%s imports %s", pkg, imported)
			}
		}
	}
}

// A new job gets a package of its own, and not a corner of workflow.
func TestWorkflowStaysSmall(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob("../app/internal/workflow/*.go")
	must(t, err)
	lines, methods := 0, 0
	for _, path := range paths {
		text, err := os.ReadFile(path)
		must(t, err)
		lines += strings.Count(string(text), "\n")
		methods += len(regexp.MustCompile(`(?m)^func \(\w+ \*?Project\)`).FindAll(text, -1))
	}
	if lines == 0 || lines >= 4000 || methods >= 55 {
		t.Errorf("workflow has %d lines, and Project %d methods", lines, methods)
	}
}
