// Package extract takes values from a project's flows for other programs: at listed points, as statistics,
// and on a regular grid.
package extract

import (
	"slices"

	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
)

// source is a flow with its domain.
type source struct {
	flows.Flow
	item   workflow.Item
	domain *workflow.Domain
}

func load(p *workflow.Project, name string, cycle bool) (s source, err error) {
	if s.item, err = p.Find(name, workflow.FlowKinds...); err != nil {
		return s, err
	}
	if s.domain, err = p.Domain(); err != nil {
		return s, err
	}
	s.Flow, err = workflow.FlowOrCycle(p, s.item, cycle)
	return s, err
}

// warnings puts an extract's own between those that belong to the item.
func (s source) warnings(own ...string) []string {
	return slices.Concat(flows.Warnings(s.Flow), own, workflow.StaleWarnings(s.item))
}
