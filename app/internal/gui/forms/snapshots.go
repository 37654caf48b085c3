package forms

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/ingest"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/io/project/record"
	"rodas/io/surface"
)

// ImportRun opens the form that imports another solver's run.
func ImportRun(h Host) { importRun(h, nil) }

func importRun(h Host, paths []string) {
	open(h, workflow.Import, func(h Host, c *workflow.Case) (kit.Form, error) {
		return snapshotsForm(h, c, paths), nil
	})
}

// runImporter is the form's state.
type runImporter struct {
	Host
	flowCase *casefile.Case
	options  ingest.Snapshots
	input

	asked   string // describes the options of the latest preview
	preview ingest.ImportedRun
	err     error // kit.ErrWaiting until the preview has come
}

func snapshotsForm(h Host, c *workflow.Case, paths []string) kit.Form {
	m := &runImporter{
		Host: h, flowCase: c.Case, input: newInput(paths),
		options: ingest.Snapshots{Replace: true, InForm: true}, // the form announces a replacement
	}
	return kit.Form{
		Title: "Import another solver's run", Verb: "Import",
		About: "Reads a simulation of the same geometry, to train a basis or to serve as truth.",
		Tabs: []kit.Tab{
			{Title: "Run", Fields: m.runFields()},
			{Title: "Fields and units", Fields: m.contentFields()},
			{Title: "Time", Fields: m.timeFields()},
		},
		Changed: m.ask,
		Review:  m.review,
		Confirm: func() {
			pick.Remember(filepath.Dir(m.path))
			h.Start(Task{Title: "Importing the run", Run: m.run})
		},
	}
}

func (m *runImporter) field(key string) *kit.Field { return importField(m.options.Option(key)) }

func (m *runImporter) runFields() []*kit.Field {
	o := &m.options
	browse := func(then func(string)) { pick.FileOrFolder(m.Window, "Choose the run", then) }
	role := o.Option(ingest.KeyRole)
	roles := []kit.Option[string]{{Value: ingest.Training, Title: "Training"}, {Value: ingest.Test, Title: "Test"}}
	fields := []*kit.Field{
		pathField("File or folder", &m.path, browse).Check(func() error { return pick.CheckExists(m.path) }).
			Hint("A case of OpenFOAM's; a PVD, XDMF, VTK or Tecplot file; or a folder of numbered ones."),
		kit.Options(role.Label, &o.Role, roles).Hint(capitalised(role.Help) + "."),
	}
	c := m.flowCase
	if c.Effective() {
		fields = append(fields, m.field(ingest.KeySpeed).Auto())
	} else {
		fields = append(fields, m.field(ingest.KeyReynolds).Auto())
	}
	if c.Fluid.Model == casefile.CarreauYasuda {
		fields = append(fields, m.field(casefile.Index).Optional("from the file"))
	}
	if len(c.Named) > 0 || c.Effective() {
		fields = append(fields, m.field(ingest.KeyNamed).Optional("from the file"))
	}
	return append(fields,
		m.field(ingest.KeyInterval).Optional("from the files"),
		m.nameField(&o.Name, record.Runs, func() string { return nameAfter(m.path, "imported") }))
}

func (m *runImporter) contentFields() []*kit.Field {
	return []*kit.Field{
		m.field(ingest.KeyField).Auto().Hint("A vector's name, or two scalars' with a comma between."),
		m.field(ingest.KeyPressure).Auto().Hint("Its name, or “none”."),
		m.field(ingest.KeyKinematic),
		m.field(ingest.KeyPlane).Hint("That cuts a result with a volume, such as z=0.005, in metres."),
		unitChoice(m.options.Option(ingest.KeyLengthUnit), "The file's, or m", surface.LengthUnits()),
		unitChoice(m.options.Option(ingest.KeyVelocityUnit), "The file's, or m/s", surface.VelocityUnits()),
	}
}

func (m *runImporter) timeFields() []*kit.Field {
	return []*kit.Field{
		m.field(ingest.KeyStart).Optional("first frame").Hint("Earlier frames, such as those of a start-up, " +
			"are left out."),
		m.field(ingest.KeyPeriod).Auto(),
	}
}

// ask has the first frame read in the background, unless nothing that bears on it has changed.
func (m *runImporter) ask(d *kit.Dialog) {
	m.options.Files = m.files()
	o := m.options
	o.Parameters = slices.Clone(o.Parameters) // the fields go on writing to the form's own
	o.Name, o.Role, o.Start, o.Period = "", "", nil, 0
	key := fmt.Sprintf("%#v", o)
	if key == m.asked || m.path == "" {
		return
	}
	m.asked, m.err = key, kit.ErrWaiting
	d.Background(func(ctx context.Context) func() {
		preview, err := m.readFirstFrame(ctx, o)
		return func() { m.preview, m.err = preview, err }
	})
}

func (m *runImporter) readFirstFrame(ctx context.Context, o ingest.Snapshots) (ingest.ImportedRun, error) {
	domain, err := m.Project.Domain()
	if err != nil {
		return ingest.ImportedRun{}, err
	}
	reader, err := ingest.NewRunReader(m.flowCase, domain.Mesh, o)
	if err != nil {
		return ingest.ImportedRun{}, err
	}
	return reader.Preview(ctx)
}

func (m *runImporter) review() ([]kit.Note, error) {
	if m.err != nil {
		return nil, m.err
	}
	facts := m.preview.Facts()
	notes := []kit.Note{kit.Info("%s: %s; %s. %s.", words.Counted(m.preview.Frames, "file"), facts[0][1], facts[1][1],
		facts[2][1])}
	for _, warning := range m.preview.Warnings {
		notes = append(notes, kit.Warning("%s", warning))
	}
	return append(notes, m.cautions(record.Runs, m.options.Name)...), nil
}

func (m *runImporter) run(ctx context.Context, progress workflow.Progress) (Outcome, error) {
	r, err := m.Project.ImportSnapshots(ctx, m.options, progress)
	const text = "Imported the %s run “%s”: %s at Re %.5g, %s."
	summary := fmt.Sprintf(text, r.Role, r.Name, words.Counted(r.Frames, "frame"), r.Reynolds, r.Regime)
	return made(record.Runs, r.Name, r.Warnings, err, summary)
}
