package project

import (
	"io/fs"
	"os"
)

// operation is one step on the file system.
type operation struct {
	name string
	path string
	to   string // of a rename or a link
}

// perform carries out every operation of a save. It is a variable so that tests can make each one fail.
var perform = func(_ operation, do func() error) error { return do() }

// obtain is perform for an operation with a result.
func obtain[T any](name, path string, do func(path string) (T, error)) (result T, err error) {
	err = perform(operation{name: name, path: path}, func() (err error) {
		result, err = do(path)
		return err
	})
	return result, err
}

// fileSystem has the functions of package os, by way of perform.
type fileSystem struct{}

var files fileSystem

func (fileSystem) Stat(path string) (fs.FileInfo, error)  { return obtain("stat", path, os.Stat) }
func (fileSystem) Lstat(path string) (fs.FileInfo, error) { return obtain("lstat", path, os.Lstat) }
func (fileSystem) Open(path string) (*os.File, error)     { return obtain("open", path, os.Open) }
func (fileSystem) ReadDir(path string) ([]os.DirEntry, error) {
	return obtain("list", path, os.ReadDir)
}

func (fileSystem) OpenFile(path string, flag int, mode fs.FileMode) (*os.File, error) {
	return obtain("open", path, func(path string) (*os.File, error) { return os.OpenFile(path, flag, mode) })
}

func (fileSystem) Close(f *os.File) error {
	return perform(operation{name: "close", path: f.Name()}, f.Close)
}

func (fileSystem) Rename(from, to string) error {
	return perform(operation{"rename", from, to}, func() error { return os.Rename(from, to) })
}

func (fileSystem) Link(from, to string) error {
	return perform(operation{"link", from, to}, func() error { return os.Link(from, to) })
}

func (fileSystem) Remove(path string) error {
	return perform(operation{name: "remove", path: path}, func() error { return os.Remove(path) })
}

func (fileSystem) Mkdir(path string, mode fs.FileMode) error {
	return perform(operation{name: "mkdir", path: path}, func() error { return os.Mkdir(path, mode) })
}

func (fileSystem) Chmod(path string, mode fs.FileMode) error {
	return perform(operation{name: "chmod", path: path}, func() error { return os.Chmod(path, mode) })
}

func (fileSystem) Truncate(path string, size int64) error {
	return perform(operation{name: "truncate", path: path}, func() error { return os.Truncate(path, size) })
}
