package project

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"rodas/io/internal/h5"
	"rodas/io/internal/h5/codec"
)

// Initial is an item that a project starts with. Its sources may name earlier
// ones, with their IDs left empty.
type Initial struct {
	Meta   Meta
	Record any
}

// Create makes a project. It refuses a path that is taken, with [fs.ErrExist],
// and leaves nothing behind if it fails.
func Create(path string, items ...Initial) error {
	err := create(path, func(draft string) error {
		if err := edit(draft, h5.Create, func(f *h5.File) error { return writeProject(f, items) }); err != nil {
			return err
		}
		return flush(context.Background(), draft)
	})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// vacant fails unless nothing, not even a broken symlink, has the path.
func vacant(path string) error {
	_, err := files.Lstat(path)
	if err == nil {
		return fs.ErrExist
	} else if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return cause(err)
}

// create has fill make a durable project in an empty draft, and moves that to path.
func create(path string, fill func(draft string) error) (err error) {
	folder, name := filepath.Split(path)
	if name == "" {
		return errors.New("a project needs a file name")
	}
	if err := vacant(path); err != nil {
		return err
	}
	if folder, err = resolve(folder + "."); err != nil {
		return fmt.Errorf("its folder: %w", err)
	}
	path = filepath.Join(folder, name)
	held, err := acquire(path, nil)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, held.release()) }()
	// A project that an interrupted save left without its file still has the name.
	if restored, err := restore(path); err != nil {
		return missing(path, err)
	} else if restored {
		return fmt.Errorf("%w: an interrupted save had left a project of this name, which is now back", fs.ErrExist)
	}
	if err := vacant(path); err != nil {
		return err
	}
	s := stagingOf(path)
	draft, err := s.draft(writerPrefix, nil)
	if err != nil {
		return err
	}
	defer s.drop(draft)
	if err := fill(draft); err != nil {
		return err
	}
	if err := install(draft, path); err != nil {
		return err
	}
	if err := flush(context.Background(), folder); err != nil {
		return errors.Join(err, files.Remove(path))
	}
	// What a deleted project of this name left staged is of no use to this one.
	for _, prefix := range []string{changePrefix, incomingPrefix, writerPrefix, jobPrefix, unusablePrefix} {
		names, _ := s.list(prefix)
		for _, name := range names {
			s.drop(s.path(name))
		}
	}
	return nil
}

// install gives a draft a path that is free.
func install(draft, path string) error {
	// A link, unlike a rename, cannot replace a file that appeared meanwhile.
	if files.Link(draft, path) == nil {
		return nil
	}
	if info, err := files.Stat(draft); err == nil && unchanged(path, info) { // NFS lost the reply
		return nil
	}
	if err := vacant(path); err != nil {
		return err
	}
	return move(draft, path)
}

func writeProject(f *h5.File, items []Initial) error {
	known := catalog{}
	for _, initial := range items {
		it, err := newItem(initial.Meta, known)
		if err != nil {
			return err
		}
		if _, twice := known[it.Ref]; twice {
			return fmt.Errorf("%v is given twice", it.Ref)
		}
		if err := writeItem(f, it, initial.Record); err != nil {
			return fmt.Errorf("%v: %w", it.Ref, err)
		}
		known[it.Ref] = entry{Item: it}
	}
	return codec.Write(&f.Group, header{marker: marker{projectFormat, formatVersion, newID()}})
}
