package pick

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"rodas/app/internal/gui/forms/formtest"
	"rodas/app/internal/gui/forms/kit"
)

// setUp returns a window, and the last folder, which holds a.csv, b.txt and sub/c.CSV.
func setUp(t *testing.T) (fyne.Window, string) {
	test.NewTempApp(t)
	w, dir := test.NewTempWindow(t, nil), t.TempDir()
	w.Resize(fyne.NewSize(1280, 660))
	if err := os.Mkdir(filepath.Join(dir, "sub"), 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"a.csv", "b.txt", "sub/c.CSV"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("precious"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	Remember(dir)
	return w, dir
}

func TestSaveAsksAndTouchesNoFile(t *testing.T) {
	w, dir := setUp(t)
	var got []string
	then := func(path string) { got = append(got, path) }
	Save(w, "Save", "new.csv", then)
	formtest.Top(t, w).Set("Name", "a").Confirm()
	formtest.Top(t, w).Cancel()
	if got != nil {
		t.Fatal("overwriting needed no consent")
	}
	formtest.Top(t, w).Confirm()
	formtest.Top(t, w).Confirm()

	Save(w, "Save", filepath.Join(dir, "gone", "new.csv"), then)
	if formtest.Top(t, w).Set("Name", "nowhere/new").Ready() {
		t.Error("a file could be saved in a folder that does not exist")
	}
	formtest.Top(t, w).Set("Name", "re-120.5").Confirm()
	if !slices.Equal(got, []string{filepath.Join(dir, "a.csv"), filepath.Join(dir, "re-120.5.csv")}) ||
		formtest.IsOpen(w) {
		t.Fatalf("got %v", got)
	}
	if content, err := os.ReadFile(got[0]); string(content) != "precious" || exists(got[1]) {
		t.Errorf("a file was changed or made: %q, %v", content, err)
	}

	New(w, "New", got[0], then)
	if formtest.Top(t, w).Ready() {
		t.Error("New took a file that exists")
	}
}

func TestOpenAndFolder(t *testing.T) {
	w, dir := setUp(t)
	var got string
	Open(w, "Open", []string{".csv"}, func(path string) { got = path })
	f := formtest.Top(t, w)
	if f.Ready() || f.Set("File", "missing.csv").Ready() {
		t.Error("no file could be opened")
	}
	f.Set("File", "sub").Press(fyne.KeyReturn)
	f.Set("File", "c.CSV").Press(fyne.KeyReturn)
	if got != filepath.Join(dir, "sub", "c.CSV") {
		t.Errorf("opened %q", got)
	}

	Folder(w, "Folder", func(path string) { got = path })
	f = formtest.Top(t, w)
	if f.Get("Folder") != filepath.Join(dir, "sub") {
		t.Errorf("started in %s, not in the last folder", f.Get("Folder"))
	}
	if f.Set("Folder", got).Ready() {
		t.Error("a file passed for a folder")
	}
	f.Set("Folder", "file://"+dir+"/my%20export").Confirm()
	if got != filepath.Join(dir, "my export") || exists(got) {
		t.Errorf("chose %q, or made it", got)
	}
}

func TestClicking(t *testing.T) {
	w, dir := setUp(t)
	b, got := newBrowser(dir, []string{"csv"}), ""
	b.addName("File", "")
	b.show(w, kit.Form{Verb: "Open", Confirm: func() { got = b.path() }})
	if !slices.Equal(b.entries, []entry{{"sub", true}, {"a.csv", false}}) {
		t.Fatalf("listed %v", b.entries)
	}
	for range 2 { // on the folder, then on its file
		b.clicked = -1
		b.view.Select(0)
		b.clickedAt = b.clickedAt.Add(1000 * doubleClick) // however slow the machine is
		b.view.Select(0)
	}
	if got != filepath.Join(dir, "sub", "c.CSV") {
		t.Errorf("two double clicks opened %q", got)
	}
}
