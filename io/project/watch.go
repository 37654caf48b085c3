package project

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"time"

	"rodas/io/internal/h5"
)

// Changed reports whether another program has saved or changed the file since
// it was read. It is cheap enough to poll.
func (p *Project) Changed() bool {
	p.mu.RLock()
	saved := p.saved
	p.mu.RUnlock()
	if saved == nil {
		return false
	}
	// Opening, unlike a stat, makes an NFS client ask its server.
	f, err := files.Open(p.target)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	return !unchanged(p.target, saved.info) && !beingWritten(f)
}

// Changed is [Project.Changed], but never takes the writer's own commit for a change.
func (w *Writer) Changed() bool {
	if !w.committing.TryLock() {
		return false
	}
	defer w.committing.Unlock()
	return w.Project.Changed()
}

// Locked reports whether a writer seems to have the project. It writes nothing.
func (p *Project) Locked() bool {
	if found, err := examineLock(p.target + ".lock"); err == nil && found.alive(time.Now) {
		return true
	}
	f, err := files.Open(p.target)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	return otherMark(f) != nil
}

// Staged returns the number of finished actions that lie beside the project,
// and that its file lacks.
func (p *Project) Staged() int {
	p.mu.RLock()
	saved := p.saved
	p.mu.RUnlock()
	if saved == nil {
		return 0
	}
	names, _ := p.staging.list(changePrefix)
	return len(names) - slices.Index(names, saved.header.LastChange) - 1
}

// Reload reads the project again if its file has changed.
func (p *Project) Reload() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.fail(p.reload())
}

// Reload is [Project.Reload], and keeps the staged changes. It waits for a running commit.
func (w *Writer) Reload() error {
	w.committing.Lock()
	defer w.committing.Unlock()
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.fail(w.reload())
}

// beingWritten reports whether a program such as h5py has an HDF5 file open
// for changes, by the flags of its superblock.
func beingWritten(f *os.File) bool {
	var head [12]byte
	_, err := f.ReadAt(head[:], 0)
	return err == nil && string(head[1:4]) == "HDF" && head[8] >= 3 && head[11] != 0
}

// reload reads a changed file, and lays the staged changes over it. The caller holds mu.
func (p *Project) reload() error {
	old := p.saved
	if old == nil {
		return fs.ErrClosed
	} else if unchanged(p.target, old.info) {
		return p.reopen()
	}
	f, err := files.Open(p.target)
	if err != nil {
		return cause(err)
	}
	defer func() { _ = f.Close() }()
	if beingWritten(f) {
		return h5.InUse(p.target)
	}
	if info, err := f.Stat(); err == nil && os.SameFile(info, old.info) {
		// The library's cache of a file changed in place lasts until every
		// handle to it is closed.
		if shared, err := old.file.Shared(); err != nil || shared {
			return errors.Join(errChanged, err)
		}
		old.release()
	}
	next, err := openSaved(p.target)
	if err != nil {
		return err
	}
	if next.header.Project != old.header.Project {
		next.file.Release()
		return errors.New("the file was replaced by another project")
	}
	old.release()
	p.adopt(next)
	return nil
}

// reopen opens the saved state's file again if it was released. The caller holds mu.
func (p *Project) reopen() error {
	old := p.saved
	if !old.released {
		return nil
	}
	f, _, err := openFile(p.target, projectFormat)
	if err == nil {
		p.saved = &snapshot{file: f, info: old.info, header: old.header, items: old.items}
	}
	return err
}
