package arrays

import (
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"rodas/io/internal/h5"
)

// IsHDF5 looks for the format's signature, which follows a user's block of 0, 512, 1024, … bytes.
func IsHDF5(f io.ReaderAt) bool {
	const signature = "\x89HDF\r\n\x1a\n"
	var found [len(signature)]byte
	for at := int64(0); ; at = max(512, 2*at) {
		if _, err := f.ReadAt(found[:], at); err != nil || string(found[:]) == signature {
			return err == nil
		}
	}
}

// hdf5 lists a file's datasets. References are only looked up among those, and so never followed by the library.
type hdf5 struct {
	*File
	root      *h5.File
	room      budget
	byAddress map[uint64]*Variable // nil for a group
	scales    map[*Variable][][]uint64
	cells     map[*Variable][][]uint64
}

// OpenHDF5 lists the datasets in all groups. A group's attributes of one number become variables too.
func OpenHDF5(name string) (*File, error) {
	root, err := h5.Open(name)
	if err != nil {
		return nil, err
	}
	h := &hdf5{
		File: &File{Format: "hdf5", release: root.Release, Attributes: attributesOf(root)}, root: root,
		byAddress: map[uint64]*Variable{}, scales: map[*Variable][][]uint64{}, cells: map[*Variable][][]uint64{},
	}
	if h.Texts["format"] != "rodas-project" { // which its reader refuses, and is large
		err = h.list(&root.Group, nil)
	}
	if err != nil {
		root.Release()
		return nil, err
	}
	h.resolve()
	return h.File, nil
}

func (h *hdf5) list(group *h5.Group, parents []string) error {
	names, err := group.Names()
	if err != nil {
		return err
	}
	for _, name := range names {
		if err := h.room.count(len(parents)); err != nil {
			return err
		}
		links := append(slices.Clip(parents), name)
		v := &Variable{Name: strings.Join(links, "/")}
		member, err := group.Member(name)
		address, _ := group.Address(name) // Member has met any error
		known, seen := h.byAddress[address]
		switch {
		case err != nil:
			v.Err = err
		case member == h5.LinkMember:
			v.Err = errors.New("is a link, which is not followed; store the data under that name")
		case member == h5.GroupMember && !seen:
			h.byAddress[address] = nil
			if err := h.enter(group, links); err != nil {
				return err
			}
			continue
		case member != h5.DatasetMember:
			continue
		default:
			if known == nil {
				h.byAddress[address] = v
			}
			h.describe(v, group, links)
		}
		if !strings.HasPrefix(links[0], "#") { // where MATLAB keeps the contents of cells
			h.Variables = append(h.Variables, v)
		}
	}
	return nil
}

func (h *hdf5) enter(parent *h5.Group, links []string) error {
	group, err := parent.OpenGroup(links[len(links)-1])
	if err != nil {
		return err
	}
	defer group.Release()
	numbers := attributesOf(group).Numbers
	for _, name := range []string{"t", "time", "Time"} {
		if values := numbers[name]; len(values) == 1 {
			h.Variables = append(h.Variables, Of(strings.Join(links, "/")+"/"+name, values))
		}
	}
	return h.list(group, links)
}

type attributed interface {
	AttributeNames() ([]string, error)
	OpenAttribute(name string) (*h5.Array, error)
}

// attributesOf leaves out those that are large, or cannot be read.
func attributesOf(o attributed) (found Attributes) {
	const mostBytes = 4096
	names, _ := o.AttributeNames()
	for _, name := range names {
		a, err := o.OpenAttribute(name)
		if err != nil {
			continue
		}
		if a.Bytes() <= mostBytes && a.IsNumeric() {
			if values, err := a.Numbers(); err == nil {
				found.setNumbers(name, values)
			}
		} else if a.Bytes() <= mostBytes {
			if texts, err := a.Strings(); err == nil {
				found.setText(name, strings.Join(texts, "\n"))
			}
		}
		a.Release()
	}
	return found
}

func (h *hdf5) describe(v *Variable, group *h5.Group, links []string) {
	const mostWords = 4 << 20 // bytes
	d, err := group.OpenDataset(links[len(links)-1])
	if err != nil {
		v.Err = errors.Unwrap(err)
		return
	}
	defer d.Release()
	v.Shape, v.Attributes = d.Shape(), attributesOf(d)
	if a, err := d.OpenAttribute("DIMENSION_LIST"); err == nil {
		h.scales[v], v.Err = a.References()
		a.Release()
	}
	class := v.Texts["MATLAB_class"]
	if class != "" {
		h.Format, h.Reversed = "matlab", true
	}
	switch {
	case v.Numbers["MATLAB_empty"] != nil:
		*v = *Of(v.Name, nil, 0)
	case class == "char" && d.IsNumeric() && d.Bytes() <= mostWords:
		codes, err := d.Numbers()
		v.Words, v.Err = []string{letters(codes)}, err
	case d.IsNumeric() || d.Check(h5.Bool) == nil:
		v.rows = func(first, n int, dst []float64) error { return h.read(links, first, n, dst) }
	default:
		if h.cells[v], err = d.References(); err != nil {
			v.Err = err
		} else if d.Bytes() <= mostWords {
			v.Words, _ = d.Strings() // it may be of any other type
		}
	}
}

// read opens a dataset anew, since a file may have too many to keep open.
func (h *hdf5) read(links []string, first, n int, dst []float64) error {
	group := &h.root.Group
	for _, name := range links[:len(links)-1] {
		child, err := group.OpenGroup(name)
		if err != nil {
			return err
		}
		defer child.Release()
		group = child
	}
	d, err := group.OpenDataset(links[len(links)-1])
	if err != nil {
		return err
	}
	defer d.Release()
	if len(d.Shape()) == 0 {
		values, err := d.Numbers()
		copy(dst, values)
		return err
	}
	if d.IsNumeric() {
		return d.ReadNumbers(first, n, dst)
	}
	truths := make([]byte, len(dst))
	err = d.ReadRows(h5.Bool, first, n, truths)
	for i, truth := range truths {
		dst[i] = float64(truth)
	}
	return err
}

// resolve turns references into axes and cells.
func (h *hdf5) resolve() {
	for _, v := range h.Variables {
		labels := strings.Split(v.Texts["DIMENSION_LABELS"], "\n")
		labelled := v.Texts["DIMENSION_LABELS"] != "" && len(labels) == len(v.Shape)
		if !labelled && (len(h.scales[v]) != len(v.Shape) || len(v.Shape) == 0) {
			continue
		}
		v.Axes = make([][]string, len(v.Shape))
		for axis := range v.Axes {
			if labelled && labels[axis] != "" {
				v.Axes[axis] = []string{labels[axis]}
			}
			if axis >= len(h.scales[v]) {
				continue
			}
			for _, address := range h.scales[v][axis] {
				if scale := h.byAddress[address]; scale != nil {
					v.Axes[axis] = append(v.Axes[axis], path.Base(scale.Name))
				}
			}
		}
	}
	for v, lists := range h.cells {
		for _, list := range lists {
			cell := h.byAddress[list[0]]
			if cell == nil {
				cell = &Variable{Name: v.Name + "{}", Shape: []int{0}}
			}
			v.Cells = append(v.Cells, cell)
		}
	}
}
