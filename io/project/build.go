package project

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"rodas/io/internal/h5"
	"rodas/io/internal/h5/codec"
)

const (
	// A file is compacted after a deletion, and once replacements have left
	// more than one part in unusedShare unused.
	unusedShare = 100
	// cloneBytes is how much is cloned between looks at the context.
	cloneBytes = 8 << 20
)

// build makes the file that a commit puts in the project's place.
//
// It starts from the old file less the removed items. While little is unused,
// that is a clone of the bytes, which some file systems make without copying;
// otherwise it is a copy of the objects, which gives the space back. Then the
// renamed items are moved and the staged ones are added.
type build struct {
	ctx      context.Context
	progress func(done, total int64)
	source   string // the old file
	path     string // the new file, empty at first
	staging  staging
	old      *snapshot
	items    catalog // what the new file is to hold
	changes  []change
	header   header // of the new file
	hollow   []Item // to store without content

	mustCompact, cloned bool
	unsound             bool // a removed item is damaged, so only compacting can leave it out

	removed      []Ref
	moved, added []entry
	unused       int64
	done, total  int64
	warnings     []string
}

func (b *build) run() error {
	if err := b.survey(); err != nil {
		return err
	}
	if err := b.step(0); err != nil {
		return err
	}
	if b.mustCompact || b.unused > b.old.info.Size()/unusedShare {
		err := edit(b.path, h5.Create, b.compact)
		barred := errors.Is(err, h5.ErrBarred)
		if b.unsound && barred {
			return fmt.Errorf("another part is damaged too, and must be deleted as well: %w", err)
		} else if b.unsound || !barred && !errors.Is(err, h5.ErrReferences) {
			return err
		}
		// Such references, and what is too damaged to copy, hold only while
		// nothing moves in the file. They matter more than the space.
		b.warnings = append(b.warnings, fmt.Sprintf("The file could not shrink, because of what is stored at %v.", err))
	}
	b.cloned = true
	b.total += b.unused
	if err := b.clone(); err != nil {
		return err
	}
	return edit(b.path, h5.Update, func(f *h5.File) error {
		for _, ref := range b.removed {
			if err := inKind(f, ref.Kind, func(g *h5.Group) error { return g.Unlink(escape(ref.Name)) }); err != nil {
				return err
			}
		}
		return b.finish(f, b.unused)
	})
}

// survey sorts the items into removed, moved and added, and weighs them.
func (b *build) survey() error {
	kept := map[Ref]bool{}
	for _, e := range b.items.sorted() {
		if e.staged != "" {
			info, err := files.Stat(b.staging.path(e.staged))
			if err != nil {
				return err
			}
			b.added, b.total = append(b.added, e), b.total+info.Size()
			continue
		}
		kept[e.stored] = true
		if e.stored != e.Ref {
			b.moved = append(b.moved, e)
		}
	}
	size := b.old.info.Size()
	b.unused = min(max(b.old.header.Unused, 0), size)
	for ref := range b.old.items {
		if kept[ref] {
			continue
		}
		var bytes int64
		g, err := openItem(b.old.file, ref)
		if err == nil {
			bytes, err = g.Size()
			g.Release()
		}
		if err != nil {
			bytes, b.unsound = size, true // a damaged item is left behind by compacting, never walked
		}
		b.removed = append(b.removed, ref)
		b.unused = min(b.unused+bytes, size)
	}
	b.total += size - b.unused
	return nil
}

// step counts copied bytes, and fails once the commit is cancelled.
func (b *build) step(bytes int64) error {
	b.done += bytes
	b.report(min(b.done, b.total-1))
	return b.ctx.Err()
}

func (b *build) report(done int64) {
	if b.progress != nil {
		b.progress(max(done, 0), b.total)
	}
}

// clone copies the old file's bytes. On Linux that is copy_file_range, which
// shares blocks or copies on the server where the file system can.
func (b *build) clone() (err error) {
	src, err := files.Open(b.source)
	if err != nil {
		return err
	}
	defer func() { _ = src.Close() }()
	dst, err := files.OpenFile(b.path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, files.Close(dst)) }()
	for {
		n, err := obtain("copy", b.path, func(string) (int64, error) { return io.CopyN(dst, src, cloneBytes) })
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if err := b.step(n); err != nil || n < cloneBytes {
			return err
		}
	}
}

func (b *build) compact(f *h5.File) error {
	if err := reserve(b.path, b.total+b.total/64+256<<10); err != nil {
		return err
	}
	copier := h5.Copier{Skip: map[string]bool{}, Step: b.step}
	for _, ref := range b.removed {
		copier.Skip[b.old.items[ref].link()] = true
	}
	if err := copier.Copy(&f.Group, &b.old.file.Group); err != nil {
		return err
	}
	if err := b.finish(f, 0); err != nil {
		return err
	}
	return unreserve(b.path)
}

// finish moves and adds items, and writes the header.
func (b *build) finish(f *h5.File, unused int64) error {
	// Moves go by way of names that no item has, as two may swap theirs.
	parked := func(e entry) string { return "%moving " + escape(e.Name) }
	for _, e := range b.moved {
		err := inKind(f, e.Kind, func(g *h5.Group) error { return g.Move(escape(e.stored.Name), parked(e)) })
		if err != nil {
			return err
		}
	}
	for _, e := range b.moved {
		if err := b.place(f, e, func(g *h5.Group) error { return g.Move(parked(e), escape(e.Name)) }); err != nil {
			return err
		}
	}
	for _, e := range b.added {
		if err := b.place(f, e, func(g *h5.Group) error { return b.add(g, e) }); err != nil {
			return err
		}
	}
	for _, it := range b.hollow {
		if err := writeItem(f, it, nil); err != nil {
			return fmt.Errorf("%v: %w", it.Ref, err)
		}
	}
	b.header.Unused = unused
	return codec.Write(&f.Group, b.header)
}

func inKind(f *h5.File, kind string, do func(*h5.Group) error) error {
	g, err := ensureKind(f, kind)
	if err != nil {
		return err
	}
	defer g.Release()
	return do(g)
}

// place frees an item's name and calls put with the group of its kind.
func (b *build) place(f *h5.File, e entry, put func(*h5.Group) error) error {
	err := b.makeRoom(&f.Group, "/", escape(e.Kind), h5.GroupMember)
	if err == nil {
		err = inKind(f, e.Kind, func(g *h5.Group) error {
			if err := b.makeRoom(g, "/"+escape(e.Kind)+"/", escape(e.Name), h5.NoMember); err != nil {
				return err
			}
			return put(g)
		})
	}
	if err != nil {
		return fmt.Errorf("%v: %w", e.Ref, err)
	}
	return nil
}

// makeRoom renames what someone else stored under a link that we need, unless
// it is of the sort that we can use.
func (b *build) makeRoom(g *h5.Group, at, link string, usable h5.Member) error {
	member, err := g.Member(link)
	if err != nil || member == h5.NoMember || member == usable {
		return err
	}
	aside := link + " (kept " + newID()[:6] + ")"
	warning := fmt.Sprintf("Another program had stored something at %s. It is now at %s.", at+link, at+aside)
	b.warnings = append(b.warnings, warning)
	return g.Move(link, aside)
}

func (b *build) add(kind *h5.Group, e entry) error {
	src, err := b.staging.openItem(e)
	if err != nil {
		return err
	}
	defer src.Release()
	dst, err := kind.CreateGroup(escape(e.Name))
	if err != nil {
		return err
	}
	defer dst.Release()
	return (&h5.Copier{Step: b.step}).Copy(dst, src)
}
