package h5

// #include <hdf5.h>
import "C"

import "fmt"

// Copier copies a tree of groups from one file to another, with whatever
// attributes, datasets and links it holds. Chunks are copied as they are
// stored, so damage stays detectable by their checksums. A Copier serves one
// call of Copy.
//
// Version 1.10 of the library can crash when a write fails as it copies a
// dataset of another program, so the caller should reserve the space first.
type Copier struct {
	// Skip holds the paths to leave out, such as "a/b", from the top group.
	Skip map[string]bool
	// Step is called between pieces with the bytes just copied. An error from
	// it stops the copy.
	Step func(bytes int64) error

	top    *Group
	copied map[C.haddr_t]string // the paths of the objects, by their addresses in the source
}

// Copy copies the attributes and members of src into dst.
func (c *Copier) Copy(dst, src *Group) error {
	c.top, c.copied = dst, map[C.haddr_t]string{}
	var info C.H5O_info_t
	if err := call(func(s *session) { s.ok(C.H5Oget_info2(src.id, &info, C.H5O_INFO_BASIC)) }); err != nil {
		return err
	}
	c.copied[info.addr] = "."
	if err := c.group(dst, src, ""); err != nil {
		return err
	}
	return c.relink(dst, src)
}

func (c *Copier) group(dst, src *Group, at string) error {
	var names []string
	err := call(func(s *session) {
		s.copyAttributes(dst.id, src.id)
		names = s.names(src.id, false)
	})
	if err != nil {
		return fmt.Errorf("/%s: %w", at, err)
	}
	for _, name := range names {
		below := name
		if at != "" {
			below = at + "/" + name
		}
		if c.Skip[below] {
			continue
		}
		if err := c.member(dst, src, name, below); err != nil {
			return err
		}
	}
	return nil
}

func (c *Copier) member(dst, src *Group, name, at string) error {
	var left Member // what is still to copy after the first turn
	err := call(func(s *session) {
		m, info := s.member(src.id, name)
		first, again := c.copied[info.addr]
		switch {
		case s.err != nil:
		case m == LinkMember:
			s.ok(C.H5Lcopy(src.id, text(name), dst.id, text(name), s.utf8Link(), C.H5P_DEFAULT))
		case again:
			s.ok(C.H5Lcreate_hard(c.top.id, text(first), dst.id, text(name), s.utf8Link(), C.H5P_DEFAULT))
		case m == TypeMember:
			s.copyObject(dst.id, src.id, name)
			c.copied[info.addr] = at
		default:
			left, c.copied[info.addr] = m, at
		}
	})
	if err == nil && left == DatasetMember {
		err = c.dataset(dst, src, name)
	}
	if err != nil {
		return fmt.Errorf("/%s: %w", at, err)
	}
	if left != GroupMember {
		return nil
	}
	from, err := src.OpenGroup(name)
	if err != nil {
		return err
	}
	defer from.Release()
	to, err := dst.CreateGroup(name)
	if err != nil {
		return err
	}
	defer to.Release()
	return c.group(to, from, at)
}

// copyObject has the library copy an object in one go. Attributes are copied
// apart, so that their sizes are checked.
func (s *session) copyObject(dst, src C.hid_t, name string) {
	options := s.temp(C.H5Pcreate(C.H5P_CLS_OBJECT_COPY_ID_g))
	s.ok(C.H5Pset_copy_object(options, C.H5O_COPY_WITHOUT_ATTR_FLAG))
	if s.ok(C.H5Ocopy(src, text(name), dst, text(name), options, s.utf8Link())) {
		s.copyAttributes(s.temp(C.H5Oopen(dst, text(name), C.H5P_DEFAULT)),
			s.temp(C.H5Oopen(src, text(name), C.H5P_DEFAULT)))
	}
}

// portable returns a copy of a datatype that is tied to no file.
func (s *session) portable(datatype C.hid_t) C.hid_t {
	return s.temp(C.H5Tcopy(s.temp(datatype)))
}

func (s *session) copyAttributes(dst, src C.hid_t) {
	for _, name := range s.names(src, true) {
		from := s.temp(C.H5Aopen(src, text(name), C.H5P_DEFAULT))
		datatype := s.portable(C.H5Aget_type(from))
		space := s.temp(C.H5Aget_space(from))
		size := float64(C.H5Sget_simple_extent_npoints(space)) * float64(C.H5Tget_size(datatype))
		if size < 0 || size > 2*float64(s.fileSize(src)) {
			s.failf("attribute %s is larger than its file", name)
		}
		if s.err != nil {
			return
		}
		to := s.temp(C.H5Acreate2(dst, text(name), datatype, space, C.H5P_DEFAULT, C.H5P_DEFAULT))
		if data := make([]byte, int(size)); size > 0 && s.ok(C.H5Aread(from, datatype, pointer(data))) {
			s.ok(C.H5Awrite(to, datatype, pointer(data)))
			s.ok(C.H5Dvlen_reclaim(datatype, space, C.H5P_DEFAULT, pointer(data)))
		}
	}
}

