// Package whole writes files that appear whole or not at all, and keeps an output from replacing what it should not.
package whole

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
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
		err = cmp.Or(err, file.Sync(), file.Close())
		if err == nil {
			return replace(draft, path)
		}
	}
	_ = os.Remove(draft) // it may never have been made
	return failure(path, err)
}

// rename is a variable so that tests can make it fail.
var rename = os.Rename

// replace renames a draft. SMB can fail that after it has removed the older file, and the draft is then all there is.
func replace(draft, path string) error {
	_, absent := os.Lstat(path)
	err := rename(draft, path)
	if errors.Is(err, fs.ErrNotExist) {
		err = rename(draft, path)
	}
	if err == nil {
		return nil
	}
	if _, gone := os.Lstat(path); absent == nil && gone != nil {
		return fmt.Errorf("%w; the older file is gone, and the new one is kept as %s", failure(path, err), draft)
	}
	_ = os.Remove(draft) // it is of no use
	return failure(path, err)
}

func failure(path string, err error) error {
	return &fs.PathError{Op: "write", Path: path, Err: cmp.Or(errors.Unwrap(err), err)}
}
