// Package dossier writes the report of one reconstruction: its data, settings, verdict, fields and forces.
package dossier

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"rodas/app/internal/describe"
	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/report"
	"rodas/app/internal/scene"
	"rodas/app/internal/study"
	"rodas/app/internal/version"
	"rodas/app/internal/whole"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// Written describes a report.
type Written struct {
	File     string   `json:"file"`
	Verdict  string   `json:"verdict"`
	Warnings []string `json:"warnings"`
}

// writer gathers a page.
type writer struct {
	project *workflow.Project
	item    workflow.Item
	page    report.Page
	scene   *scene.Scene
	labels  []string // of all facts, for the terms
}

// Write writes a reconstruction's report as one HTML file.
func Write(
	ctx context.Context, p *workflow.Project, item workflow.Item, out whole.Output, progress workflow.Progress,
) (Written, error) {
	w := &writer{project: p, item: item}
	w.page = report.Page{
		Source: item.String(), Title: "Reconstruction “" + item.Name + "”",
		Footer: "Written by RODAS " + version.Number() + ". " + study.Credit,
	}
	parts := []func(context.Context) error{w.verdict, w.data, w.fields, w.sensor, w.forces, w.model}
	stage := progress.Stage("Writing the report")
	for i, part := range parts {
		if err := part(ctx); err != nil {
			return Written{}, err
		}
		stage.Count(i+1, len(parts)+1)
	}
	w.terms()
	written := Written{out.Path, string(describe.StandingOf(p, item).Verdict), w.page.Warnings}
	return written, report.WriteAlone(ctx, out, w.page)
}

func (w *writer) facts(facts ...[]describe.Fact) (list []report.Setting) {
	for _, f := range slices.Concat(facts...) {
		list = append(list, report.Setting{Name: f.Label, Value: f.Value})
		w.labels = append(w.labels, f.Label)
	}
	return list
}

func chartsOf(sections []figure.Section) (charts []figure.Chart) {
	for _, s := range sections {
		charts = append(charts, s.Charts...)
	}
	return charts
}

func (w *writer) add(s report.Section) { w.page.Sections = append(w.page.Sections, s) }

func (w *writer) verdict(context.Context) error {
	r, err := w.project.Reconstruction(w.item)
	if err != nil {
		return err
	}
	d, err := describe.Recorded(w.project, w.item)
	w.page.Lead = "It was made before results were scored, so it has no verdict."
	if r.Score.Verdict != "" {
		w.page.Lead = r.Score.Sentence()
	}
	isLead := func(sentence string) bool { return sentence == w.page.Lead }
	w.page.Warnings = slices.Concat(flows.Warnings(r), workflow.StaleWarnings(w.item))
	if slices.ContainsFunc(w.page.Warnings, isLead) {
		w.page.Lead = "The verdict is “" + string(r.Score.Verdict) + "”."
	}
	project := []describe.Fact{{Label: "Project", Value: filepath.Base(w.project.Path())}}
	w.page.Settings = w.facts(project, describe.Origin(w.item), describe.Settings(w.item))
	notes := slices.DeleteFunc(d.Notes, isLead)
	w.add(report.Section{Title: "Result", Paragraphs: notes, Facts: w.facts(d.Facts), Charts: chartsOf(d.Sections)})
	return err
}

func (w *writer) data(context.Context) error {
	item, gone := w.project.Source(w.item, record.Measurements)
	if gone != nil {
		w.add(report.Section{
			Title: "Data", Paragraphs: []string{"The measurements have since been changed or deleted."},
		})
	}
	if item.ID == "" {
		return nil
	}
	d, err := describe.Recorded(w.project, item)
	origin := fmt.Sprintf("The measurement “%s” was imported.", item.Name)
	if !workflow.IsImported(item) {
		origin = fmt.Sprintf("The measurement “%s” is simulated: it was sampled from a run.", item.Name)
	}
	w.add(report.Section{
		Title: "Data", Paragraphs: append([]string{origin}, d.Warnings...),
		Facts: w.facts(d.Facts, describe.Settings(item)), Charts: chartsOf(d.Sections),
	})
	return err
}

// pictures are those of the section on the fields, where the scene has their quantity.
var pictures = []struct {
	quantity, title string
	streamlines     bool
}{
	{"speed", "Speed", false}, {"vorticity", "Vorticity, with streamlines", true}, {"pressure", "Pressure", false},
	{"deviation", "Standard deviation of the velocity", false},
	{"u_mean", "Mean u, with the mean flow's streamlines", true},
	{"v_rms", "Rms of v", false}, {"uv", "Reynolds stress", false},
}

func (w *writer) fields(ctx context.Context) (err error) {
	if w.scene, err = scene.Load(ctx, w.project, w.item); err != nil {
		return err
	}
	section, page := report.Section{Title: "Fields"}, scene.PageOfWidth(scene.DefaultWidth)
	for _, one := range pictures {
		v := w.scene.Initial
		v.Quantity, v.Overlays.Streamlines = w.scene.Quantity(one.quantity), one.streamlines
		if c := w.scene.Clock; !c.Labels {
			v.Time = (c.Start + c.End) / 2
		}
		if v.Quantity != nil && ctx.Err() == nil {
			picture := scene.Picture{Scene: w.scene, View: v, Page: page}
			section.Images = append(section.Images,
				report.Image{Name: one.quantity, Title: one.title, Image: picture.Image()})
		}
	}
	w.add(section)
	return ctx.Err()
}

// sensor compares the flow with the data, where those vary the most.
func (w *writer) sensor(ctx context.Context) error {
	at, found := w.scene.MostVaryingSensor()
	if !found || !w.scene.HasHistory() {
		return nil
	}
	h, err := w.scene.History(ctx, at)
	text := "At the sensor whose readings vary the most."
	w.add(report.Section{Title: "At a sensor", Paragraphs: []string{text}, Charts: slices.Concat(h.Signals, h.Spectra)})
	return err
}

func (w *writer) forces(ctx context.Context) error {
	d, err := describe.Analyse(ctx, w.project, w.item)
	if err != nil {
		return err
	}
	walls, err := describe.Walls(ctx, w.project, w.item)
	text := "A value's ± and a chart's band are two standard deviations, for noise and model error together. " +
		"The lift and the walls' values have no error bars."
	w.add(report.Section{
		Title: "Forces", Paragraphs: []string{text}, Facts: w.facts(d.Facts), Charts: chartsOf(d.Join(walls).Sections),
	})
	return err
}

// model tells of the case, the mesh and the basis.
func (w *writer) model(context.Context) error {
	section := report.Section{Title: "Model"}
	basis, err := w.project.Source(w.item, record.Bases)
	if err != nil {
		return err
	}
	for _, item := range w.project.Items() {
		if item.Kind != record.Cases && item.Kind != record.Meshes && item.ID != basis.ID {
			continue
		}
		d, err := describe.Recorded(w.project, item)
		if err != nil {
			return err
		}
		section.Paragraphs, section.Facts = append(section.Paragraphs,
			d.Notes...), append(section.Facts, w.facts(d.Facts)...)
	}
	w.add(section)
	return nil
}

func (w *writer) terms() {
	section := report.Section{Title: "Terms"}
	for _, label := range w.labels {
		term := report.Setting{Name: label, Value: words.Meaning(label)}
		if term.Value != "" && !slices.Contains(section.Facts, term) {
			section.Facts = append(section.Facts, term)
		}
	}
	w.add(section)
}
