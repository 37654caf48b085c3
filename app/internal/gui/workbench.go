// Package gui is the workbench's window: a thin face over package workflow.
//
// Everything here runs on the UI goroutine. Work goes to other goroutines through
// a task, the saver or a selection's loader, and comes back through fyne.Do.
//
// The panels have a file each: start, steps, tree, inspector and status. The field is package
// fieldview, the charts and tables are sheets, and the dialogs are forms. project.go opens and
// leaves a project, selection.go shows an item, analyse.go what is derived from it, arrange.go shares
// out the window, and watch.go notices other programs' changes.
package gui

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/gui/fieldview"
	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/gui/sheets"
	"rodas/app/internal/live"
	"rodas/app/internal/scene"
	"rodas/app/internal/version"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/assets"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Metadata returns what FyneApp.toml says, for a program built without Fyne's packager.
func Metadata() fyne.AppMetadata {
	return fyne.AppMetadata{
		ID:         "org.rodas.workbench",
		Name:       "RODAS",
		Version:    version.Number(),
		Build:      1,
		Icon:       icon,
		Migrations: map[string]bool{"fyneDo": true},
	}
}

var icon = fyne.NewStaticResource("rodas.png", assets.Icon())

// The keys of the preferences.
const (
	themeKey  = "theme"
	recentKey = "recent"
)

// Workbench is the window, and the project that is open in it.
type Workbench struct {
	app    fyne.App
	window fyne.Window

	project  *workflow.Project // nil on the start page
	readOnly string            // why, if it is
	saver    *saver
	tasks    runner
	quitting bool
	selection
	departures
	watching
	arrangement
	analysis
	undoable  string       // the change that Undo would take back
	liveScene *scene.Scene // nil unless frames are arriving

	page, workspace *fyne.Container
	centre          *container.Split
	steps           *stepBar
	tree            *projectTree
	inspector       *inspector
	field           *fieldview.Panel
	sheets          *sheets.Panel
	status          *statusBar
	banner          *banner
	commands        []command
	undo            *fyne.MenuItem
}

// New makes the window, on its start page.
func New(app fyne.App) *Workbench {
	w := &Workbench{app: app}
	app.Settings().SetTheme(look.Theme(w.mode()))
	w.window = app.NewWindow("RODAS")
	w.status, w.banner = newStatusBar(w.tasks.stop, w.toggleInspector), newBanner(w.explain)
	w.tasks.onStatus, w.tasks.onChange = w.showProgress, w.taskChanged
	w.workspace = w.newWorkspace()
	w.page = container.NewStack(w.newStartPage(), w.workspace)
	w.workspace.Hide()

	w.window.SetPadded(false)
	content := container.NewBorder(nil, look.Column(0, w.banner.content, w.status.content), nil, nil, w.page)
	w.window.SetContent(look.WithTips(container.New(resizeLayout(w.resized), content)))
	w.window.SetMainMenu(w.newMenu())
	w.window.SetIcon(icon)
	w.window.SetCloseIntercept(w.quit)
	w.window.SetOnDropped(w.dropped)
	w.window.Canvas().SetOnTypedKey(func(e *fyne.KeyEvent) { w.typedKey(e.Name) })
	w.window.Resize(usualSize)
	w.refresh()
	return w
}

// Run shows the window until it is closed, on a screen of so many pixels.
func (w *Workbench) Run(screen image.Point) {
	w.window.SetMaster()
	w.fitScreen(screen)
	w.app.Lifecycle().SetOnStarted(func() { // only then is the screen's own scale known
		if w.fitScreen(screen) {
			w.window.CenterOnScreen()
		}
	})
	w.window.CenterOnScreen()
	w.window.ShowAndRun()
	w.release()
}

