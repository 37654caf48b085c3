// Package store holds a project's file for the workflow: it takes the lock when that is first
// needed, and remembers what a deletion, a renaming or a replacement would need to be undone.
package store

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"rodas/io/project"
)

// File is an open project. It is safe for concurrent use.
type File struct {
	*project.Project
	readOnly bool
	locking  sync.Mutex
	writer   atomic.Pointer[project.Writer] // nil until the lock is taken
}

// Open opens a project that cannot be changed.
func Open(path string) (*File, error) {
	p, err := project.Open(path)
	return &File{Project: p, readOnly: true}, err
}

// Browse opens a project without its lock, which the first change takes.
func Browse(path string) (*File, error) {
	p, err := project.Open(path)
	return &File{Project: p}, err
}

// Edit opens a project with its lock.
func Edit(path string) (*File, error) {
	w, err := project.OpenWriter(path)
	if err != nil {
		return nil, err
	}
	f := &File{Project: w.Project}
	f.writer.Store(w)
	return f, nil
}

// ReadOnly reports whether the project can never be changed through this File.
func (f *File) ReadOnly() bool { return f.readOnly }

// Writer returns nil unless the lock is held. Its changes cannot be undone.
func (f *File) Writer() *project.Writer { return f.writer.Load() }

// Lock takes the lock, unless it is held already. If someone else has saved the project
// meanwhile it reloads that and fails, as the change was decided on an older state.
func (f *File) Lock() error {
	f.locking.Lock()
	defer f.locking.Unlock()
	switch {
	case f.readOnly:
		return fmt.Errorf("%s is open read-only", f.Path())
	case f.Writer() != nil:
		return nil
	case f.Project.Changed() && !f.Locked():
		const text = "someone else has changed %s since it was opened; it is now shown as they left it, " +
			"so look and try again"
		return errors.Join(fmt.Errorf(text, f.Path()), f.Project.Reload())
	}
	w, err := f.Edit()
	if err == nil {
		f.writer.Store(w)
	}
	return err
}

// Changed reports whether another program has changed the file since it was read.
func (f *File) Changed() bool {
	if w := f.Writer(); w != nil {
		return w.Changed()
	}
	return f.Project.Changed()
}

// Reload reads the file again if it has changed. Staged changes stay.
func (f *File) Reload() error {
	if w := f.Writer(); w != nil {
		return w.Reload()
	}
	return f.Project.Reload()
}

// Unsaved describes the staged changes.
func (f *File) Unsaved() []string {
	if w := f.Writer(); w != nil {
		return w.Unsaved()
	}
	return nil
}

// Commit saves the staged changes, if there are any.
func (f *File) Commit(ctx context.Context, progress func(done, total int64)) error {
	if w := f.Writer(); w != nil {
		return w.Commit(ctx, progress)
	}
	return nil
}

// Copy writes the project, with its staged changes, to a new file.
func (f *File) Copy(ctx context.Context, path string, o project.CopyOptions) error {
	if w := f.Writer(); w != nil {
		return w.Copy(ctx, path, o)
	}
	return f.Project.Copy(ctx, path, o)
}

// Close releases the file, and the lock.
func (f *File) Close() error {
	f.locking.Lock()
	defer f.locking.Unlock()
	if w := f.Writer(); w != nil {
		return w.Close()
	}
	return f.Project.Close()
}
