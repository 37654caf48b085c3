package study

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/render"
	"rodas/app/internal/report"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// Credit names the method's paper.
const Credit = "The method is that of Portilla, Galarce, Castillo and Herrmann, " +
	"“Dynamic Reduced-Order Data Assimilation from Sparse Velocity Measurements”."

// The names of a report's pictures of fields, and of all the files that a full report can have.
var (
	pictureFiles = regexp.MustCompile(`^fields(-study)?\.png$`)
	reportFiles  = regexp.MustCompile(pictureFiles.String() +
		`|^(cases|drag|estimators|frames|methods|modes|paper|parameters|strouhal)\.csv$` +
		`|^(drag-\d+|profile-\w+-\d+|error-(modes|frames|frames-between)` +
		`|estimators-(frames|noise)|strouhal-(reynolds|correlation))` +
		`(\.svg|\.png|-data\.csv)$`)
)

// CheckReport says why the full report of a study that is yet to be run could not be written to a folder.
func CheckReport(study string, folder whole.Output) error {
	return report.Check(folder, report.Page{Source: cmp.Or(study, "study")}, reportFiles)
}

// WriteReport writes a stored study as a page, with its tables and charts beside it, and returns the page's path.
func WriteReport(
	ctx context.Context, p *workflow.Project, name string, folder whole.Output, progress workflow.Progress,
) (string, error) {
	item, err := p.Find(name, record.Studies)
	if err != nil {
		return "", err
	}
	progress.Stage("Writing the report")
	study, err := Load(p, item)
	if err != nil {
		return "", err
	}
	b, err := p.Bench()
	if err != nil {
		return "", err
	}
	page := study.page(b, item)
	if item.Stale == "" && !workflow.LacksRunsOf(item) { // the pictures are drawn anew, from the runs and the basis
		if err := report.Check(folder, page, pictureFiles); err != nil {
			return "", err
		}
		pictures, err := fieldPictures(ctx, p, item, study.Cases[0].Run)
		if err != nil {
			return "", err
		}
		section := report.Section{Title: "Truth, measurements and reconstruction", Images: pictures}
		page.Sections = slices.Insert(page.Sections, min(2, len(page.Sections)), section)
	}
	return folder.In(report.Index).Path, report.Write(ctx, folder, page)
}

// page lays out what is stored of a study.
func (s *Study) page(b workflow.Bench, item workflow.Item) report.Page {
	sensors, stored := item.Setting("sensors")
	if !stored {
		sensors = synthetic.CountSensors(b.CaseSensors())
	}
	const format = "Over %d simulated test runs, which the basis has not seen, " +
		"the %s method is off by %s at the samples and by %s between them. %s"
	at, between := workflow.Percent(s.AtSamples), workflow.Percent(s.BetweenSamples)
	page := report.Page{
		Source: item.Name, Title: "RODAS study: " + b.Name, Footer: Credit,
		Lead: fmt.Sprintf(format, len(s.Cases), s.Method, at, between, s.Caveat),
		Settings: []report.Setting{
			{Name: "Method", Value: s.Method},
			{Name: "Data", Value: trialOf(item).data()},
			{Name: "Sensors", Value: sensors},
			{Name: "Mesh", Value: fmt.Sprintf("%s, %d nodes", b.MeshName(), len(b.Nodes))},
		},
		Sections: []report.Section{
			{Title: "This study", Paragraphs: slices.Concat(s.Notes, s.Warnings), Tables: []figure.Table{s.Table()}},
		},
	}
	for _, part := range s.Sections {
		section := report.Section{
			Title: part.Title, Paragraphs: []string{part.Text}, Tables: part.Tables, Charts: part.Charts,
		}
		page.Sections = append(page.Sections, section)
	}
	return page
}

// fieldPictures draws a run as the paper's method sees it, and as the study's does.
func fieldPictures(ctx context.Context, p *workflow.Project, study workflow.Item, run string) ([]report.Image, error) {
	b, place, truth, err := revisit(ctx, p, study, run)
	if err != nil {
		return nil, err
	}
	own := trialOf(study)
	layout := plan{bench: b, swept: b.sweptLike(own.Sampling)}
	names := []string{"fields", "fields-study"}
	var images []report.Image
	for i, t := range slices.Compact([]trial{layout.showcase(), own}) {
		c, err := b.try(ctx, place, truth, t)
		if err != nil {
			continue // the paper's method may not suit these sensors
		}
		image, err := b.fieldPicture(names[i], t, c)
		if err != nil {
			return nil, err
		}
		images = append(images, image)
	}
	return images, ctx.Err()
}

// fieldPicture stacks the truth, the measurements, the reconstruction and its error, at the middle frame.
func (b *bench) fieldPicture(name string, t trial, c Comparison) (report.Image, error) {
	frame := len(c.Measurement.Times) / 2
	time := c.Measurement.Times[frame]
	want, got := c.Truth.Velocity(time), c.Reconstruction.Velocity(time)
	trueU := flows.Component(want, 0)
	bar := render.ColourBar{Colours: render.AutoColours(false, 0.002, trueU), Title: "u (m/s)"}.Spanning(trueU)
	difference := flows.Speed(floats.SubTo(make([]float64, len(got)), got, want))
	errorColours := render.AutoColours(false, 0.002, difference)
	errorColours.Map = render.Inferno
	errorBar := render.ColourBar{Colours: errorColours, Title: "|error| (m/s)"}.Spanning(difference)
	panels := []render.Panel{
		{Title: "Truth", Bar: bar, Field: trueU},
		{
			Title: "Measurements", Bar: bar, Sensors: b.rig.Sensors,
			Values: flows.Component(c.Measurement.Velocity[frame], 0),
		},
		{Title: "Reconstruction", Bar: bar, Field: flows.Component(got, 0)},
		{Title: "Error", Bar: errorBar, Field: difference},
	}
	picture, err := render.Stack(b.Mesh, panels, render.StackOptions{Width: 1600, Scale: 1.6})
	when := fmt.Sprintf("at t = %.4g s", time)
	if t.Untimed {
		when = fmt.Sprintf("in frame %d", frame)
	}
	title := fmt.Sprintf("The %s method at %s", c.Reconstruction.Method, t)
	relative := workflow.Percent(flows.RelativeError(got, want))
	caption := fmt.Sprintf("%s, %s. The error at this instant is %s.", b.RunTitle(c.Truth.Parameters()), when, relative)
	return report.Image{Name: name, Image: picture, Title: title, Caption: caption}, err
}
