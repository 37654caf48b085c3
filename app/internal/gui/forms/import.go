package forms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/ingest"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/io/series"
)

// importer is the state of the import dialog.
type importer struct {
	host    Host
	domain  *workflow.Domain
	options ingest.Measurements
	input
	view   *importView
	dialog *kit.Dialog

	asked   importRequest // the latest
	read    importSource  // what the excerpt was read from
	excerpt *ingest.Excerpt
	wanted  map[string]bool // the keys of the options that this file has asked for
	preview ingest.Preview
	err     error
}

// importSource is what reading depends on, and importRequest what the preview does.
type (
	importSource struct {
		path string
		ingest.Reading
	}
	importRequest struct {
		importSource
		placement ingest.Placement
		selection ingest.Selection
		sensors   string
	}
)

// ImportFiles opens the import dialog on some files, or on a folder. Results on a mesh are another solver's run.
func ImportFiles(h Host, paths []string) {
	if len(paths) > 0 && series.ContentOf(paths[0]) == series.Results {
		importRun(h, paths)
		return
	}
	open(h, workflow.Import, func(h Host, _ *workflow.Case) (kit.Form, error) { return importFormOf(h, paths) })
}

func importForm(h Host, _ *workflow.Case) (kit.Form, error) { return importFormOf(h, nil) }

func importFormOf(h Host, paths []string) (kit.Form, error) {
	domain, err := h.Project.Domain()
	if err != nil {
		return kit.Form{}, err
	}
	c, err := h.Project.Case()
	if err != nil {
		return kit.Form{}, err
	}
	m := &importer{
		host: h, domain: domain, input: newInput(paths), view: newImportView(domain), excerpt: &ingest.Excerpt{},
		// The form announces a replacement.
		options: ingest.Measurements{Replace: true, InForm: true, Speeds: ingest.SpeedsOf(c.Case)},
	}
	return kit.Form{
		Title: "Import measurements", Verb: "Import",
		About: "Reads your PIV or probe data into the project. " +
			"Nothing is stored until you confirm, and your files stay as they are.",
		Tabs: []kit.Tab{
			{Title: "Data", Fields: m.dataFields()},
			{Title: "Columns", Fields: m.columnFields()},
			{Title: "Placement", Fields: placementFields(&m.options)},
			{Title: "Part", Fields: h.selectionFields(&m.options)},
			{Title: "More", Fields: m.moreFields()},
		},
		Side:    m.view.box,
		Changed: m.changed, Remarks: m.warnings, Review: m.review, Confirm: m.confirm,
	}, nil
}

// current returns the options, less what hidden fields still hold from another file.
func (m *importer) current() ingest.Measurements {
	o := m.options
	o.Files = m.files()
	if !m.known() {
		o.LengthUnit, o.VelocityUnit = "", ""
	}
	if !m.untimed() {
		o.Interval = 0
	}
	if !m.timed() {
		o.TimeUnit = ""
	}
	if !m.shows(ingest.KeyScale) {
		o.Scale = 0
	}
	if !m.shows(ingest.KeyPulseGap) && !m.ownPulseGap() {
		o.PulseGap = 0
	}
	if !m.shows(ingest.KeyPositions) {
		o.Positions = ""
	}
	if !m.shows(ingest.KeyPlane) {
		o.Plane = ""
	}
	if m.read.path != m.path {
		o.Columns = ""
	}
	return o
}

// changed asks for a new preview, if what it depends on has changed.
func (m *importer) changed(d *kit.Dialog) {
	m.dialog = d
	o := m.current()
	request := importRequest{importSource{m.path, o.Reading}, o.Placement, o.Selection, o.Sensors}
	if request == m.asked {
		return
	}
	if m.path != m.asked.path {
		m.view.show(ingest.Preview{}, "Reading…")
	}
	m.asked = request
	excerpt, domain := m.excerpt, m.domain.Locator
	fresh := request.importSource == m.read
	d.Background(func(ctx context.Context) func() {
		if pick.CheckExists(o.Files[0]) != nil {
			excerpt = &ingest.Excerpt{Err: errors.New("there is no such file or folder")}
		} else if !fresh {
			excerpt = ingest.ReadExcerpt(ctx, o)
		}
		preview, err := excerpt.Preview(domain, o)
		return func() { m.arrived(request.importSource, excerpt, preview, err) }
	})
}

