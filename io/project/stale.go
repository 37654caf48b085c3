package project

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"

	"rodas/io/internal/h5"
)

// A local file stays readable after it is renamed over. On NFS, a save from another machine
// makes every read of it fail with ESTALE. That is no damage: the file is opened again.

// staleTries is how often a read starts over while others keep saving.
const staleTries = 5

var errSavedElsewhere = errors.New("another program has saved the project meanwhile; nothing is damaged, so try again")

// outdated reports whether a failure to read the file that info describes may be due to a later save.
func outdated(err error, path string, info fs.FileInfo) bool {
	if err == nil {
		return false
	}
	return h5.Stale(err) || info != nil && present(path) && !unchanged(path, info)
}

// openSaved opens the project's file or, while that is missing, its spare.
func openSaved(target string) (*snapshot, error) {
	for range staleTries {
		path := target
		if spare, _ := spareOf(target); spare != "" {
			path = spare
		}
		info, _ := files.Stat(path) // openSnapshot tells why that fails
		s, err := openSnapshot(path)
		fault := err
		if err == nil {
			fault = s.items.damage()
		}
		restored := path != target && errors.Is(err, fs.ErrNotExist)
		if !restored && !outdated(fault, path, info) {
			return s, err
		}
		if err == nil {
			s.file.Release()
		}
	}
	return nil, errSavedElsewhere
}

// damage joins the causes of all damaged items.
func (c catalog) damage() (err error) {
	for _, e := range c {
		if e.Damaged != "" {
			err = errors.Join(err, damage(e.Damaged))
		}
	}
	return err
}

// origin tells where an item was read from, so that it can be found again.
type origin struct {
	target string
	info   fs.FileInfo // nil if the item is staged
	item   Item
}

// again repeats a read that failed with err on the file as it is now, if a save may be the cause.
// It reads the same item, under whatever name, and never one that has replaced it.
func (o origin) again(err error, read func(*h5.Group) error) error {
	if o.info == nil || !outdated(err, o.target, o.info) {
		return err
	}
	for range staleTries {
		err = o.readAfresh(read)
		if !h5.Stale(err) {
			return err
		}
	}
	return errSavedElsewhere
}

func (o origin) readAfresh(read func(*h5.Group) error) error {
	s, err := openSaved(o.target)
	if err != nil {
		return reopenError{err}
	}
	defer s.file.Release()
	ref, found := s.items.lineage().locate(Source{o.item.Ref, o.item.ID})
	if !found {
		return reopenError{errors.New("another program has replaced or deleted it meanwhile; open the project again")}
	}
	g, err := openItem(s.file, ref)
	if err != nil {
		return err
	}
	defer g.Release()
	return read(g)
}

// reopenError is a failure to find an item again. It says nothing against the item.
type reopenError struct{ error }

func (e reopenError) Unwrap() error { return e.error }

// errReleased stands for a read of a snapshot whose file a save has closed.
var errReleased = fmt.Errorf("the file is closed: %w", syscall.ESTALE)

// harmless reports whether a failed read says nothing about the file.
func harmless(err error) bool {
	_, reopening := errors.AsType[reopenError](err)
	return reopening || h5.Stale(err) || errors.Is(err, errSavedElsewhere) || errors.Is(err, h5.ErrNotScreened)
}

// afresh repeats work on a whole project, which failed with err, on the file as it is now.
// It returns err unless a save may be the cause.
func (p *Project) afresh(err error, work func(*Project) error) error {
	p.mu.RLock()
	saved, staged := p.saved, len(p.pending) > 0
	p.mu.RUnlock()
	if saved == nil || !outdated(err, p.target, saved.info) {
		return err
	} else if staged {
		return errSavedElsewhere
	}
	now := &Project{path: p.path, target: p.target, staging: p.staging}
	if err := now.open(); err != nil {
		return fmt.Errorf("%w: %w", errSavedElsewhere, err)
	}
	defer now.saved.file.Release()
	err = work(now)
	if outdated(err, p.target, now.saved.info) {
		return errSavedElsewhere
	}
	return err
}
