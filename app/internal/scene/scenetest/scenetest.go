// Package scenetest makes a small project that has an item of every kind.
package scenetest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
	"rodas/app/internal/workflow/workflowtest"
)

// Project is open while Main runs the tests, which must leave its items as they are. Beside the
// demo's items, it holds the DMD result "spectrum" and the study "study".
var Project *workflow.Project

// Main is a package's TestMain.
func Main(m *testing.M) {
	if err := run(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(m *testing.M) (err error) {
	defer workflowtest.OwnCache()()
	dir, err := os.MkdirTemp("", "scenetest")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	ctx, path := context.Background(), filepath.Join(dir, "demo.h5")
	c, err := workflowtest.QuickDemo()
	if err != nil {
		return err
	}
	if Project, err = workflowtest.Reconstructed(path, c, "coarse"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, Project.Close()) }()
	spectrum := workflow.DMDOptions{Measurement: workflow.DemoMeasurement, Name: "spectrum"}
	if _, err := Project.Decompose(ctx, spectrum, nil); err != nil {
		return err
	}
	if _, err := study.Run(ctx, Project, study.Options{}, nil); err != nil {
		return err
	}
	if err := Project.Save(ctx, nil); err != nil {
		return err
	}
	m.Run() // its status becomes that of the process
	return nil
}

// Item returns the project's item of that name.
func Item(t testing.TB, name string) workflow.Item {
	t.Helper()
	item, err := Project.FindOne(name)
	if err != nil {
		t.Fatal(err)
	}
	return item
}