// grid is the layout of a chunked dataset.
type grid struct {
	dims, chunk [C.H5S_MAX_RANK]C.hsize_t
	rank        int
}

// fullGrid returns a dataset's layout, and whether it has all of its chunks.
func (s *session) fullGrid(dataset, space, creation C.hid_t) (g grid, full bool) {
	if C.H5Pget_layout(creation) != C.H5D_CHUNKED {
		return g, false
	}
	g.rank = int(C.H5Sget_simple_extent_dims(space, &g.dims[0], nil))
	var have C.hsize_t
	if !s.ok(C.H5Pget_chunk(creation, C.int(g.rank), &g.chunk[0])) ||
		!s.ok(C.H5Dget_num_chunks(dataset, space, &have)) {
		return g, false
	}
	want := C.hsize_t(1)
	for i := range g.rank {
		want *= (g.dims[i] + g.chunk[i] - 1) / max(g.chunk[i], 1)
	}
	return g, have == want
}

// next moves origin to the following chunk, and reports whether there is one.
func (g *grid) next(origin []C.hsize_t) bool {
	for i := g.rank - 1; i >= 0; i-- {
		origin[i] += g.chunk[i]
		if origin[i] < g.dims[i] {
			return true
		}
		origin[i] = 0
	}
	return false
}

// selfContained reports whether a type's values lie wholly in their chunks,
// with no part in the file's heap.
func selfContained(datatype C.hid_t) bool {
	if C.H5Tget_class(datatype) == C.H5T_STRING {
		return C.H5Tis_variable_str(datatype) == 0
	}
	return C.H5Tdetect_class(datatype, C.H5T_VLEN) == 0 && C.H5Tdetect_class(datatype, C.H5T_STRING) == 0
}

// dataset copies chunk by chunk where it can, which covers all that
// WriteDataset makes. The library's own copy, which cannot be interrupted,
// serves for the rest.
func (c *Copier) dataset(dst, src *Group, name string) error {
	var from, to object
	var layout grid
	var size int64
	err := call(func(s *session) {
		id := s.temp(C.H5Dopen2(src.id, text(name), C.H5P_DEFAULT))
		datatype := s.portable(C.H5Dget_type(id))
		creation := s.temp(C.H5Dget_create_plist(id))
		if s.err == nil && elsewhere(creation) {
			s.copyObject(dst.id, src.id, name)
			return
		}
		space := s.temp(C.H5Dget_space(id))
		size = min(int64(C.H5Dget_storage_size(id)), s.fileSize(id))
		piecewise := selfContained(datatype) && C.H5Pall_filters_avail(creation) > 0
		if piecewise && C.H5Sget_simple_extent_npoints(space) != 0 {
			layout, piecewise = s.fullGrid(id, space, creation)
		}
		if s.err != nil {
			return
		}
		if !piecewise {
			s.copyObject(dst.id, src.id, name)
			return
		}
		created := s.temp(C.H5Dcreate2(dst.id, text(name), datatype, space, s.utf8Link(), creation, C.H5P_DEFAULT))
		s.copyAttributes(created, id)
		if s.err == nil {
			from.id, to.id = s.keep(id), s.keep(created)
		}
	})
	defer from.Release()
	defer to.Release()
	if err != nil {
		return err
	}
	if to.id == 0 {
		return c.Step(size)
	}
	if err := c.chunks(to.id, from.id, layout, size); err != nil {
		return err
	}
	return to.Close()
}

// chunks copies the stored chunks of a dataset that takes limit bytes.
func (c *Copier) chunks(dst, src C.hid_t, layout grid, limit int64) error {
	origin := make([]C.hsize_t, layout.rank)
	var buffer []byte
	for more := layout.rank > 0; more; more = layout.next(origin) {
		var size C.hsize_t
		err := call(func(s *session) {
			if !s.ok(C.H5Dget_chunk_storage_size(src, &origin[0], &size)) || size > C.hsize_t(limit) {
				s.failf("a chunk is larger than its dataset")
				return
			}
			if int(size) > len(buffer) {
				buffer = make([]byte, size)
			}
			var filters C.uint32_t
			if s.ok(C.H5Dread_chunk(src, C.H5P_DEFAULT, &origin[0], &filters, pointer(buffer))) {
				s.ok(C.H5Dwrite_chunk(dst, C.H5P_DEFAULT, filters, &origin[0], C.size_t(size), pointer(buffer)))
			}
		})
		if err != nil {
			return err
		}
		if err := c.Step(int64(size)); err != nil {
			return err
		}
	}
	return nil
}
