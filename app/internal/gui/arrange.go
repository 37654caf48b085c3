package gui

import (
	"image"
	"os"
	"strconv"

	"fyne.io/fyne/v2"

	"rodas/app/internal/gui/look"
	"rodas/io/project/record"
)

// usualSize leaves room for a title bar and a task bar on 1366 × 768.
var usualSize = fyne.NewSize(1300, 690)

const widthKey, heightKey = "width", "height"

// arrangement is how the window is shared out.
type arrangement struct {
	side       *fyne.Container // holds the inspector
	sideChosen bool            // the user has shown or hidden it, so the window's width no longer does
	hideSheets bool            // by the user's choice
	sharedFor  sharing         // what the centre was last divided for
	fitted     fyne.Size
}

// sharing is all that the division of the centre depends on.
type sharing struct {
	kind   string
	layers int
	size   fyne.Size
}

// fitScreen gives the window its last size, or at first most of the screen, and no more than fits.
// It reports whether that was a change.
func (w *Workbench) fitScreen(screen image.Point) bool {
	const sides, bars = 20, 78 // pixels, for the frame, the title bar and a task bar
	scale := w.window.Canvas().Scale()
	chosen, err := strconv.ParseFloat(os.Getenv("FYNE_SCALE"), 32)
	if err == nil && w.fitted.IsZero() && chosen > 0 {
		scale = float32(chosen)
	}
	room := fyne.NewSize(float32(screen.X-sides)/scale, float32(screen.Y-bars)/scale)
	size := usualSize.Max(fyne.NewSize(0.88*room.Width, 0.9*room.Height))
	if p := w.app.Preferences(); p.Float(widthKey) > 0 && p.Float(heightKey) > 0 {
		size = fyne.NewSize(float32(p.Float(widthKey)), float32(p.Float(heightKey)))
	}
	if screen != (image.Point{}) {
		size = size.Min(room)
	}
	changed := size != w.fitted
	w.fitted = size
	if changed {
		w.window.Resize(size)
	}
	return changed
}

func (w *Workbench) rememberSize() {
	size := w.window.Canvas().Size()
	w.app.Preferences().SetFloat(widthKey, float64(size.Width))
	w.app.Preferences().SetFloat(heightKey, float64(size.Height))
}

// resizeLayout fills its container with one object, and is told the size before and after that.
type resizeLayout func(size fyne.Size, laidOut bool)

func (resizeLayout) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[0].MinSize() }

func (tell resizeLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	tell(size, false)
	objects[0].Resize(size)
	tell(size, true)
}

// resized makes room in a narrow window.
func (w *Workbench) resized(size fyne.Size, laidOut bool) {
	const narrow = 1180
	if laidOut {
		w.tree.keepSelectionInView()
		w.shareCentre()
		return
	}
	w.steps.setCompact(size.Width < narrow)
	if !w.sideChosen {
		look.Visible(w.side, size.Width >= narrow)
	}
}

func (w *Workbench) toggleInspector() {
	w.sideChosen = true
	look.Visible(w.side, !w.side.Visible())
	w.workspace.Refresh()
	w.shareCentre()
	w.updateMenu()
}

func (w *Workbench) toggleSheets() {
	w.hideSheets = !w.hideSheets
	look.Visible(w.sheets, !w.hideSheets)
	w.centre.Refresh()
	w.updateMenu()
}

// sheetsHeight is enough for a chart to be read, under its tabs.
const sheetsHeight = 240

// shareCentre divides the height between the fields and the charts, when another sort of scene is shown or the
// window's width changes. If several fields would be small beside the charts, those are folded.
func (w *Workbench) shareCentre() {
	s, size := w.field.Scene(), w.centre.Size()
	if s == nil || size.IsZero() {
		return
	}
	const heightStep = 100 // more than a banner's
	rounded := fyne.NewSize(size.Width, float32(int(w.window.Canvas().Size().Height)/heightStep))
	now := sharing{w.selected.Kind, len(s.Shown(w.field.View())), rounded}
	if now == w.sharedFor {
		return
	}
	w.sharedFor = now
	const worthwhile, smallWidth = 1.25, 420
	_, beside := w.field.Use(size.Height - sheetsHeight)
	_, alone := w.field.Use(size.Height - w.sheets.MinSize().Height)
	width, _ := s.Bounds().Size()
	w.fold(now.layers > 2 && now.kind == record.Reconstructions &&
		alone > worthwhile*beside && beside*width < smallWidth)
}

// fold leaves the charts only their titles, or gives them the height that they need and that the fields do not.
func (w *Workbench) fold(folded bool) {
	offset, height := 1.0, w.centre.Size().Height
	if !folded && height > 0 {
		used, _ := w.field.Use(max(height-sheetsHeight, 0.45*height))
		offset = float64(min(max(used/height, 0.45), max(1-sheetsHeight/height, 0.45)))
	}
	w.centre.SetOffset(offset)
}
