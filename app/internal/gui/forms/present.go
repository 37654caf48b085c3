package forms

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"rodas/app/internal/describe"
	"rodas/app/internal/dossier"
	"rodas/app/internal/extract"
	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/scene"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// outputFile is a file that a form is to write.
type outputFile struct {
	path, extension string
	replace         bool
}

// fileFields choose a format, if there are several, and a file of it.
// One that exists is replaced only if that is ticked.
func (h Host) fileFields(out *outputFile, name func() string, formats ...kit.Option[string]) (fields []*kit.Field) {
	out.extension = formats[0].Value
	if len(formats) > 1 {
		fields = append(fields, kit.Options("Format", &out.extension, formats))
	}
	project := pick.Clean(h.Project.Path())
	browse := func(then func(string)) { pick.Save(h.Window, "Choose the file", out.path, then) }
	hasExtension := func() error {
		if !strings.EqualFold(filepath.Ext(out.path), out.extension) {
			return fmt.Errorf("must end in %s", out.extension)
		}
		return pick.CheckExists(filepath.Dir(out.path))
	}
	agreed := func() error {
		if !out.replace {
			return errors.New("tick this, or choose another file")
		}
		return nil
	}
	return append(fields,
		pathField("File", &out.path, browse).Check(hasExtension).
			Suggest(func() string { return freePath(filepath.Dir(project), name(), out.extension) }),
		kit.Flag("Replace", "Replace the file of that name", &out.replace).
			When(func() bool { return taken(out.path) }).Check(agreed))
}

func wrote(path string, warnings []string, err error) (Outcome, error) {
	return Outcome{Message: "Wrote " + filepath.Base(path) + ".", Path: path, Warnings: warnings}, err
}

// Figure opens the form that writes a picture, of the selected item, for a document.
func Figure(h Host, picture scene.Picture) {
	var out outputFile
	var size scene.Size
	formats := []kit.Option[string]{
		{Value: ".png", Title: "PNG"}, {Value: ".svg", Title: "SVG"}, {Value: ".pdf", Title: "PDF"},
	}
	kit.Show(h.Window, kit.Form{
		Title: "Export a figure", Verb: "Export",
		About: "Writes the fields as they are shown, on white. In SVG and PDF the axes and the text are drawn, " +
			"and stay sharp.",
		Fields: append(h.fileFields(&out, always(picture.Scene.Title), formats...), optionFields(size.Options()...)...),
		Review: func() (notes []kit.Note, err error) {
			picture.Page, err = size.Page()
			return h.exportNotes(h.Selected), err
		},
		Confirm: h.start("Exporting the figure", func(context.Context, workflow.Progress) (Outcome, error) {
			err := picture.Save(workflow.Output(h.Project, out.path, out.replace))
			return wrote(out.path, describe.StandingOf(h.Project, h.Selected).Warnings, err)
		}),
	})
}

// Grid opens the form that writes a flow on a regular grid. The project must have a flow.
func Grid(h Host) {
	var out outputFile
	var o extract.GridOptions
	var item workflow.Item
	if slices.Contains(workflow.FlowKinds, h.Selected.Kind) {
		item = h.Selected
	}
	formats := []kit.Option[string]{
		{Value: ".h5", Title: "HDF5"}, {Value: ".nc", Title: "netCDF"}, {Value: ".csv", Title: "CSV"},
	}
	kit.Show(h.Window, kit.Form{
		Title: "Export on a grid", Verb: "Export",
		About: "Writes a flow at the points of a regular grid. " +
			"MATLAB, xarray and h5py read the HDF5 and the netCDF file alike.",
		Fields: slices.Concat([]*kit.Field{h.itemField("Flow", &item, workflow.FlowKinds...).Wide()},
			h.fileFields(&out, func() string { return item.Name + "-grid" }, formats...), optionFields(o.Options()...),
			h.timelineFields(&o.Timeline, &item, func() bool { return !o.Statistics })),
		Review: func() ([]kit.Note, error) { return h.exportNotes(item), nil },
		Confirm: h.start("Exporting the grid", func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			o.Item, o.File, o.Force = item.String(), out.path, out.replace
			o.Cycle = o.Cycle && !o.Statistics && h.hasCycle(item)
			r, err := extract.Grid(ctx, h.Project, o, progress)
			return wrote(out.path, r.Warnings, err)
		}),
	})
}

// Report opens the form that writes a reconstruction's report. The project must have one.
func Report(h Host) {
	var out outputFile
	var item workflow.Item
	name := func() string { return words.Stem(h.Project.Path()) + "-" + item.Name }
	kit.Show(h.Window, kit.Form{
		Title: "Write a report", Verb: "Write",
		About: "One web page, with the data, the settings, the verdict, the fields, " +
			"and the forces with their error bars.",
		Fields: append([]*kit.Field{h.itemField("Reconstruction", &item, record.Reconstructions).Wide()},
			h.fileFields(&out, name, kit.Option[string]{Value: ".html"})...),
		Review: func() ([]kit.Note, error) { return h.exportNotes(item), nil },
		Confirm: h.start("Writing the report", func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			r, err := dossier.Write(ctx, h.Project, item, workflow.Output(h.Project, out.path, out.replace), progress)
			return wrote(out.path, r.Warnings, err)
		}),
	})
}