func (w *Workbench) newWorkspace() *fyne.Container {
	w.steps = newStepBar(w.act)
	w.tree = newProjectTree(treeHost{selected: w.show, key: w.typedKey, menu: w.contextMenu})
	w.inspector = newInspector(w.rename, w.delete, w.mainAction)
	w.sheets = sheets.New(sheets.Host{
		Save: w.saveFile, Explain: w.explain, OnTab: w.updateMenu, OnRow: w.showRow, OnFold: w.fold,
		OnTime: func(t float64) { w.field.SetTime(t) },
	})
	w.field = fieldview.New(fieldview.Host{
		OnSensorWindow: func(box mesh.Box) { w.change(func(h forms.Host) { forms.SensorWindow(h, box) }) },
		OnMoved: func(by observe.Placement) {
			w.change(func(h forms.Host) { forms.MoveMeasurement(h, w.selected, by) })
		},
		OnAlign:   w.align,
		OnProfile: func(c figure.Chart) { w.pin(profileTab, c) },
		OnScene:   w.sceneChanged,
		OnPoint:   w.showHistory,
		OnTime:    w.sheets.SetTime,
		OnColours: w.chooseColours,
	})
	w.centre, w.side = container.NewVSplit(w.field, w.sheets), look.Surface(w.inspector.content)
	right := container.NewHSplit(w.centre, w.side)
	heading := look.Inset(2, 4, look.Caption("PROJECT"))
	left := look.Surface(look.AtLeast(170, 0, container.NewBorder(heading, nil, nil, nil, w.tree)))
	all := container.NewHSplit(left, right)
	right.Offset, all.Offset = 0.85, 0.145
	top := look.Column(0, w.steps.content, widget.NewSeparator())
	return container.NewBorder(top, nil, nil, nil, look.Inset(-theme.Padding(), 0, all))
}

// refresh brings the tree, the steps and the menus into line with the project.
func (w *Workbench) refresh() {
	if w.project != nil {
		steps, err := workflow.Steps(w.project)
		if err != nil {
			w.banner.show(widget.DangerImportance, []string{words.Sentence(err)}, "", nil)
		}
		w.steps.set(steps, w.tasks.title())
		w.tree.set(w.project.Items())
		w.markTree()
		w.follow()
		w.undoable = workflow.Undoable(w.project)
	}
	w.updateMenu()
}

func (w *Workbench) host() forms.Host {
	p, view := w.project, &liveView{}
	return forms.Host{
		Window: w.window, Project: p, Selected: w.selected, Start: w.start, ShowTable: w.sheets.PinTable,
		ShowFrame: func(f live.Frame) { w.showFrame(p, view, f) }, Warn: w.warn,
	}
}

// act opens the form of a step, or says why the step cannot run.
func (w *Workbench) act(action workflow.Action) {
	if action == workflow.Live && w.liveScene != nil {
		w.showLive()
		return
	}
	if w.project == nil || !w.idle() {
		return
	}
	if reason := w.steps.find(action).Blocked; reason != "" {
		w.explain(string(action)+" cannot run yet", reason)
		return
	}
	forms.Show(w.host(), action)
}

// idle reports whether a task may start, and tells the user if not.
func (w *Workbench) idle() bool {
	if w.tasks.busy() {
		text := "“" + w.tasks.title() + "” is still running. Wait for it, or cancel it at the foot of the window."
		w.explain("One task at a time", text)
	}
	return !w.tasks.busy()
}

// mayChange reports whether the project may be changed now, and tells the user if not.
func (w *Workbench) mayChange() bool {
	if w.readOnly != "" {
		w.explain("Read-only", w.readOnly)
		return false
	}
	return w.project != nil && w.idle()
}

// change opens a form, or starts a task, that changes the project, if that may be done now.
func (w *Workbench) change(begin func(forms.Host)) {
	if w.mayChange() {
		begin(w.host())
	}
}

func (w *Workbench) rename() {
	if w.selected.ID != "" {
		w.change(func(h forms.Host) { forms.Rename(h, w.selected) })
	}
}

func (w *Workbench) delete() {
	if w.selected.ID != "" {
		w.change(func(h forms.Host) { forms.Delete(h, w.selected) })
	}
}

// typedKey handles the keys that need no modifier. Under a dialog only F1 works.
func (w *Workbench) typedKey(key fyne.KeyName) (handled bool) {
	actions := map[fyne.KeyName]func(){
		fyne.KeyF1:     w.help,
		fyne.KeyF2:     w.rename,
		fyne.KeyDelete: w.delete,
		fyne.KeySpace:  w.field.TogglePlay,
	}
	action := actions[key]
	if action == nil || key != fyne.KeyF1 && w.window.Canvas().Overlays().Top() != nil {
		return false
	}
	action()
	return true
}

func (w *Workbench) mode() look.Mode {
	return look.Mode(w.app.Preferences().StringWithFallback(themeKey, string(look.System)))
}

func (w *Workbench) setMode(mode look.Mode) {
	w.app.Preferences().SetString(themeKey, string(mode))
	w.app.Settings().SetTheme(look.Theme(mode))
	w.updateMenu()
}
