package project

import (
	"context"
	"errors"
	"fmt"

	"rodas/io/internal/h5"
	"rodas/io/internal/h5/codec"
)

// Keep writes one item to a new file, from which [Writer.Restore] can bring it back into this project.
// It fails, before it writes, if the item takes more than so many bytes.
func (p *Project) Keep(ref Ref, path string, mostBytes int64) error {
	p.mu.RLock()
	saved := p.saved
	p.mu.RUnlock()
	src, _, err := p.group(ref)
	if err != nil {
		return p.unreadable(ref, err)
	}
	defer src.Release()
	size, err := src.Size()
	if err != nil {
		return p.unreadable(ref, err)
	} else if size > mostBytes {
		return p.fail(fmt.Errorf("%v is too large to be kept", ref))
	}
	return p.fail(copyAsChange(path, saved.header.Project, ref, src))
}

// copyAsChange writes a staging file that puts a copy of a group.
func copyAsChange(path, project string, ref Ref, src *h5.Group) error {
	c := change{marker: marker{changeFormat, formatVersion, project}, Action: actionPut, Kind: ref.Kind, Name: ref.Name}
	return edit(path, h5.Create, func(f *h5.File) error {
		if err := codec.Write(&f.Group, c); err != nil {
			return err
		}
		kind, err := ensureKind(f, ref.Kind)
		if err != nil {
			return err
		}
		defer kind.Release()
		dst, err := kind.CreateGroup(escape(ref.Name))
		if err != nil {
			return err
		}
		defer dst.Release()
		return (&h5.Copier{Step: func(int64) error { return nil }}).Copy(dst, src)
	})
}

// Restore stages an item that [Project.Keep] wrote, in place of any of its name. It has its
// former ID, so what was made from it is up to date again.
func (w *Writer) Restore(path string) (Item, error) {
	w.mu.RLock()
	saved, err := w.saved, w.allows(change{Action: actionPut})
	w.mu.RUnlock()
	if err != nil {
		return Item{}, w.fail(err)
	}
	draft, err := w.staging.draft(writerPrefix, saved.info)
	if err != nil {
		return Item{}, w.fail(err)
	}
	defer w.staging.drop(draft)
	c, err := copyKept(draft, path, saved.header.Project)
	if err != nil {
		return Item{}, w.fail(fmt.Errorf("%s: %w", path, err))
	}
	after, err := w.admit(draft, c)
	if err != nil {
		return Item{}, w.fail(err)
	}
	return after.lineage().describe(c.item.Ref), w.fail(w.staging.flush())
}

// copyKept verifies a kept item, and makes a durable draft of it.
func copyKept(draft, path, project string) (change, error) {
	c, err := staging("").read(path, project)
	if err != nil {
		return c, err
	} else if c.Action != actionPut {
		return c, errors.New("it holds no item")
	}
	src, err := staging("").openItem(entry{staged: path, stored: c.item.Ref})
	if err != nil {
		return c, err
	}
	defer src.Release()
	if err := copyAsChange(draft, project, c.item.Ref, src); err != nil {
		return c, err
	}
	return c, flush(context.Background(), draft)
}
