package project

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

var errChanged = errors.New("another program changed the file meanwhile; nothing is lost, so try again")

// Commit saves the staged changes: it builds a new file, syncs it, renames it
// over the project and syncs the folder. The file keeps its mode, a symlink to
// it stays a symlink, and what other programs added to it is kept.
//
// Reads and changes go on during a commit; changes made after it began wait for
// the next. If it fails or is cancelled, the project is as it was and the
// changes stay staged. With nothing staged it does nothing.
//
// Unless nil, progress is called on the caller's goroutine with the bytes
// copied and an estimate of their total.
func (w *Writer) Commit(ctx context.Context, progress func(done, total int64)) error {
	w.committing.Lock()
	defer w.committing.Unlock()
	if err := w.commit(ctx, progress); err != nil {
		return w.fail(fmt.Errorf("saving: %w", err))
	}
	return nil
}

func (w *Writer) commit(ctx context.Context, progress func(done, total int64)) error {
	b, err := w.plan()
	if err != nil || b == nil {
		return err
	}
	b.ctx, b.progress = ctx, progress
	if b.path, err = w.staging.draft(writerPrefix, b.old.info); err != nil {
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
	// Freeing a large file takes the system a while. This keeps that out of the
	// library, in which every other reader and writer would wait.
	if old, err := os.Open(w.target); err == nil {
		defer func() { _ = old.Close() }()
	}
	if err := w.replace(b); err != nil {
		next.file.Release()
		return err
	}

	w.mu.Lock()
	w.saved = next
	w.pending = slices.Clone(w.pending[len(b.changes):])
	w.items = next.items.with(w.pending...)
	w.warnings = append(w.warnings, b.warnings...)
	w.mu.Unlock()
	b.old.file.Release()
	w.unmark()

	// The staging files go only once the rename is durable.
	if err := flush(context.WithoutCancel(ctx), filepath.Dir(w.target)); err != nil {
		return err
	}
	names, err := w.staging.list(changePrefix)
	w.staging.retire(names[:slices.Index(names, next.header.LastChange)+1])
	b.report(b.total)
	return err
}

// replace renames the new file over the project, unless that would undo
// someone else's work.
func (w *Writer) replace(b *build) error {
	if !w.lock.held() {
		return errLockLost
	}
	if !unchanged(w.target, b.old.info) {
		return errChanged
	}
	info, err := os.Stat(w.target)
	if err != nil {
		return err
	}
	if err := replaceable(w.target, info); err != nil {
		return err
	}
	if links(info) > 1 {
		b.warnings = append(b.warnings, "The project had other names (hard links). They keep its former state; a symlink would follow every save.")
	}
	copyACL(b.path, w.target)
	if err := shareLike(b.path, info.Mode(), info); err != nil {
		return err
	}
	if err := b.ctx.Err(); err != nil {
		return err
	}
	return os.Rename(b.path, w.target)
}

// plan fixes what a commit saves. It returns nil if there is nothing.
func (w *Writer) plan() (*build, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.saved == nil {
		return nil, fs.ErrClosed
	}
	if len(w.pending) == 0 {
		return nil, nil
	}
	if err := w.reload(w.pending); err != nil {
		return nil, err
	}
	return &build{
		source: w.target, staging: w.staging, old: w.saved, items: w.items, changes: slices.Clone(w.pending),
		header:      header{marker: marker{projectFormat, formatVersion, w.saved.header.Project}, LastChange: w.pending[len(w.pending)-1].file},
		mustCompact: slices.ContainsFunc(w.pending, func(c change) bool { return c.Action == actionDelete }),
	}, nil
}
