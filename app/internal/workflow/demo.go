package workflow

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"rodas/app/internal/synthetic"
	"rodas/app/internal/whole"
	"rodas/io/project/record"
)

// The demo's measurement and its reconstruction.
const (
	DemoMeasurement = "window"
	DemoFlow        = "flow"
)

// CreateDemo makes an empty project of the demo case, unless the path is taken.
func CreateDemo(path string) error { return CreateBuiltIn(path, "demo") }

// CreateBuiltIn makes an empty project of a built-in case, unless the path is taken.
func CreateBuiltIn(path, name string) error {
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	c, err := ReadCase(name)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return Create(path, c, "")
}

// CheckDemo refuses a project in which RunDemo could replace a user's own work.
func CheckDemo(p *Project) error {
	c, err := p.Case()
	if err != nil {
		return err
	}
	own := func(it Item) bool { return IsImported(it) || c.Name != "demo" && it.Kind == record.Measurements }
	if slices.ContainsFunc(p.Items(), own) {
		return fmt.Errorf("%s holds imported data, or measurements of another case, and is not the demo; %w",
			p.Path(), whole.ErrOccupied)
	}
	return nil
}

// Train simulates the missing runs, and builds a basis unless the newest is up to date.
func Train(ctx context.Context, p *Project, o BasisOptions, progress Progress) error {
	if _, err := p.Simulate(ctx, SimulateOptions{}, progress); err != nil {
		return err
	}
	if basis, err := p.newest(record.Bases); err == nil && basis.Stale == "" {
		return nil
	}
	_, err := p.BuildBasis(ctx, o, progress)
	return err
}

// RunDemo takes a project of the demo case through the workflow, to the reconstruction
// of a test run from a noisy window. It reuses the runs and the basis if they are there.
func RunDemo(ctx context.Context, p *Project, progress Progress) (Assimilated, error) {
	if err := Train(ctx, p, BasisOptions{NoMeshCheck: true}, progress); err != nil { // its data come from the same mesh
		return Assimilated{}, err
	}
	window := MeasureOptions{Name: DemoMeasurement, Run: "test-001", Sampling: synthetic.Sampling{Noise: 0.01}}
	if _, err := p.Measure(ctx, window, progress); err != nil {
		return Assimilated{}, err
	}
	return p.Assimilate(ctx, AssimilateOptions{Name: DemoFlow, Measurement: DemoMeasurement}, progress)
}