func (m *importer) arrived(source importSource, excerpt *ingest.Excerpt, preview ingest.Preview, err error) {
	if source.path != m.read.path {
		m.wanted = map[string]bool{}
	} else if source.LengthUnit != m.read.LengthUnit || source.VelocityUnit != m.read.VelocityUnit {
		delete(m.wanted, ingest.KeyScale) // the new units may need neither
		delete(m.wanted, ingest.KeyPulseGap)
	}
	if source.Columns != m.read.Columns {
		delete(m.wanted, ingest.KeyPositions) // a column may now give them
	}
	m.read, m.excerpt, m.preview, m.err = source, excerpt, preview, err
	reason := noPreview
	for _, key := range ingest.Settling(err) {
		m.wanted[key] = true
		reason = "The vectors appear here once the file's settings are complete."
	}
	m.view.show(preview, reason)
}

// known reports whether the file has been recognised.
func (m *importer) known() bool { return m.read.path == m.path && m.excerpt.Found.Format != "" }
func (m *importer) timed() bool { return m.known() && m.excerpt.Found.Timed }
func (m *importer) untimed() bool {
	return m.known() && !m.excerpt.Found.Timed && m.excerpt.Found.Frames > 1
}

// ownPulseGap reports whether the file's displacements come with their pulse gap, which may be overridden.
func (m *importer) ownPulseGap() bool {
	f := m.excerpt.Found
	return m.known() && f.Format == "tsi" && !strings.Contains(f.VelocityUnit, "/") && !m.shows(ingest.KeyPulseGap)
}

// shows reports whether the file has asked for an option.
func (m *importer) shows(key string) bool { return m.read.path == m.path && m.wanted[key] }

var formatTitles = map[string]string{
	"table": "a table", "probes": "a table of probes",
	"hdf5": "gridded HDF5", "openpiv": "OpenPIV", "tsi": "TSI Insight",
	"davis": "LaVision DaVis", "pivlab": "PIVlab", "dantec": "Dantec DynamicStudio",
	"pivview": "PIVview", "tecplot": "Tecplot",
	"netcdf": "netCDF", "matlab": "MATLAB arrays", "numpy": "NumPy arrays", "openfoam": "a sample of OpenFOAM's",
	"comsol": "COMSOL",
	"vtk":    "VTK",
}

// recognised says what the file was taken for.
func (m *importer) recognised() string {
	if !m.known() {
		return "A file of PIV software, a folder of numbered frames, a table, or arrays as .mat, .npz, netCDF or HDF5."
	}
	f := m.excerpt.Found
	points := words.Counted(f.Points, "point")
	if f.NX > 0 {
		points = fmt.Sprintf("%d × %d vectors", f.NX, f.NY)
	}
	source := ""
	if n := len(m.files()); n > 1 {
		source = fmt.Sprintf(" in %d files", n)
	}
	times := "without times"
	if f.Timed {
		times = "with times"
	}
	format := cmp.Or(formatTitles[f.Format], f.Format)
	return fmt.Sprintf("Recognised as %s: %s of %s%s, %s.",
		format, words.Counted(f.Frames, "frame"), points, source, times)
}

func (m *importer) review() ([]kit.Note, error) {
	switch {
	case m.dialog.Busy() && (m.err != nil || m.asked.importSource != m.read):
		return nil, kit.ErrWaiting
	case errors.Is(m.err, ingest.ErrMeshFile):
		return nil, errors.New("this is a mesh, not a measurement; " +
			"for results on one, choose “Import another solver's run…” in the File menu")
	case m.err != nil:
		folder := filepath.Dir(m.path) + string(filepath.Separator) // which is in view
		return nil, errors.New(strings.ReplaceAll(m.err.Error(), folder, ""))
	case !m.preview.Usable && m.dialog.Busy():
		return nil, kit.ErrWaiting
	case !m.preview.Usable:
		return nil, errors.New("no valid vector lies in the fluid; " +
			"check the units, the placement and what marks a bad vector")
	}
	return m.host.cautions(record.Measurements, m.options.Name), nil
}

// warnings are those of the preview, which count even while a field is awaited.
func (m *importer) warnings() []kit.Note {
	if !m.known() {
		return nil
	}
	return previewNotes(m.preview)
}

func previewNotes(p ingest.Preview) (notes []kit.Note) {
	warnings := p.Counts.Warnings
	if len(warnings) > 2 { // the dialog has room for few notes
		warnings = []string{warnings[0], strings.Join(warnings[1:], " ")}
	}
	for _, w := range warnings {
		notes = append(notes, kit.Warning("%s", w))
	}
	return notes
}

func (m *importer) suggestedName() string {
	if m.path == "" {
		return "measured"
	}
	return nameAfter(m.path, "measured")
}

func (m *importer) confirm() {
	pick.Remember(filepath.Dir(m.path))
	o := m.current()
	m.host.Start(Task{Title: "Importing", Run: func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
		r, err := m.host.Project.Import(ctx, o, progress)
		return measured("Imported", r, err)
	}})
}
