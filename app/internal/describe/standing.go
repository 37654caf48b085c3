package describe

import (
	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/assim"
)

// Standing is how far an item can be trusted.
type Standing struct {
	Verdict  assim.Verdict // empty unless it is a reconstruction that was scored
	Warnings []string      // with the verdict, unless that is good
}

// standingHead is the part of any item's record that a Standing needs.
type standingHead struct {
	Score     *record.Score     `h5:"score"`
	Warnings  []string          `h5:"warnings"`
	MeshError *record.MeshError `h5:"mesh_error"`
}

// StandingOf reads an item's, which is quick. One that cannot be read has none: its loading reports the damage.
func StandingOf(p *workflow.Project, item workflow.Item) (s Standing) {
	switch item.Kind {
	case record.Reconstructions, record.Measurements, record.DMDs, record.Bases:
		head, _ := workflow.Read[standingHead](p, item)
		s.Warnings = append(head.Warnings, flows.MeshWarnings(head.MeshError)...)
		if head.Score != nil {
			s.Verdict = head.Score.Verdict
		}
	}
	return s
}
