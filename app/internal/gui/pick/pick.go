// Package pick asks the user for files and folders. It never creates, opens or changes one:
// Fyne's own save dialog empties an existing file before its caller hears of it.
package pick

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"

	"rodas/app/internal/gui/forms/kit"
)

// Open asks for a file that exists. It lists those with one of the extensions, such as ".csv",
// or all if there are none. A path that is typed may have any.
func Open(w fyne.Window, title string, extensions []string, then func(path string)) {
	b := newBrowser(LastFolder(), extensions)
	b.addName("File", "").Hint("Choose one above, or type or paste a path.").Check(func() error {
		return CheckExists(b.path())
	})
	if len(extensions) > 0 {
		label := "All files, not only " + strings.Join(b.extensions, ", ")
		b.fields = append(b.fields, kit.Flag("Show", label, &b.all).Check(b.list))
	}
	b.show(w, kit.Form{Title: title, Verb: "Open", Hold: b.enter, Confirm: func() { done(b.path(), then) }})
}

// FileOrFolder asks for a file or a folder that exists. With no file named, it gives the folder in view.
func FileOrFolder(w fyne.Window, title string, then func(path string)) {
	b := newBrowser(LastFolder(), nil)
	chosen := func() string { return cmp.Or(b.path(), b.dir()) }
	b.addName("File", "").Optional("the whole folder").Hint(
		"Choose one above, or leave this empty for the whole folder.").
		Check(func() error { return CheckExists(chosen()) })
	b.show(w, kit.Form{Title: title, Verb: "Choose", Hold: b.enter, Confirm: func() { done(chosen(), then) }})
}

// Folder asks for a folder. It may be a new one, which the caller then has to make.
func Folder(w fyne.Window, title string, then func(path string)) {
	b := newBrowser(LastFolder(), nil)
	b.mayBeNew = true
	b.fields[0].Hint("For a new folder, add its name to the path.")
	b.show(w, kit.Form{Title: title, Verb: "Choose",
		Review: func() ([]kit.Note, error) {
			if !isFolder(b.dir()) {
				return []kit.Note{kit.Info("The folder “%s” is new.", filepath.Base(b.dir()))}, nil
			}
			return nil, nil
		},
		Confirm: func() {
			Remember(b.dir())
			then(b.dir())
		}})
}

// Save asks where to write a file, and asks again if that would overwrite one. The suggestion is a
// path, or a name in the last folder. A name without an extension gets that of the suggestion.
func Save(w fyne.Window, title, suggestedPath string, then func(path string)) {
	b, path := newSaver(suggestedPath)
	b.show(w, kit.Form{Title: title, Verb: "Save",
		Review: func() ([]kit.Note, error) {
			if !isFolder(b.path()) && exists(path()) {
				name := filepath.Base(path())
				return []kit.Note{kit.Warning("“%s” exists. You will be asked before it is replaced.", name)}, nil
			}
			return nil, nil
		},
		Hold: func() bool {
			if b.enter() {
				return true
			} else if !exists(path()) {
				return false
			}
			name := filepath.Base(path())
			folder := filepath.Dir(path())
			kit.Show(w, kit.Form{
				Title: "Replace the file?", Verb: "Replace", Danger: true,
				About:   fmt.Sprintf("“%s” already exists in %s. What it holds now will be lost.", name, folder),
				Confirm: func() { b.dialog.Close(); done(path(), then) },
			})
			return true
		},
		Confirm: func() { done(path(), then) }})
}

// New is Save for a file that must not exist yet.
func New(w fyne.Window, title, suggestedPath string, then func(path string)) {
	b, path := newSaver(suggestedPath)
	b.nameField.Check(func() error {
		if !isFolder(b.path()) && exists(path()) {
			return errors.New("a file of that name exists; choose another")
		}
		return nil
	})
	b.show(w, kit.Form{Title: title, Verb: "Choose", Hold: b.enter, Confirm: func() { done(path(), then) }})
}

// newSaver returns a browser for a file to be written, and the path that it stands at.
func newSaver(suggested string) (*browser, func() string) {
	folder, name := filepath.Split(suggested)
	if folder == "" {
		folder = LastFolder()
	}
	extension := filepath.Ext(name)
	b := newBrowser(nearestFolder(Clean(folder)), strings.Fields(extension))
	path := func() string { return WithExtension(b.path(), extension) }
	b.addName("Name", name).Hint("A name in this folder, or a whole path.").Check(func() error {
		switch {
		case isFolder(b.path()):
		case isFolder(path()):
			return errors.New("a folder has that name")
		case !isFolder(filepath.Dir(path())):
			return fmt.Errorf("there is no folder %s", filepath.Dir(path()))
		}
		return nil
	})
	return b, path
}

func done(path string, then func(string)) {
	Remember(filepath.Dir(path))
	then(path)
}
