package gui

import (
	"cmp"
	"net/url"
	"strings"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/handbook"
	"rodas/app/internal/words"
	"rodas/io/project/record"
	"rodas/solver/assim"
)

// formPages give the manual's page for a form, by how its title begins. The first that fits counts.
var formPages = [][2]string{
	{"New project", "geometry"}, {"Case", "cases"}, {"Sensor window", "cases"}, {"Simulate", "solver"},
	{"Build a basis", "method"}, {"Place probes", "estimators"}, {"Import measurements", "import"},
	{"Import", "snapshots"}, {"Edit the measurement", "import"}, {"Measure", "commands"}, {"Dynamic mode", "dmd"},
	{"Assimilate", "estimators"}, {"Live", "live"}, {"Study", "workbench"},
	{"Delete", "workbench"}, {"Rename", "workbench"},
	{"", "analysis"},
}

var kindPages = map[string]string{
	record.Cases: "cases", record.Meshes: "geometry", record.Runs: "solver",
	record.Bases: "method", record.Layouts: "estimators",
	record.Measurements: "import", record.DMDs: "dmd", record.Reconstructions: "analysis", record.Studies: "workbench",
}

// helpPage returns the manual's page on the open form, or else on the selected item.
func (w *Workbench) helpPage() string {
	if form := kit.Top(w.window); form != nil {
		for _, entry := range formPages {
			if strings.HasPrefix(form.Title(), entry[0]) {
				return entry[1]
			}
		}
	}
	if verdict := w.tree.marks[w.selected.ID].Verdict; verdict != "" && verdict != assim.Good {
		return "remedies"
	}
	return cmp.Or(kindPages[w.selected.Kind], handbook.FirstPage)
}

// help opens the manual in the desktop's browser.
func (w *Workbench) help() {
	page, err := handbook.Write(w.helpPage())
	if err == nil {
		w.status.say("The manual is at "+page+".", func() { w.browse(page) })
		err = w.app.OpenURL(&url.URL{Scheme: "file", Path: page})
	}
	if err != nil {
		w.explain("The manual could not be opened", words.Sentence(err))
	}
}
