package pick

import (
	"cmp"
	"image/color"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/forms/kit"
)

const doubleClick = 400 * time.Millisecond

// browser is what the dialogs share: a folder, a list of what it holds and, for a file, a name.
type browser struct {
	folder, name string
	extensions   []string
	all          bool // list files of any extension
	mayBeNew     bool // the folder need not exist

	fields    []*kit.Field // the folder's first
	nameField *kit.Field   // nil when choosing a folder
	dialog    *kit.Dialog

	entries []entry
	listed  listing
	view    *fileList
	empty   *widget.Label

	clicked   int // the row, and when
	clickedAt time.Time
}

// listing is what the entries were read for.
type listing struct {
	folder string
	all    bool
}

type entry struct {
	name   string
	folder bool
}

func newBrowser(folder string, extensions []string) *browser {
	b := &browser{folder: folder, empty: widget.NewLabel("")}
	for _, e := range extensions {
		b.extensions = append(b.extensions, "."+strings.ToLower(strings.TrimLeft(e, "*.")))
	}
	b.fields = []*kit.Field{kit.Text("Folder", &b.folder).Wide().Check(b.list).
		Action(theme.MoveUpIcon(), func() { b.goTo(filepath.Dir(b.dir())) }).
		Action(theme.HomeIcon(), func() { b.goTo(home()) })}
	b.view = newFileList(b)
	return b
}

func (b *browser) addName(label, name string) *kit.Field {
	b.name = name
	b.nameField = kit.Text(label, &b.name).Wide()
	b.fields = append(b.fields, b.nameField)
	return b.nameField
}

func (b *browser) show(w fyne.Window, form kit.Form) {
	border := canvas.NewRectangle(color.Transparent)
	border.StrokeColor, border.StrokeWidth = theme.Color(theme.ColorNameInputBorder), 1
	border.CornerRadius = theme.InputRadiusSize()
	border.SetMinSize(fyne.NewSize(0, 280))
	form.Body = container.NewStack(border, container.NewPadded(b.view), container.NewCenter(b.empty))
	form.Fields, form.Focus = b.fields, b.nameField
	b.dialog = kit.Show(w, form)
	b.dialog.SelectText()
}

func (b *browser) dir() string  { return Clean(b.folder) }
func (b *browser) path() string { return resolve(b.dir(), b.name) }

func (b *browser) goTo(folder string) { _ = b.fields[0].Set(folder) } // one text always fits

// enter goes into the folder that the name stands for, if it stands for one.
func (b *browser) enter() bool {
	path := b.path()
	if !isFolder(path) {
		return false
	}
	b.goTo(path)
	b.nameField.Clear()
	return true
}

// list shows what the folder holds, or says why it cannot.
func (b *browser) list() (err error) {
	want := listing{b.dir(), b.all}
	if want == b.listed {
		return nil
	}
	b.entries, err = b.read(want.folder)
	b.listed = want
	if err != nil {
		b.listed = listing{}
	}
	switch {
	case len(b.entries) > 0 || err != nil:
		b.empty.SetText("")
	case b.nameField == nil:
		b.empty.SetText("No folders here")
	case b.all || b.extensions == nil:
		b.empty.SetText("Nothing here")
	default:
		b.empty.SetText("No " + strings.Join(b.extensions, ", ") + " files here")
	}
	b.view.Refresh()
	b.view.ScrollToOffset(0)
	if b.mayBeNew && !isFolder(want.folder) {
		return CheckFolder(want.folder)
	}
	return cause(err)
}

// read returns the folders and then the wanted files, by name. It leaves out hidden ones.
func (b *browser) read(folder string) ([]entry, error) {
	if !isFolder(folder) {
		return nil, cmp.Or(CheckFolder(folder), fs.ErrNotExist)
	}
	found, err := os.ReadDir(folder)
	var folders, files []entry
	for _, e := range found {
		name := e.Name()
		switch {
		case strings.HasPrefix(name, "."):
		case e.IsDir() || e.Type()&fs.ModeSymlink != 0 && isFolder(filepath.Join(folder, name)):
			folders = append(folders, entry{name, true})
		case b.nameField != nil && b.lists(name):
			files = append(files, entry{name, false})
		}
	}
	byName := func(a, b entry) int { return strings.Compare(strings.ToLower(a.name), strings.ToLower(b.name)) }
	slices.SortStableFunc(folders, byName)
	slices.SortStableFunc(files, byName)
	return append(folders, files...), err
}

// click opens a folder or names a file. The second half of a double click confirms the file,
// and must not open whatever has taken a folder's place.
func (b *browser) click(row int) {
	b.view.UnselectAll()
	double := row == b.clicked && time.Since(b.clickedAt) < doubleClick
	b.clicked, b.clickedAt = row, time.Now()
	e := b.entries[row]
	switch {
	case double && !e.folder && e.name == b.name:
		b.dialog.HandleKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	case double:
	case e.folder:
		b.goTo(filepath.Join(b.dir(), e.name))
	default:
		_ = b.nameField.Set(e.name) // one text always fits
		b.view.Refresh()
	}
}

// lists reports whether a file of that name passes the filter of extensions.
func (b *browser) lists(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	return b.all || b.extensions == nil || slices.Contains(b.extensions, extension)
}
