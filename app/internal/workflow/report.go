package workflow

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
	"rodas/app/internal/whole"
	"rodas/io/project/record"
)

// Credit names the method's paper.
const Credit = "The method is that of Portilla, Galarce, Castillo and Herrmann, “Dynamic Reduced-Order Data Assimilation from Sparse Velocity Measurements”."

// The names of a report's pictures of fields, and of all the files that a full report can have.
var (
	pictureFiles = regexp.MustCompile(`^fields(-study)?\.png$`)
	reportFiles  = regexp.MustCompile(pictureFiles.String() +
		`|^(cases|drag|estimators|frames|modes|paper|parameters|strouhal)\.csv$` +
		`|^(drag-\d+|profile-\w+-\d+|error-(modes|frames|frames-between)` +
		`|estimators-(frames|noise)|strouhal-(reynolds|correlation))` +
		`(\.svg|\.png|-data\.csv)$`)
)

// CheckReport says why the full report of a study that is yet to be run could not be written to a folder.
func CheckReport(study string, folder whole.Output) error {
	return report.Check(folder, report.Page{Source: cmp.Or(study, "study")}, reportFiles)
}

// WriteReport writes a stored study as a page, with its tables and charts beside it, and returns the page's path.
func (p *Project) WriteReport(ctx context.Context, name string, folder whole.Output, progress Progress) (string, error) {
	item, err := p.Find(name, record.Studies)
	if err != nil {
		return "", err
	}
	progress.Stage("Writing the report")
	study, err := p.Study(item)
	if err != nil {
		return "", err
	}
	s, err := p.setting()
	if err != nil {
		return "", err
	}
	sensors, stored := item.Setting("sensors")
	if !stored {
		sensors = rig{Sensors: s.CaseSensors()}.describe()
	}
	page := report.Page{
		Source: item.Name, Title: "RODAS study: " + s.Name, Footer: Credit,
		Lead: fmt.Sprintf("Over %d simulated test runs, which the basis has not seen, the %s method is off by %s at the samples and by %s between them.",
			len(study.Cases), study.Method, Percent(study.AtSamples), Percent(study.BetweenSamples)) + " " + study.Caveat,
		Settings: []report.Setting{
			{Name: "Method", Value: study.Method},
			{Name: "Data", Value: trialOf(item).data()},
			{Name: "Sensors", Value: sensors},
			{Name: "Mesh", Value: fmt.Sprintf("%s, %d nodes", s.item.Name, len(s.Nodes))},
		},
		Sections: []report.Section{
			{Title: "This study", Paragraphs: slices.Concat(study.Notes, study.Warnings), Tables: []figure.Table{study.Table()}},
		},
	}
	for _, section := range study.Sections {
		page.Sections = append(page.Sections, report.Section{Title: section.Title, Paragraphs: []string{section.Text}, Tables: section.Tables, Charts: section.Charts})
	}
	if item.Stale == "" && !LacksRunsOf(item) { // the pictures are drawn anew, from the runs and the basis
		if err := report.Check(folder, page, pictureFiles); err != nil {
			return "", err
		}
		pictures, err := p.fieldPictures(ctx, item, study.Cases[0].Run)
		if err != nil {
			return "", err
		}
		page.Sections = slices.Insert(page.Sections, min(2, len(page.Sections)), report.Section{Title: "Truth, measurements and reconstruction", Images: pictures})
	}
	return folder.In(report.Index).Path, report.Write(ctx, folder, page)
}

// fieldPictures draws a run as the paper's method sees it, and as the study's does.
func (p *Project) fieldPictures(ctx context.Context, study Item, run string) (images []report.Image, err error) {
	b, place, truth, err := p.revisit(ctx, study, run)
	if err != nil {
		return nil, err
	}
	own := trialOf(study)
	plan := studyPlan{bench: b, swept: b.sweptLike(own.Sampling)}
	for i, t := range slices.Compact([]trial{plan.showcase(), own}) {
		c, err := b.try(ctx, place, truth, t)
		if err != nil {
			continue // the paper's method may not suit these sensors
		}
		frame := len(c.Measurement.Times) / 2
		time := c.Measurement.Times[frame]
		want, got := c.Truth.Velocity(time), c.Reconstruction.Velocity(time)
		miss := flows.Speed(floats.SubTo(make([]float64, len(got)), got, want))
		bar := render.ColourBar{Colours: render.AutoColours(false, 0.002, flows.Component(want, 0)), Title: "u (m/s)"}.Spanning(flows.Component(want, 0))
		missColours := render.AutoColours(false, 0.002, miss)
		missColours.Map = render.Inferno
		picture, err := render.Stack(b.Mesh, []render.Panel{
			{Title: "Truth", Bar: bar, Field: flows.Component(want, 0)},
			{Title: "Measurements", Bar: bar, Sensors: b.rig.Sensors, Values: flows.Component(c.Measurement.Velocity[frame], 0)},
			{Title: "Reconstruction", Bar: bar, Field: flows.Component(got, 0)},
			{Title: "Error", Bar: render.ColourBar{Colours: missColours, Title: "|error| (m/s)"}.Spanning(miss), Field: miss},
		}, render.StackOptions{Width: 1600, Scale: 1.6})
		if err != nil {
			return nil, err
		}
		when := fmt.Sprintf("at t = %.4g s", time)
		if t.Untimed {
			when = fmt.Sprintf("in frame %d", frame)
		}
		images = append(images, report.Image{Name: []string{"fields", "fields-study"}[i], Image: picture,
			Title: fmt.Sprintf("The %s method at %s", c.Reconstruction.Method, t),
			Caption: fmt.Sprintf("%s, %s. The error at this instant is %s.",
				b.runTitle(truth.Parameters()), when, Percent(flows.RelativeError(got, want)))})
	}
	return images, ctx.Err()
}
