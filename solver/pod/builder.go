package pod

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// Settings says which basis to build.
type Settings struct {
	// Modes is the most modes to keep. The basis has fewer if the snapshots span fewer.
	Modes int
	// Inner is the symmetric, positive definite matrix of the inner product, such
	// as a mass matrix; nil means Euclidean.
	Inner *linalg.CSR
}

// Builder accumulates snapshots.
//
// It holds a sketch Z, whose rows are new snapshots and orthogonal combinations
// of earlier ones. Such combinations leave ZᵀZ, and so the POD, as it is. When
// the sketch is full, it is rotated so that its strongest directions come first,
// and the weaker half is dropped. That is the only approximation: no squared
// singular value falls by more than the sum, over the compressions, of the
// largest squared singular value dropped. Spare rows keep that small.
type Builder struct {
	settings Settings
	size     int       // values in a snapshot
	keep     int       // rows that survive a compression
	capacity int       // rows that set one off
	data     []float64 // the sketch, row after row
	added    int       // snapshots so far
	failed   error     // why the sketch is no longer whole
}

// NewBuilder returns a builder for snapshots of size values each.
func NewBuilder(size int, s Settings) (*Builder, error) {
	switch {
	case size < 1:
		return nil, errors.New("a snapshot needs at least one value")
	case s.Modes < 1:
		return nil, fmt.Errorf("a basis needs at least one mode, not %d", s.Modes)
	case s.Inner != nil && (s.Inner.Rows != size || s.Inner.Cols != size):
		rows, cols := s.Inner.Rows, s.Inner.Cols
		return nil, fmt.Errorf("the inner product's matrix is %d × %d, but a snapshot has %d values", rows, cols, size)
	}
	s.Modes = min(s.Modes, size)
	keep := s.Modes + max(s.Modes/8, 24)
	return &Builder{settings: s, size: size, keep: keep, capacity: keep + max(keep, 128)}, nil
}

// Add takes one snapshot, which the caller may then reuse. If the snapshot is
// refused or ctx is done, the builder stays as it was.
func (b *Builder) Add(ctx context.Context, snapshot []float32) error {
	if err := b.ready(ctx); err != nil {
		return err
	}
	if len(snapshot) != b.size {
		return fmt.Errorf("snapshot %d has %d values, not %d", b.added+1, len(snapshot), b.size)
	}
	for i, x := range snapshot {
		if math.IsNaN(float64(x - x)) {
			return fmt.Errorf("value %d of snapshot %d is %g", i+1, b.added+1, x)
		}
	}
	if len(b.data) == b.capacity*b.size {
		if err := b.compress(); err != nil {
			return err
		}
	}
	if len(b.data) == cap(b.data) {
		// Grow in a few large steps, so that asking for too many modes costs nothing.
		rows := min(b.capacity, max(1024, 4*len(b.data)/b.size))
		b.data = append(make([]float64, 0, rows*b.size), b.data...)
	}
	for _, x := range snapshot {
		b.data = append(b.data, float64(x))
	}
	b.added++
	return nil
}

// Basis returns the basis of the snapshots so far; more may be added afterwards.
// Modes weaker than 1e-12 of the first are rounding, and are left out. Each
// mode's largest value is positive.
func (b *Builder) Basis(ctx context.Context) (*Basis, error) {
	if err := b.ready(ctx); err != nil {
		return nil, err
	}
	if len(b.data) > 0 {
		if err := b.compress(); err != nil {
			return nil, err
		}
	}
	if len(b.data) == 0 {
		return nil, errors.New("there is no snapshot, other than zero, to build a basis from")
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return orthonormalise(b.sketch(), b.settings)
}

func (b *Builder) ready(ctx context.Context) error {
	if b.failed != nil {
		return b.failed
	}
	return ctx.Err()
}

func (b *Builder) sketch() *mat.Dense { return mat.NewDense(len(b.data)/b.size, b.size, b.data) }

func (b *Builder) compress() error {
	rows, err := compress(b.sketch(), b.keep, b.settings.Inner)
	if err != nil {
		b.failed = fmt.Errorf("compressing the snapshots: %w", err)
		return b.failed
	}
	b.data = b.data[:rows*b.size]
	return nil
}
