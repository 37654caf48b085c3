package gui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"rodas/app/internal/export"
	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// command is a menu item, and when it is enabled and ticked.
type command struct {
	*fyne.MenuItem
	enabled, checked func() bool
}

func control(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

func controlShift(key fyne.KeyName) fyne.Shortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift}
}

func plain(key fyne.KeyName) fyne.Shortcut { return &desktop.CustomShortcut{KeyName: key} }

// command adds a menu item. Fyne fires shortcuts even for a disabled item or under a dialog, so it checks both.
func (w *Workbench) command(label string, shortcut fyne.Shortcut, enabled func() bool, action func()) *fyne.MenuItem {
	item := &fyne.MenuItem{Label: label, Shortcut: shortcut, Action: func() {
		if enabled() && w.window.Canvas().Overlays().Top() == nil {
			action()
		}
	}}
	w.commands = append(w.commands, command{item, enabled, never})
	return item
}

func (w *Workbench) option(label string, shortcut fyne.Shortcut, checked func() bool, action func()) *fyne.MenuItem {
	item := w.command(label, shortcut, always, action)
	w.commands[len(w.commands)-1].checked = checked
	return item
}

func always() bool { return true }
func never() bool  { return false }

func (w *Workbench) isOpen() bool    { return w.project != nil }
func (w *Workbench) canRename() bool { return w.selected.ID != "" && w.readOnly == "" }
func (w *Workbench) canDelete() bool { return w.canRename() && w.project.CanDelete(w.selected) == nil }

func (w *Workbench) newMenu() *fyne.MainMenu {
	w.commands = nil
	line := fyne.NewMenuItemSeparator
	view := fyne.NewMenu("View",
		w.command("Play or pause", plain(fyne.KeySpace), w.field.Animated, w.field.TogglePlay),
		w.command("Zoom in", control(fyne.KeyEqual), w.field.Loaded, w.field.ZoomIn),
		w.command("Zoom out", control(fyne.KeyMinus), w.field.Loaded, w.field.ZoomOut),
		w.command("Fit", control(fyne.Key0), w.field.Loaded, w.field.Fit), line(),
		w.option("Charts and tables", control(fyne.KeyT), func() bool { return !w.hideSheets }, w.toggleSheets),
		w.option("Side panel", control(fyne.KeyI), w.side.Visible, w.toggleInspector), line())
	themeKeys := []fyne.KeyName{fyne.KeyL, fyne.KeyD, fyne.KeyY}
	for i, mode := range []look.Mode{look.Light, look.Dark, look.System} {
		shortcut := controlShift(themeKeys[i])
		view.Items = append(view.Items, w.option(string(mode)+" theme", shortcut,
			func() bool { return w.mode() == mode }, func() { w.setMode(mode) }))
	}
	hasNext := func() bool { return w.isOpen() && !w.steps.next.Disabled() }
	steps := fyne.NewMenu("Workflow",
		w.command("Next step…", control(fyne.KeyReturn), hasNext, w.steps.takeNext), line())
	for i, action := range []workflow.Action{workflow.EditCase, workflow.Simulate, workflow.BuildBasis, workflow.Import,
		workflow.Measure, workflow.Decompose, workflow.Assimilate, workflow.RunStudy, workflow.PlaceProbes} {
		shortcut := control(fyne.KeyName(fmt.Sprint(i + 1)))
		steps.Items = append(steps.Items, w.command(string(action)+"…", shortcut, w.isOpen, func() { w.act(action) }))
	}
	steps.Items = append(steps.Items, w.command("Live…", control(fyne.KeyL), w.isOpen, func() { w.act(workflow.Live) }))
	steps.Items = append(steps.Items, line(),
		w.command("Cancel the task", control(fyne.KeyPeriod), w.tasks.busy, w.tasks.stop))
	help := fyne.NewMenu(
		"Help",
		w.command("Manual", plain(fyne.KeyF1), always, w.help),
		w.command("About RODAS", nil, always, w.about),
	)
	return fyne.NewMainMenu(w.fileMenu(),
		fyne.NewMenu("Edit",
			w.undoItem(), line(),
			w.command("Edit the measurement…", controlShift(fyne.KeyE), w.canCorrect, w.correct),
			w.command("Align the sensors", controlShift(fyne.KeyA), w.canCorrect, w.align), line(),
			w.command("Rename…", plain(fyne.KeyF2), w.canRename, w.rename),
			w.command("Delete…", plain(fyne.KeyDelete), w.canDelete, w.delete), line(),
			w.command("Copy the table", controlShift(fyne.KeyC), w.sheets.HasTable, w.sheets.Copy)),
		view, w.analyseMenu(), steps, help)
}

// undoItem leaves its key to a field of text that has the keyboard.
func (w *Workbench) undoItem() *fyne.MenuItem {
	canUndo := func() bool { return w.undoable != "" && w.readOnly == "" }
	item := w.command("Undo", &fyne.ShortcutUndo{}, canUndo, func() { w.change(forms.Undo) })
	undo := item.Action
	item.Action = func() {
		if text, typing := w.window.Canvas().Focused().(interface{ Undo() }); typing {
			text.Undo()
		} else {
			undo()
		}
	}
	w.undo = item
	return item
}

