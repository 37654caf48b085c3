// Package workflowtest makes the projects that tests and benchmarks start from.
package workflowtest

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"rodas/app/internal/workflow"
)

// QuickDemo returns the demo case with fewer and rougher runs, for tests that are not of the physics.
func QuickDemo() (*workflow.Case, error) {
	c, err := workflow.ReadCase("demo")
	if err != nil {
		return nil, err
	}
	c.Training.Runs, c.Solver.TimeStep, c.Solver.Settled = 6, 0.04, 2e-3
	return workflow.NewCase(c.Case)
}

// Reconstructed creates a project of a case on a built-in mesh, takes it through
// [workflow.Project.RunDemo] and saves it. The caller closes it.
func Reconstructed(path string, c *workflow.Case, mesh string) (*workflow.Project, error) {
	if err := workflow.Create(path, c, mesh); err != nil {
		return nil, err
	}
	p, err := workflow.Edit(path)
	if err != nil {
		return nil, err
	}
	ctx := context.Background()
	_, err = workflow.RunDemo(ctx, p, nil)
	if err = errors.Join(err, p.Save(ctx, nil)); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// OwnCache gives the process a cache folder, so that its undo history stays out of the user's. It returns what removes
// that. Go's own cache, which would follow, stays where it is.
func OwnCache() (remove func()) {
	usual, err := os.UserCacheDir()
	if err == nil && os.Getenv("GOCACHE") == "" {
		err = os.Setenv("GOCACHE", filepath.Join(usual, "go-build"))
	}
	folder, folderErr := os.MkdirTemp("", "rodas-cache-")
	if err = errors.Join(err, folderErr, os.Setenv("XDG_CACHE_HOME", folder)); err != nil {
		panic(err)
	}
	return func() { _ = os.RemoveAll(folder) }
}

// Main is the TestMain of a package whose tests change projects.
func Main(m *testing.M) {
	defer OwnCache()()
	m.Run() // its status becomes that of the process
}
