// Package export writes a project's items for ParaView.
package export

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"rodas/app/internal/paraview"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/io/vtk"
)

// Options say what to write.
type Options struct {
	Item, Dir  string
	Force      bool // replace files that are not our earlier export
	Statistics bool // one frame with a flow's time means
	workflow.Timeline
}

// Exported describes the files written.
type Exported struct {
	Collection string   `json:"collection"`       // the PVD file
	Report     string   `json:"report,omitempty"` // for a study, its page
	Frames     int      `json:"frames"`
	Warnings   []string `json:"warnings"`
}

// Kinds are the kinds of item that can be exported.
var Kinds = []string{
	record.Reconstructions, record.Runs, record.Measurements, record.Bases, record.DMDs, record.Meshes, record.Studies,
	record.Layouts,
}

// Write writes an item as VTU files and a PVD collection. The modes of a basis or of
// a DMD result are its frames, numbered from one. A study is written as its report.
func Write(ctx context.Context, p *workflow.Project, o Options, progress workflow.Progress) (Exported, error) {
	kinds := Kinds
	if o.Statistics {
		kinds = workflow.FlowKinds
	}
	item, err := p.Find(o.Item, kinds...)
	if err != nil {
		return Exported{}, err
	}
	folder := workflow.Output(p, o.Dir, o.Force)
	if item.Kind == record.Studies {
		page, err := study.WriteReport(ctx, p, item.String(), folder, progress)
		return Exported{Report: page, Warnings: workflow.StaleWarnings(item)}, err
	}
	f, err := framesOf(ctx, p, item, o, progress)
	if err != nil {
		return Exported{}, err
	}
	stage, named := progress.Stage("Exporting"), item.Ref
	if o.Statistics {
		named.Name += "-statistics"
	}
	place, err := paraview.Find(folder, named, len(f.times))
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Exported{}, err
	}
	series, err := place.Begin(f.grid)
	if err != nil {
		return Exported{}, err
	}
	for i, t := range f.times {
		frame := f.frame(i)
		frame.Time = t
		if err := cmp.Or(ctx.Err(), series.Add(frame)); err != nil {
			return Exported{}, err
		}
		stage.Count(i+1, len(f.times))
	}
	path, err := series.Finish()
	warnings := slices.Concat(f.warnings, workflow.StaleWarnings(item))
	if stem := vtk.Stem(named.Name); place.Stem != stem {
		const text = "Another item's export has the name %q in that folder, so this one is %q."
		warnings = append(warnings, fmt.Sprintf(text, stem, place.Stem))
	}
	return Exported{Collection: path, Frames: len(f.times), Warnings: warnings}, err
}
