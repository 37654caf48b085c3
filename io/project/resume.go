package project

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"
)

// abandonedAfter is how long a job's draft lies untouched before the job counts
// as dead. Jobs hold no lock, so nothing else tells.
const abandonedAfter = 24 * time.Hour

// resume clears what a killed writer left half written, and takes over the
// changes that it had staged.
func (w *Writer) resume() error {
	if err := w.clearSpares(); err != nil {
		return err
	}
	for prefix, age := range map[string]time.Duration{writerPrefix: 0, jobPrefix: abandonedAfter} {
		drafts, err := w.staging.list(prefix)
		if err != nil {
			return err
		}
		for _, name := range drafts {
			path := w.staging.path(name)
			info, err := files.Lstat(path)
			if err == nil && (age == 0 || time.Since(info.ModTime()) > age) {
				w.staging.drop(path)
			}
		}
	}
	names, err := w.staging.list(changePrefix)
	if err != nil {
		return err
	}
	for _, name := range names {
		var number int
		if _, err := fmt.Sscanf(name, changePrefix+"%d-", &number); err == nil {
			w.sequence = max(w.sequence, number)
		}
	}
	// A kill just after a commit leaves changes that the project includes.
	included := slices.Index(names, w.saved.header.LastChange) + 1
	w.staging.retire(names[:included])
	for _, name := range names[included:] {
		c, usable, err := w.examine(name, w.saved)
		if err != nil {
			return err
		}
		if usable {
			w.pending = append(w.pending, c.steps()...)
		}
	}
	w.items = w.items.with(w.pending...)
	return nil
}

// retire removes committed changes. The last one, which the project names,
// marks all before it as committed, so it goes only when they have gone.
func (s staging) retire(names []string) {
	for i, name := range names {
		if i > 0 && i == len(names)-1 && s.flush() != nil {
			return
		}
		if err := files.Remove(s.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return
		}
	}
	s.tidy()
}

// examine reads a staging file. One that is damaged or not this project's is
// set aside with a warning, so that it cannot block the project for ever.
func (w *Writer) examine(name string, project *snapshot) (c change, usable bool, err error) {
	c, err = w.staging.read(name, project.header.Project)
	if err == nil {
		return c, true, nil
	}
	if harmless(err) ||
		!errors.Is(err, ErrDamaged) && !errors.Is(err, ErrNotProject) && !errors.Is(err, errOtherProject) {
		return c, false, fmt.Errorf("%s: %w", w.staging.path(name), err)
	}
	why := "it is damaged"
	if errors.Is(err, errOtherProject) {
		why = err.Error()
	}
	aside := w.staging.path(unusablePrefix + name)
	w.warn(fmt.Sprintf("An unsaved change was left out because %s. It is kept as %s.", why, aside))
	return c, false, move(w.staging.path(name), aside)
}

// Collect picks up the items that [Stage] has written, oldest first, as if each
// were given to [Writer.Put]. It returns them.
func (w *Writer) Collect() ([]Item, error) {
	w.collecting.Lock()
	defer w.collecting.Unlock()
	w.mu.RLock()
	saved := w.saved
	w.mu.RUnlock()
	if saved == nil {
		return nil, w.fail(fs.ErrClosed)
	}
	names, err := w.staging.list(incomingPrefix)
	if err != nil || len(names) == 0 {
		return nil, w.fail(err)
	}
	var items []Item
	for _, name := range names {
		c, usable, err := w.examine(name, saved)
		if err != nil {
			return items, w.fail(err)
		}
		if !usable {
			continue
		}
		after, err := w.admit(w.staging.path(name), c)
		if err != nil {
			return items, w.fail(err)
		}
		items = append(items, after.lineage().describe(c.item.Ref))
	}
	return items, w.fail(w.staging.flush())
}
