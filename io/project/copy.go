package project

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
)

// CopyOptions say what a copy holds. The zero value copies everything.
type CopyOptions struct {
	// Hollow maps the kinds whose content is left out to the kinds under which
	// their items' descriptions stay. These keep their IDs, so that what was
	// made from them is no more stale than it was.
	Hollow map[string]string
	// Progress is as for [Writer.Commit].
	Progress func(done, total int64)
}

// Copy writes the project as it is seen here to a new file, as a project of
// its own. Like [Create], it refuses a path that is taken, and leaves nothing
// behind if it fails. Closing the project meanwhile makes it fail. If a save
// elsewhere makes the file unreadable, the newer state is copied.
func (p *Project) Copy(ctx context.Context, path string, o CopyOptions) error {
	err := p.copyTo(ctx, path, o)
	if !errors.Is(err, fs.ErrExist) && ctx.Err() == nil {
		err = p.afresh(err, func(now *Project) error { return now.copyTo(ctx, path, o) })
	}
	if err != nil {
		return fmt.Errorf("copying %s to %s: %w", p.path, path, err)
	}
	return nil
}

func (p *Project) copyTo(ctx context.Context, path string, o CopyOptions) error {
	p.mu.RLock()
	b := &build{
		ctx:         ctx,
		progress:    o.Progress,
		source:      p.target,
		staging:     p.staging,
		old:         p.saved,
		items:       maps.Clone(p.items),
		mustCompact: true,
	}
	p.mu.RUnlock()
	if b.old == nil {
		return fs.ErrClosed
	}
	b.header = header{marker: marker{projectFormat, formatVersion, newID()}}
	for _, e := range b.items.sorted() {
		if kind, hollow := o.Hollow[e.Kind]; hollow {
			delete(b.items, e.Ref)
			e.Kind = kind
			if b.items[e.Ref].ID != "" {
				e.Name = e.ID
			}
			b.hollow = append(b.hollow, e.Item)
		}
	}
	err := create(path, func(draft string) error {
		b.path = draft
		if err := b.run(); err != nil {
			return err
		}
		if b.cloned && b.hollow != nil {
			return errors.New("another program has stored references in the project that keep it from shrinking")
		}
		// A clone reads by name, and so suffers from a colleague's save as well.
		now, err := files.Stat(b.source)
		if !unchanged(b.source, b.old.info) && (b.cloned || err == nil && os.SameFile(now, b.old.info)) {
			return errors.New("another program has changed the project; open it again")
		}
		return flush(ctx, draft)
	})
	if err != nil {
		return err
	}
	b.report(b.total)
	return nil
}

// Copy is [Project.Copy], with the staged changes. Commits wait for it.
func (w *Writer) Copy(ctx context.Context, path string, o CopyOptions) error {
	w.committing.Lock()
	defer w.committing.Unlock()
	w.mu.Lock()
	err := w.reload()
	w.mu.Unlock()
	if err != nil {
		return w.fail(err)
	}
	return w.Project.Copy(ctx, path, o)
}
