package project

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"rodas/io/internal/h5"
	"rodas/io/internal/h5/codec"
)

// Rows reads a dataset of two dimensions a few rows at a time. It is safe for
// concurrent use, and sees the item as it was when opened, even after the item
// is replaced or the project closed. Over NFS, it fails once another machine has
// replaced the item.
type Rows[T float32 | float64 | complex128] struct {
	from          *origin
	path          string // of the dataset in its item
	where         string
	rows, columns int

	mu    sync.RWMutex
	array *h5.Array // nil once closed
}

// OpenRows opens an item's dataset, named by its tag, or by a path of tags
// such as "fields/velocity". Stored float32 can be read as float64.
func OpenRows[T float32 | float64 | complex128](p *Project, ref Ref, dataset string) (*Rows[T], error) {
	r := &Rows[T]{where: fmt.Sprintf("%s: %v: %s", p.path, ref, dataset), path: dataset}
	from, err := p.read(ref, r.open)
	if err != nil {
		return nil, p.unreadable(ref, err)
	}
	r.from = &from
	shape := r.array.Shape()
	r.rows, r.columns = shape[0], shape[1]
	return r, nil
}

// open opens the dataset in an item's group, in the place of any that was open.
func (r *Rows[T]) open(item *h5.Group) error {
	array, err := openDataset(item, strings.Split(r.path, "/"))
	if err != nil {
		return err
	}
	t, _ := codec.Elements[T](nil)
	shape := array.Shape()
	err = array.Check(t)
	if err == nil && len(shape) != 2 {
		err = fmt.Errorf("has the shape %v, not rows and columns", shape)
	}
	if err == nil && r.array != nil && !slices.Equal(shape, r.array.Shape()) {
		err = errSavedElsewhere
	}
	if err == nil {
		err = array.Vet()
	}
	if err != nil {
		array.Release()
		return fmt.Errorf("%s: %w", r.path, err)
	}
	if r.array != nil {
		r.array.Release()
	}
	r.array = array
	return nil
}

func openDataset(g *h5.Group, path []string) (*h5.Array, error) {
	if len(path) == 1 {
		return g.OpenDataset(path[0])
	}
	inner, err := g.OpenGroup(path[0])
	if err != nil {
		return nil, err
	}
	defer inner.Release()
	return openDataset(inner, path[1:])
}

// Len returns the number of rows.
func (r *Rows[T]) Len() int { return r.rows }

// Width returns the number of values in a row.
func (r *Rows[T]) Width() int { return r.columns }

// Read fills dst with rows, end to end, from row first on. The length of dst,
// a multiple of the width, says how many.
func (r *Rows[T]) Read(dst []T, first int) error {
	n := len(dst) / max(r.columns, 1)
	if n*r.columns != len(dst) {
		return fmt.Errorf("%s: rows of %d values do not fill %d", r.where, r.columns, len(dst))
	}
	t, bytes := codec.Elements(dst)
	read := func() error {
		if r.array == nil {
			return fs.ErrClosed
		}
		return r.array.ReadRows(t, first, n, bytes)
	}
	r.mu.RLock()
	err := read()
	r.mu.RUnlock()
	if err == nil {
		return nil
	} else if first < 0 || first > r.rows-n || errors.Is(err, fs.ErrClosed) {
		return fmt.Errorf("%s: %w", r.where, err)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	err = r.from.again(read(), func(item *h5.Group) error {
		if r.array != nil {
			if err := r.open(item); err != nil {
				return err
			}
		}
		return read()
	})
	if err == nil {
		return nil
	} else if !harmless(err) {
		err = fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return fmt.Errorf("%s: %w", r.where, err)
}

// Close releases the dataset.
func (r *Rows[T]) Close() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	array := r.array
	r.array = nil
	if array == nil {
		return nil
	}
	return array.Close()
}
