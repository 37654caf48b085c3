package project

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"rodas/io/internal/h5"
)

// Fault is damage to an item or, if Ref is zero, to another part of the file.
// It matches [ErrDamaged].
type Fault struct {
	Ref Ref
	Err error
}

// Error names the item and the damage.
func (f *Fault) Error() string {
	if f.Ref == (Ref{}) {
		return fmt.Sprintf("%v: %v", ErrDamaged, f.Err)
	}
	return fmt.Sprintf("%v: %v: %v", ErrDamaged, f.Ref, f.Err)
}

// Unwrap returns ErrDamaged and the cause.
func (f *Fault) Unwrap() []error { return []error{ErrDamaged, f.Err} }

// Faults returns the damage that opening the project showed, which is that of
// the items that are [Item.Damaged]. It reads nothing from disk.
func (p *Project) Faults() (faults []Fault) {
	for _, e := range p.catalog().sorted() {
		if e.Damaged != "" {
			faults = append(faults, Fault{e.Ref, damage(e.Damaged)})
		}
	}
	return faults
}

// damage is the cause that an item's Damaged gives.
type damage string

func (d damage) Error() string { return string(d) }

// Verdict is what [Project.Verify] found.
type Verdict struct {
	Faults []Fault
	// Unguarded holds the paths of datasets that have no checksum to test, as
	// other programs write them.
	Unguarded []string
	Bytes     int64 // of the datasets tested
}

// Verify tests every checksum in the project, those of other programs' data
// included, and that no item is among its own sources. Whether a record makes
// sense shows when it is loaded. The error is never a fault of the file.
//
// Unless nil, progress is called with the bytes read and an estimate of their total.
func (p *Project) Verify(ctx context.Context, progress func(done, total int64)) (Verdict, error) {
	var v Verdict
	var failure error
	verify := func(p *Project) error {
		v, failure = p.verify(ctx, progress)
		found := failure
		for _, f := range v.Faults {
			found = errors.Join(found, f.Err)
		}
		return found
	}
	first := verify(p)
	if ctx.Err() != nil {
		return v, failure
	}
	// What looks like damage may be a save from another machine.
	if err := p.afresh(first, verify); errors.Is(err, errSavedElsewhere) {
		return Verdict{}, p.fail(err)
	}
	return v, failure
}

func (p *Project) verify(ctx context.Context, progress func(done, total int64)) (Verdict, error) {
	root, size, saved, err := p.root()
	if err != nil {
		return Verdict{}, p.fail(err)
	}
	defer root.Release()
	var v Verdict
	verify := func(g *h5.Group, ref Ref, skip map[string]bool) error {
		verifier := h5.Verifier{Skip: skip, Step: func(bytes int64) error {
			v.Bytes += bytes
			if progress != nil {
				progress(min(v.Bytes, size), size)
			}
			return ctx.Err()
		}}
		err := verifier.Verify(g)
		for _, f := range verifier.Faults {
			v.Faults = append(v.Faults, Fault{ref, fmt.Errorf("%s: %w", f.Path, f.Err)})
		}
		for _, path := range verifier.Unguarded {
			v.Unguarded = append(v.Unguarded, strings.TrimLeft(ref.String()+"/"+path, "/"))
		}
		return err
	}
	l := p.catalog().lineage()
	for _, e := range l.items.sorted() {
		g, _, err := p.group(e.Ref)
		if err != nil {
			v.Faults = append(v.Faults, Fault{e.Ref, err})
			continue
		}
		err = verify(g, e.Ref, nil)
		g.Release()
		if err != nil {
			return v, err
		}
		if l.staleness(e.Ref) != "" && l.dependents(e.Ref)[e.Ref] {
			v.Faults = append(v.Faults, Fault{e.Ref, damage(circular)})
		}
	}
	items := map[string]bool{}
	for _, e := range saved {
		items[e.link()] = true
	}
	err = verify(root, Ref{}, items)
	return v, err
}

// firstFault tests all of a file's checksums.
func firstFault(f *h5.File) error {
	v := h5.Verifier{Step: func(int64) error { return nil }}
	if err := v.Verify(&f.Group); err != nil || len(v.Faults) == 0 {
		return err
	}
	return fmt.Errorf("%s: %w", v.Faults[0].Path, v.Faults[0].Err)
}

// root opens the saved file's root group, and returns the file's size and items too.
func (p *Project) root() (*h5.Group, int64, catalog, error) {
	p.mu.RLock()
	defer p.mu.RUnlock()
	if p.saved == nil {
		return nil, 0, nil, fs.ErrClosed
	} else if p.saved.released {
		return nil, 0, nil, errReleased
	}
	g, err := p.saved.file.Reopen()
	return g, p.saved.info.Size(), p.saved.items, err
}