func (w *Workbench) analyseMenu() *fyne.Menu {
	cycle := w.option("Phase-averaged cycle", nil, func() bool { return w.showsCycle }, func() {
		if w.selectedFlow() {
			w.toggleCycle()
		}
	})
	w.commands[len(w.commands)-1].enabled = w.selectedFlow
	return fyne.NewMenu("Analyse",
		w.command("History at a point…", control(fyne.KeyH), w.hasHistory, w.choosePoint),
		w.command("Profile along a line…", controlShift(fyne.KeyP), w.hasField, w.chooseLine),
		w.command("Colours…", control(fyne.KeyK), w.hasField, w.chooseColours), cycle, fyne.NewMenuItemSeparator(),
		w.command("Compare two flows…", control(fyne.KeyM), w.holds(2, workflow.FlowKinds...), w.chooseComparison),
		w.command("Table of all results", controlShift(fyne.KeyM), w.holds(1, record.Reconstructions), w.showResults))
}

func (w *Workbench) fileMenu() *fyne.Menu {
	line, paths := fyne.NewMenuItemSeparator, w.recent()
	recent := w.command("Open recent", nil, func() bool { return len(paths) > 0 }, nil)
	recent.Action = nil
	if len(paths) > 0 {
		recent.ChildMenu = fyne.NewMenu("")
	}
	for _, path := range paths {
		recent.ChildMenu.Items = append(recent.ChildMenu.Items,
			w.command(abbreviateHome(path), nil, always, func() { w.switchTo(path) }))
	}
	quit := &fyne.MenuItem{Label: "Quit", Shortcut: control(fyne.KeyQ), IsQuit: true, Action: w.quit}
	saveValues := func() { w.saveAs("field.csv", w.field.SaveCSV) }
	showsSheet := func() bool { return !w.sheets.Empty() && !w.hideSheets }
	return fyne.NewMenu("File",
		w.command("New project…", control(fyne.KeyN), always, w.newProject),
		w.command("Open…", control(fyne.KeyO), always, w.chooseProject), recent,
		w.command("Open the demo", nil, always, w.openDemo), line(),
		w.command("Save", control(fyne.KeyS), func() bool { return w.isOpen() && w.readOnly == "" }, func() {
			w.banner.hide()
			w.saver.request()
		}),
		w.command("Save a copy…", nil, w.isOpen, func() { w.saveCopy(false) }),
		w.command("Save a light copy…", nil, w.isOpen, func() { w.saveCopy(true) }), line(),
		w.command("Check the project", nil, w.isOpen, w.check), line(),
		w.command("Import another solver's run…", nil, w.isOpen, func() { w.change(forms.ImportRun) }), line(),
		w.command("Export for ParaView (VTK)…", control(fyne.KeyE), w.isOpen, func() { w.act(workflow.Export) }),
		w.command("Export on a grid (HDF5, CSV)…", control(fyne.KeyG), w.holds(1, workflow.FlowKinds...), w.exportGrid),
		w.command("Write a report (HTML)…", control(fyne.KeyR), w.holds(1, record.Reconstructions), w.writeReport),
		w.command("Export a figure (PNG, SVG, PDF)…", control(fyne.KeyP), w.field.Loaded, w.exportFigure),
		w.command("Export an animation (GIF)…", nil, w.field.Animated, w.exportAnimation),
		w.command("Export the field's values (CSV)…", nil, w.field.Loaded, saveValues),
		w.command("Export the chart or table…", nil, showsSheet, w.sheets.Export), line(),
		w.command("Close the project", control(fyne.KeyW), w.isOpen, w.closeProject), quit)
}

// updateMenu enables what can be done now. It leaves the menu alone, which may be open, if nothing has changed.
func (w *Workbench) updateMenu() {
	label := strings.TrimSpace("Undo " + w.undoable)
	changed := label != w.undo.Label
	w.undo.Label = label
	for _, c := range w.commands {
		disabled, checked := !c.enabled(), c.checked()
		changed = changed || disabled != c.Disabled || checked != c.Checked
		c.Disabled, c.Checked = disabled, checked
	}
	if changed {
		w.window.MainMenu().Refresh()
	}
	look.Enabled(w.inspector.rename, w.canRename())
	look.Enabled(w.inspector.delete, w.canDelete())
}

// contextMenu offers what can be done with an item of the tree, which is then the selected one, or with a group.
func (w *Workbench) contextMenu(items []workflow.Item, group bool) *fyne.Menu {
	offer := func(label string, enabled bool, action func()) *fyne.MenuItem {
		return &fyne.MenuItem{Label: label, Disabled: !enabled, Action: action}
	}
	remove := func(label string, items []workflow.Item) *fyne.MenuItem {
		return offer(label, len(items) > 0 && w.project.CanDelete(items[0]) == nil, func() {
			if w.mayChange() {
				forms.Delete(w.host(), items...)
			}
		})
	}
	if group {
		return fyne.NewMenu("", remove("Delete the stale ones…", stale(items)), remove("Delete all…", items))
	}
	menu := fyne.NewMenu("", offer("Export…", slices.Contains(export.Kinds, items[0].Kind), w.exportSelected),
		offer("Rename…", w.canRename(), w.rename), remove("Delete…", items))
	if label, do := w.mainAction(); do != nil {
		menu.Items = slices.Insert(menu.Items, 0, offer(label, true, do))
	}
	return menu
}
