package pick

import (
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
)

const lastFolderKey = "pick.folder"

// LastFolder returns the folder in which the user last chose something, or else their home.
func LastFolder() string {
	folder := fyne.CurrentApp().Preferences().String(lastFolderKey)
	if folder != "" && isFolder(folder) {
		return folder
	}
	return home()
}

// Remember sets the folder in which the next dialog starts.
func Remember(folder string) {
	fyne.CurrentApp().Preferences().SetString(lastFolderKey, nearestFolder(folder))
}

// Clean makes an absolute path of what was typed or pasted. It takes quotes around the path,
// a file:// address and a leading ~. An empty text stays empty.
func Clean(text string) string { return resolve(".", text) }

// resolve is Clean for a path that may be relative to a folder.
func resolve(folder, text string) string {
	text = strings.TrimSpace(text)
	if n := len(text); n > 1 && text[0] == text[n-1] && strings.ContainsAny(text[:1], `"'`) {
		text = text[1 : n-1]
	}
	if address, err := url.Parse(text); err == nil && strings.HasPrefix(text, "file://") {
		text = filepath.FromSlash(address.Path)
	}
	switch {
	case text == "":
		return ""
	case text == "~" || strings.HasPrefix(text, "~/"):
		text = filepath.Join(home(), text[1:])
	case !filepath.IsAbs(text):
		text = filepath.Join(folder, text)
	}
	if path, err := filepath.Abs(text); err == nil {
		return path
	}
	return text
}

// WithExtension adds an extension to a path that has none. The digits of "re-120.5" are none.
func WithExtension(path, extension string) string {
	if own := filepath.Ext(path); len(own) > 1 && (own[1] < '0' || own[1] > '9') {
		return path
	}
	return path + extension
}

// CheckExists says why there is nothing at a path, or returns nil.
func CheckExists(path string) error {
	_, err := os.Stat(path)
	return cause(err)
}

// CheckFile says why a path is not that of a file to read, or returns nil.
func CheckFile(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return cause(err)
	case info.IsDir():
		return errors.New("this is a folder, not a file")
	case !info.Mode().IsRegular():
		return errors.New("this is not an ordinary file")
	}
	return nil
}

// CheckFolder says why a path is not that of a folder, old or new, or returns nil.
func CheckFolder(path string) error {
	for ; !isFolder(path) && path != filepath.Dir(path); path = filepath.Dir(path) {
		if exists(path) {
			return errors.New(path + " is a file, not a folder")
		}
	}
	return nil
}

// cause words an error for a place where its path is in view.
func cause(err error) error {
	var inner *fs.PathError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return errors.New("there is no such file or folder")
	case errors.As(err, &inner):
		return inner.Err
	}
	return err
}

func home() string {
	if folder, err := os.UserHomeDir(); err == nil {
		return folder
	}
	return Clean(".")
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// nearestFolder returns the last folder on a path that exists.
func nearestFolder(path string) string {
	for !isFolder(path) && path != filepath.Dir(path) {
		path = filepath.Dir(path)
	}
	return path
}
