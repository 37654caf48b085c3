package project

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"golang.org/x/sys/unix"
)

var errChanged = errors.New("another program changed the file meanwhile; nothing is lost, so try again")

// Commit saves the staged changes: it builds a new file, syncs it, renames it
// over the project and syncs the folder. The file keeps its mode, a symlink to
// it stays a symlink, and what other programs added to it is kept.
//
// Reads and changes go on during a commit; changes made after it began wait for
// the next. If it fails or is cancelled, the changes stay staged, and the project
// is as it was unless the error is [ErrMissing]. With nothing staged it does nothing.
//
// Unless nil, progress is called on the caller's goroutine with the bytes
// copied and an estimate of their total.
func (w *Writer) Commit(ctx context.Context, progress func(done, total int64)) error {
	w.committing.Lock()
	defer w.committing.Unlock()
	if err := w.commit(ctx, progress); err != nil {
		return w.fail(fmt.Errorf("saving: %w", missing(w.target, err)))
	}
	return nil
}

func (w *Writer) commit(ctx context.Context, progress func(done, total int64)) error {
	if w.Pending() == 0 && !w.closed { // plan refuses a closed writer
		return nil
	}
	b, err := w.plan()
	if err != nil {
		return err
	} else if b == nil { // an earlier commit's file has been restored
		w.retire(ctx)
		return nil
	}
	b.ctx, b.progress = ctx, progress
	b.path, err = w.staging.draft(writerPrefix, b.old.info)
	if err != nil {
		return err
	}
	defer w.staging.drop(b.path)
	if err := b.run(); full(err) {
		return fmt.Errorf("it needs about %d MB for a new file beside the old one: %w", b.total/1e6+1, cause(err))
	} else if err != nil {
		return err
	}
	if err := flush(ctx, b.path); err != nil {
		return err
	}
	// Reading the new file back shows that it is a project before it is the only one.
	next, err := openSnapshot(b.path)
	if err != nil {
		return err
	}
	next.release()
	spare := w.staging.path(spareName(b.old))
	if err := move(b.path, spare); err != nil {
		return err
	}
	b.path = spare
	err = w.prepare(b)
	if err == nil {
		err = w.replace(b, next)
	}
	if err != nil {
		// After ENOENT, SMB may yet remove the project when its last reader closes it.
		if !errors.Is(err, fs.ErrNotExist) && present(w.target) {
			w.staging.drop(spare)
		}
		return err
	}
	w.retire(ctx)
	b.report(b.total)
	return nil
}

// retire removes the staging files that the project includes, once its rename is durable.
// The project is saved by then, so whatever fails here is left to the next writer.
func (w *Writer) retire(ctx context.Context) {
	if err := flush(context.WithoutCancel(ctx), filepath.Dir(w.target)); err != nil {
		w.warn(fmt.Sprintf("The project is saved, but a power cut could undo that, "+
			"so its changes also stay staged: %v.", err))
		return
	}
	w.mu.RLock()
	last := w.saved.header.LastChange
	w.mu.RUnlock()
	names, _ := w.staging.list(changePrefix)
	w.staging.retire(names[:slices.Index(names, last)+1])
}

// prepare gives the new file the project's access. It fails if replacing the
// project would undo someone else's work.
func (w *Writer) prepare(b *build) error {
	if err := w.staging.flush(); err != nil {
		return err
	}
	if !w.lock.held() {
		return errLockLost
	}
	if !unchanged(w.target, b.old.info) {
		return errChanged
	}
	info, err := files.Stat(w.target)
	if err != nil {
		return err
	}
	if err := replaceable(w.target, info); err != nil {
		return err
	}
	if links(info) > 1 {
		const warning = "The project had other names (hard links). They keep its former state; " +
			"a symlink would follow every save."
		b.warnings = append(b.warnings, warning)
	}
	copyACL(b.path, w.target)
	if err := shareLike(b.path, info.Mode(), info); err != nil {
		return err
	}
	return b.ctx.Err()
}

// replace renames the new file over the project. Both are closed meanwhile, as
// SMB cannot rename over an open file.
func (w *Writer) replace(b *build, next *snapshot) error {
	// Freeing a large file takes the system a while. This puts that off until
	// readers no longer wait. O_PATH opens nothing on a file server.
	if old, err := files.OpenFile(w.target, unix.O_PATH, 0); err == nil {
		defer func() { _ = old.Close() }()
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.saved.release()
	w.unmark()
	err := move(b.path, w.target)
	if err != nil {
		if restored, _ := restore(w.target); restored {
			err = nil
		}
	}
	if err == nil {
		w.adopt(next)
		w.warnings = append(w.warnings, b.warnings...)
	} else {
		w.mark, _ = markLinked(w.target, b.old.info) // if it fails, each name is saved as a file of its own
	}
	_ = w.reload() // if it fails, each read opens the file for itself
	return err
}

// plan fixes what a commit saves. It returns nil if there is nothing.
func (w *Writer) plan() (*build, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.saved == nil {
		return nil, fs.ErrClosed
	}
	if !w.lock.held() {
		return nil, errLockLost
	}
	if _, err := restore(w.target); err != nil {
		return nil, err
	}
	if err := w.reload(); err != nil || len(w.pending) == 0 {
		return nil, err
	}
	if err := errors.Join(w.clearSpares(), w.undoUnconfirmed()); err != nil {
		return nil, err
	}
	last := w.pending[len(w.pending)-1]
	newHeader := header{marker: marker{projectFormat, formatVersion, w.saved.header.Project}, LastChange: last.file}
	return &build{
		source: w.target, staging: w.staging, old: w.saved, items: w.items, changes: slices.Clone(w.pending),
		header:      newHeader,
		mustCompact: slices.ContainsFunc(w.pending, func(c change) bool { return c.Action == actionDelete }),
	}, nil
}
