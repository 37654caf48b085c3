// Package whole writes files that appear whole or not at all, and keeps an output from replacing what it should not.
package whole

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
)

// WriteFile writes and syncs a file as path.RANDOM.part, and renames it. A link
// at path is replaced, not followed. A failure spares the older file, and its error names path.
func WriteFile(path string, content []byte) error {
	draft := path + "." + rand.Text() + ".part"
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		_, err = file.Write(content)
		if err = cmp.Or(err, file.Sync(), file.Close()); err == nil {
			err = os.Rename(draft, path)
		}
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(draft) // it may never have been made
	return &fs.PathError{Op: "write", Path: path, Err: cmp.Or(errors.Unwrap(err), err)}
}
