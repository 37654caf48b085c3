package h5

// #include <hdf5.h>
import "C"

import (
	"errors"
	"path"
)

// Verifier reads a tree of groups to test its checksums. It follows no soft or
// external link, and passes over what it has seen before.
type Verifier struct {
	// Skip holds the paths to leave out, such as "a/b", from the top group.
	Skip map[string]bool
	// Step is called between pieces with the bytes just read. An error from it stops the work.
	Step func(bytes int64) error

	Faults    []Fault
	Unguarded []string // the datasets that have no checksum to test

	seen map[C.haddr_t]bool
}

// Verify adds what it finds in and below g. Its error is that of Step.
func (v *Verifier) Verify(g *Group) error {
	v.seen = map[C.haddr_t]bool{}
	return v.group(g, "")
}

// sound notes a failure, and reports whether there was none.
func (v *Verifier) sound(at string, err error) bool {
	if err != nil {
		v.Faults = append(v.Faults, Fault{at, err})
	}
	return err == nil
}

func (v *Verifier) group(g *Group, at string) error {
	var attributes, links []string
	v.sound(at, call(func(s *session) { attributes, links = s.names(g.id, true), s.names(g.id, false) }))
	for _, name := range attributes {
		if a, err := g.OpenAttribute(name); err == nil {
			a.Release()
		} else if errors.Is(err, errChecksum) {
			v.sound(path.Join(at, name), errChecksum)
		}
	}
	for _, name := range links {
		var m Member
		var info C.H5O_info_t
		below := path.Join(at, name)
		if v.Skip[below] || !v.sound(below, call(func(s *session) { m, info = s.member(g.id, name) })) ||
			v.seen[info.addr] {
			continue
		}
		v.seen[info.addr] = true
		if err := v.member(g, name, m, below); err != nil {
			return err
		}
	}
	return v.Step(0)
}

func (v *Verifier) member(g *Group, name string, m Member, at string) error {
	switch m {
	case GroupMember:
		if child, err := g.OpenGroup(name); v.sound(at, err) {
			defer child.Release()
			return v.group(child, at)
		}
	case DatasetMember:
		a, err := g.OpenDataset(name)
		if errors.Is(err, errChecksum) {
			v.sound(at, err)
			return nil
		} else if err != nil { // it may be sparse or lie elsewhere, which is its owner's business
			v.Unguarded = append(v.Unguarded, at)
			return nil
		}
		defer a.Release()
		return v.dataset(a, at)
	}
	return nil
}

func (v *Verifier) dataset(a *Array, at string) error {
	c, err := a.vet()
	testable := err == nil && c.fletcher && a.stored.native()
	switch {
	case count(a.shape) == 0:
		return nil
	case a.seal == nil && !testable:
		v.Unguarded = append(v.Unguarded, at)
		return nil
	case !v.sound(at, err):
		return nil
	}
	row := count(a.shape[1:]) * a.stored.size
	step := max(1, pieceBytes/row)
	if a.seal != nil {
		step = max(1, step/a.seal.rows) * a.seal.rows
	}
	buffer := make([]byte, min(step, a.shape[0])*row)
	for first := 0; first < a.shape[0]; first += step {
		n := min(step, a.shape[0]-first)
		if !v.sound(at, a.ReadRows(a.stored, first, n, buffer[:n*row])) {
			break
		}
		if err := v.Step(int64(n * row)); err != nil {
			return err
		}
	}
	return nil
}
