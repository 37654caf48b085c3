package forms

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"rodas/app/internal/describe"
	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/assets"
	"rodas/io/casefile"
	"rodas/testcases"
)

// The choices of a case or a mesh that is not built in.
const (
	fromFile = "From a file…"
	yourOwn  = "Your own…"
)

var builtInHints = map[string]string{
	"cylinder": "Vortex shedding behind a cylinder in a channel.",
	"carreau":  "The cylinder in shear-thinning, Newtonian and shear-thickening fluids.",
	"demo":     "The cylinder, cut down to a few runs.",
	"rig":      "The cylinder, with an inflow of unknown bluntness and tilt.",
	"pinball":  "Three cylinders, with a chaotic wake.",
	"nozzle":   "The FDA's nozzle: a steady, axisymmetric jet.",
	"stenosis": "Blood pulsing through a narrowed artery.",
	yourOwn:    "Your channel, shapes, fluid and range of speeds, described in the next step.",
	"coarse":   "The quickest, for a first look.",
	"standard": "Right for most work.",
	"fine":     "The most accurate, and much slower.",
}

// source is something built in, or a file.
type source struct{ choice, file string }

func (s *source) isFile() bool { return s.choice == fromFile }

func (s *source) name() string {
	if s.isFile() {
		return s.file
	}
	return s.choice
}

func (s *source) field(label string, builtIn []string) *kit.Field {
	return kit.Choice(label, &s.choice, append(builtIn, fromFile), func(name string) string { return name }).
		HintFrom(func() string { return builtInHints[s.choice] })
}

// NewProject asks for a case, a mesh and a path. Its task creates the project, and does not open it.
func NewProject(h Host) {
	caseSource, meshSource := &source{choice: "cylinder"}, &source{choice: "standard"}
	var typed string
	var c *workflow.Case
	var caseErr error
	var file meshRequest
	next := func() bool {
		return caseSource.choice == yourOwn || meshSource.isFile() || caseErr == nil && c != nil && c.Geometry.Given()
	}
	path := func() string { return pick.WithExtension(typed, ".h5") }
	folder := pick.LastFolder()
	kit.Show(h.Window, kit.Form{
		Title: "New project", Verb: "Create",
		About: "A project is one file that holds a case, a mesh and all that you make from them. " +
			"The case can be changed later.",
		Fields: []*kit.Field{
			caseSource.field("Case", append(testcases.Names(), yourOwn)),
			h.fileField("Case file", &caseSource.file, "Choose a case", ".toml").When(caseSource.isFile).Hint(
				"A TOML file."),
			meshSource.field("Mesh", assets.MeshNames()),
			h.fileField("Mesh file", &meshSource.file, "Choose a mesh", ".msh").When(meshSource.isFile).
				Key("mesh").Hint("A Gmsh file. Its unit and the roles of its boundaries come next."),
			pathField("Project file", &typed, func(then func(string)) {
				pick.New(h.Window, "Name the project", path(), then)
			}).
				Suggest(func() string {
					if caseSource.name() == "" || caseSource.choice == yourOwn {
						return freePath(folder, "project", ".h5")
					}
					return freePath(folder, words.Stem(caseSource.name()), ".h5")
				}).
				Check(func() error {
					if info, err := os.Stat(typed); err == nil && info.IsDir() {
						return errors.New("this is a folder; add a name for the file")
					} else if taken(path()) {
						return errors.New("a file of that name exists; choose another")
					}
					return pick.CheckFolder(filepath.Dir(path()))
				}).Hint("It grows as runs are added, so choose a disk with room."),
		},
		Changed: func(d *kit.Dialog) {
			c, caseErr = nil, nil
			if caseSource.choice != yourOwn {
				c, caseErr = workflow.ReadCase(caseSource.name())
			}
			if meshSource.isFile() && pick.CheckFile(meshSource.file) == nil {
				file.ask(d, casefile.Defaults(), workflow.MeshOptions{Name: meshSource.file})
			}
			confirm, _ := d.Buttons()
			verb := "Create"
			if next() {
				verb = "Next"
			}
			confirm.SetText(verb)
		},
		Review: func() ([]kit.Note, error) {
			switch {
			case caseErr != nil:
				return nil, firstOf(caseErr)
			case meshSource.isFile() && errors.Is(file.err, kit.ErrWaiting):
				return nil, file.err
			case meshSource.isFile() && file.err != nil:
				return nil, &kit.Fault{Key: "mesh", Cause: file.err.Error()}
			case c == nil:
				return nil, nil
			}
			return []kit.Note{planNote(c)}, nil
		},
		Confirm: func() {
			pick.Remember(filepath.Dir(path()))
			if !meshSource.isFile() {
				file = meshRequest{}
			}
			options := workflow.MeshOptions{Name: meshSource.name()}
			if next() {
				newSetup(h, c, options, file, path()).show()
				return
			}
			h.create(path(), c, func(ctx context.Context) (*workflow.Meshed, error) {
				return workflow.MakeMesh(ctx, c.Case, options)
			})
		},
	})
}

func planNote(c *workflow.Case) kit.Note {
	return kit.Info("%s, with %s. Nothing is simulated yet.", describe.Ranges(c.Case, 4), plannedRuns(c))
}

// plannedRuns counts a case's runs, in words.
func plannedRuns(c *workflow.Case) string {
	return words.Counted(len(c.TrainingRuns()), "training run") + " and " + words.Counted(len(c.TestRuns()), "test run")
}

// create starts the task that makes a project.
func (h Host) create(path string, c *workflow.Case, mesh func(context.Context) (*workflow.Meshed, error)) {
	h.Start(Task{Title: "Creating the project", Run: func(ctx context.Context, _ workflow.Progress) (Outcome, error) {
		m, err := mesh(ctx)
		if err == nil {
			err = os.MkdirAll(filepath.Dir(path), 0o777)
		}
		if err != nil {
			return Outcome{}, err
		}
		warnings, err := m.Create(path, c)
		if err != nil {
			return Outcome{}, err
		}
		return Outcome{Message: fmt.Sprintf("Created %s.", path), Warnings: warnings, Open: path}, nil
	}})
}

// firstOf returns the first of joined errors, since a form has room for one.
func firstOf(err error) error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return joined.Unwrap()[0]
	}
	return err
}
