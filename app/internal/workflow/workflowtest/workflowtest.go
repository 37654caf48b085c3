// Package workflowtest makes the projects that tests and benchmarks start from.
package workflowtest

import (
	"context"
	"errors"

	"rodas/app/internal/workflow"
)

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
