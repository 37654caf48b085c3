package project

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"

	"rodas/io/internal/h5"
)

// Writer reads and changes a project, and holds its lock until it is closed.
// Its reads see staged changes. It is safe for concurrent use.
type Writer struct {
	*Project

	committing sync.Mutex // held through Commit and Close, and guards mark and closed
	collecting sync.Mutex
	lock       *lock
	mark       *os.File // see markLinked
	closed     bool

	// Guarded by Project.mu.
	sequence    int         // the number of the last change
	unconfirmed []operation // renames into the sequence that failed, and may have been made all the same
}

// OpenWriter takes a project's lock, or fails with a [*LockedError]. It picks
// up what earlier writers and [Stage] left staged.
func OpenWriter(path string) (*Writer, error) {
	p, err := projectAt(path)
	if err != nil {
		return nil, err
	}
	if err := p.recoverFile(); err != nil {
		return nil, p.fail(err)
	}
	target := p.target
	// Nothing is written beside a file that is no project.
	f, info, err := openFile(target, projectFormat)
	for try := 1; try < staleTries && h5.Stale(err); try++ {
		f, info, err = openFile(target, projectFormat)
	}
	if err != nil {
		return nil, p.fail(err)
	}
	f.Release()
	if err := replaceable(target, info); err != nil {
		return nil, p.fail(err)
	}
	w := &Writer{Project: p}
	w.lock, err = acquire(target, info)
	if err != nil {
		return nil, p.fail(err)
	}
	w.mark, err = markLinked(target, info)
	if err != nil {
		return nil, errors.Join(p.fail(err), w.lock.release())
	}
	err = p.fail(p.open())
	if err == nil {
		err = p.fail(w.resume())
	}
	if err == nil {
		_, err = w.Collect()
	}
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

// Edit takes the lock of a project that is open for reading, as [OpenWriter] would. The project then sees
// the writer's changes, and is closed with it. Edit fails if the file has changed since it was read.
func (p *Project) Edit() (*Writer, error) {
	w, err := OpenWriter(p.path)
	if err != nil {
		return nil, err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.saved == nil {
		return nil, errors.Join(p.fail(fs.ErrClosed), w.Close())
	} else if !unchanged(p.target, p.saved.info) {
		return nil, errors.Join(p.fail(errChanged), w.Close())
	}
	p.saved.release()
	p.saved, p.items, p.pending = w.saved, w.items, w.pending
	p.warnings = append(p.warnings, w.warnings...)
	w.Project = p
	return w, nil
}

// Close waits for a running commit and releases the lock. It does not commit:
// what is staged stays for the next writer.
func (w *Writer) Close() error {
	w.committing.Lock()
	defer w.committing.Unlock()
	if w.closed {
		return nil
	}
	w.closed = true
	w.unmark()
	err := w.Project.Close()
	w.staging.tidy()
	return errors.Join(err, w.fail(w.lock.release()))
}

func (w *Writer) unmark() {
	if w.mark != nil {
		_ = w.mark.Close()
		w.mark = nil
	}
}

// Unsaved describes the staged changes that no commit has saved, in their order.
func (w *Writer) Unsaved() (changes []string) {
	w.mu.RLock()
	defer w.mu.RUnlock()
	for _, c := range w.pending {
		what := map[string]string{actionDelete: "the deletion of ", actionRename: "the renaming of "}[c.Action]
		changes = append(changes, what+Ref{c.Kind, c.Name}.String())
	}
	return changes
}

// Pending returns the number of staged changes that no commit has saved.
func (w *Writer) Pending() int {
	w.mu.RLock()
	defer w.mu.RUnlock()
	return len(w.pending)
}

// Put stages an item with a new ID, replacing any of that name. The record is
// a tagged struct, a pointer to one, or nil. Once Put returns, the item
// survives a kill; if it fails, nothing has changed.
func (w *Writer) Put(meta Meta, record any) (Item, error) { return w.Replace(nil, meta, record) }

// Replace is [Writer.Delete] and [Writer.Put] in one step: both happen, or neither.
func (w *Writer) Replace(old []Ref, meta Meta, record any) (Item, error) {
	it, err := newItem(meta, w.catalog())
	if err != nil {
		return Item{}, w.fail(err)
	}
	c := putChange(it)
	c.also = w.identify(old)
	after, err := w.stage(c, record)
	if err != nil {
		return Item{}, err
	}
	return after.lineage().describe(it.Ref), nil
}

// Rename stages a new name for an item, which keeps its ID. It refuses a name
// that is taken, with [fs.ErrExist].
func (w *Writer) Rename(ref Ref, name string) error {
	if err := CheckName(name); err != nil {
		return w.fail(err)
	}
	e, exists := w.catalog()[ref]
	if exists && name == ref.Name {
		return nil
	}
	_, err := w.stage(change{Action: actionRename, Kind: ref.Kind, Name: ref.Name, Target: e.ID, NewName: name}, nil)
	return err
}

// Delete stages the removal of items, all or none. Their dependents stay, and are stale.
func (w *Writer) Delete(refs ...Ref) error {
	if len(refs) == 0 {
		return nil
	}
	items := w.identify(refs)
	last := items[len(items)-1]
	deletion := change{
		Action: actionDelete, Kind: last.Kind, Name: last.Name, Target: last.ID, also: items[:len(items)-1],
	}
	_, err := w.stage(deletion, nil)
	return err
}

func (w *Writer) identify(refs []Ref) (items []Source) {
	known := w.catalog()
	for _, ref := range refs {
		items = append(items, Source{ref, known[ref].ID})
	}
	return items
}

// nameTaken is fs.ErrExist in an item's terms.
type nameTaken string

func (n nameTaken) Error() string { return fmt.Sprintf("the name %q is taken", string(n)) }
func (nameTaken) Unwrap() error   { return fs.ErrExist }

// allows says why a change cannot be made now. The caller holds mu.
func (w *Writer) allows(c change) error {
	if w.saved == nil {
		return fs.ErrClosed
	}
	for _, gone := range c.also {
		if e, ok := w.items[gone.Ref]; !ok || e.ID != gone.ID {
			return fmt.Errorf("%v: %w", gone.Ref, errNotFound)
		}
	}
	if c.Action == actionPut {
		return nil
	}
	if e, ok := w.items[Ref{c.Kind, c.Name}]; !ok || e.ID != c.Target {
		return errNotFound
	}
	if why := w.items[Ref{c.Kind, c.Name}].Damaged; why != "" && c.Action == actionRename {
		return fmt.Errorf("%w: %s", ErrDamaged, why)
	}
	if _, taken := w.items[Ref{c.Kind, c.NewName}]; taken {
		return nameTaken(c.NewName)
	}
	return nil
}

// stage writes a change and returns the catalog just after it.
func (w *Writer) stage(c change, record any) (after catalog, err error) {
	defer func() {
		if err != nil {
			err = w.fail(fmt.Errorf("%v: %w", Ref{c.Kind, c.Name}, err))
		}
	}()
	w.mu.RLock()
	saved, err := w.saved, w.allows(c)
	w.mu.RUnlock()
	if err != nil {
		return nil, err
	}
	draft, err := w.staging.write(writerPrefix, saved, c, record)
	if err != nil {
		return nil, err
	}
	if after, err = w.admit(draft, c); err != nil {
		if errors.Is(err, errLockLost) && c.Action == actionPut &&
			c.also == nil && w.staging.handIn(draft, c.item) == nil {
			return nil, fmt.Errorf("%w, and it will have this result", err)
		}
		w.staging.drop(draft)
		return nil, err
	}
	if err := w.staging.flush(); err != nil { // the change is made, so this is no failure
		w.warn(fmt.Sprintf("Until the project is saved, a power cut could undo the change to %v: %v.",
			Ref{c.Kind, c.Name}, err))
	}
	return after, nil
}

// admit renames a whole file into the sequence of changes, and applies it.
func (w *Writer) admit(path string, c change) (catalog, error) {
	held := w.lock.held()
	w.mu.Lock()
	defer w.mu.Unlock()
	if err := w.allows(c); err != nil {
		return nil, err
	} else if !held {
		return nil, errLockLost
	}
	w.sequence++
	c.file = fmt.Sprintf("%s%012d-%s.h5", changePrefix, w.sequence, newID())
	if err := move(path, w.staging.path(c.file)); err != nil {
		w.unconfirmed = append(w.unconfirmed, operation{path: path, to: w.staging.path(c.file)})
		return nil, err
	}
	w.pending = append(w.pending, c.steps()...)
	w.items = w.items.with(c.steps()...)
	return w.items, nil
}

// undoUnconfirmed takes files out of the sequence that got there unknown to the
// writer, as a commit would count them as saved. The caller holds mu.
func (w *Writer) undoUnconfirmed() error {
	for _, rename := range w.unconfirmed {
		if vacant(rename.to) == nil {
			continue
		}
		if err := move(rename.to, rename.path); err != nil {
			return err
		}
	}
	w.unconfirmed = nil
	return nil
}
