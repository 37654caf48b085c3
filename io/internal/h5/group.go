package h5

/*
#include <stdlib.h>
#include <string.h>
#include <hdf5.h>

// names holds strings end to end, each with its NUL.
typedef struct { char *text; size_t size, room; } names;

static herr_t add_name(names *n, const char *name) {
	size_t size = strlen(name) + 1;
	if (n->size + size > n->room) {
		char *text = realloc(n->text, n->room = 2 * (n->size + size));
		if (text == NULL) return -1;
		n->text = text;
	}
	memcpy(n->text + n->size, name, size);
	n->size += size;
	return 0;
}

static herr_t add_link(hid_t g, const char *name, const H5L_info_t *i, void *n) { return add_name(n, name); }
static herr_t add_attribute(hid_t o, const char *name, const H5A_info_t *i, void *n) { return add_name(n, name); }

static herr_t list_names(hid_t o, int attributes, names *n) {
	if (attributes) return H5Aiterate2(o, H5_INDEX_NAME, H5_ITER_INC, NULL, add_attribute, n);
	return H5Literate(o, H5_INDEX_NAME, H5_ITER_INC, NULL, add_link, n);
}

static haddr_t link_address(const H5L_info_t *link) { return link->u.address; }
*/
import "C"

import (
	"fmt"
	"strings"
	"unsafe"
)

// Group is an open group. The names that its methods take are single links,
// never paths.
type Group struct{ object }

// Member says what a name in a group stands for.
type Member int

// The sorts of member.
const (
	NoMember Member = iota
	GroupMember
	DatasetMember
	LinkMember // a soft or external link, never followed
	TypeMember // a named datatype
)

// member looks a name up. The info is that of a hard link's object.
func (s *session) member(group C.hid_t, name string) (m Member, info C.H5O_info_t) {
	if name == "" || name == "." || strings.ContainsAny(name, "/\x00") {
		s.failf("%q is not the name of a link", name)
		return NoMember, info
	}
	if exists := C.H5Lexists(group, text(name), C.H5P_DEFAULT); !s.ok(exists) || exists == 0 {
		return NoMember, info
	}
	address, hard := s.address(group, name)
	if !hard || !s.admit(group, address) {
		return LinkMember, info
	}
	s.ok(C.H5Oget_info_by_name2(group, text(name), &info, C.H5O_INFO_BASIC, C.H5P_DEFAULT))
	switch info._type {
	case C.H5O_TYPE_GROUP:
		return GroupMember, info
	case C.H5O_TYPE_DATASET:
		return DatasetMember, info
	}
	return TypeMember, info
}

// address returns where a hard link leads, without going there.
func (s *session) address(group C.hid_t, name string) (address uint64, hard bool) {
	if strings.Contains(name, "/") { // the library would follow it as a path
		s.failf("%q is not the name of a link", name)
		return 0, false
	}
	var link C.H5L_info_t
	if !s.ok(C.H5Lget_info(group, text(name), &link, C.H5P_DEFAULT)) || link._type != C.H5L_TYPE_HARD {
		return 0, false
	}
	return uint64(C.link_address(&link)), true
}

// place is an address in an open file. The library never uses a file's number twice.
type place struct {
	file    C.ulong
	address uint64
}

// barred holds what is wrong with each object that failed its screening. The library's lock guards it.
var barred = map[place]string{}

func (s *session) place(id C.hid_t, address uint64) place {
	var info C.H5O_info_t
	s.ok(C.H5Oget_info2(id, &info, C.H5O_INFO_BASIC))
	return place{info.fileno, address}
}

// admit fails the session if the object at an address in a group's file is barred.
func (s *session) admit(group C.hid_t, address uint64) bool {
	if len(barred) > 0 {
		if why, found := barred[s.place(group, address)]; found {
			s.failf("%w: %s", ErrBarred, why)
		}
	}
	return s.err == nil
}

// expect fails the session unless name is a member of the given sort.
func (s *session) expect(group C.hid_t, name string, want Member, noun string) bool {
	m, _ := s.member(group, name)
	switch m {
	case want:
	case NoMember:
		s.failf("%w", ErrAbsent)
	default:
		s.failf("is not a %s", noun)
	}
	return s.err == nil
}

// Member says what name stands for.
func (g *Group) Member(name string) (m Member, err error) {
	err = call(func(s *session) { m, _ = s.member(g.id, name) })
	return m, err
}

// names lists an object's attributes or a group's links, in byte order.
func (s *session) names(id C.hid_t, attributes bool) []string {
	var list C.names
	var which C.int
	if attributes {
		which = 1
	}
	s.ok(C.list_names(id, which, &list))
	defer C.free(unsafe.Pointer(list.text))
	if s.err != nil || list.size == 0 {
		return nil
	}
	return strings.Split(C.GoStringN(list.text, C.int(list.size-1)), "\x00")
}

// Names lists the group's members in byte order.
func (g *Group) Names() (names []string, err error) {
	err = call(func(s *session) { names = s.names(g.id, false) })
	return names, err
}

// OpenGroup opens a subgroup, or fails with [ErrAbsent].
func (g *Group) OpenGroup(name string) (*Group, error) {
	child := new(Group)
	err := call(func(s *session) {
		if s.expect(g.id, name, GroupMember, "group") {
			child.id = s.keep(s.temp(C.H5Gopen2(g.id, text(name), C.H5P_DEFAULT)))
		}
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return child, nil
}

// Reopen returns another handle to the group, to be closed apart.
func (g *Group) Reopen() (*Group, error) {
	other := new(Group)
	err := call(func(s *session) { other.id = s.keep(s.temp(C.H5Gopen2(g.id, text("."), C.H5P_DEFAULT))) })
	return other, err
}

// utf8Link returns link creation properties that mark a name as UTF-8.
func (s *session) utf8Link() C.hid_t {
	list := s.temp(C.H5Pcreate(C.H5P_CLS_LINK_CREATE_ID_g))
	s.ok(C.H5Pset_char_encoding(list, C.H5T_CSET_UTF8))
	return list
}

// CreateGroup makes a subgroup.
func (g *Group) CreateGroup(name string) (*Group, error) {
	child := new(Group)
	err := call(func(s *session) {
		// Attributes stay in the object's header, under its checksum, until
		// one of them passes 64 KiB.
		creation := s.temp(C.H5Pcreate(C.H5P_CLS_GROUP_CREATE_ID_g))
		s.ok(C.H5Pset_attr_phase_change(creation, 256, 128))
		child.id = s.keep(s.temp(C.H5Gcreate2(g.id, text(name), s.utf8Link(), creation, C.H5P_DEFAULT)))
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return child, nil
}

// Move renames a member.
func (g *Group) Move(from, to string) error {
	return call(func(s *session) {
		s.ok(C.H5Lmove(g.id, text(from), g.id, text(to), s.utf8Link(), C.H5P_DEFAULT))
	})
}

// Unlink removes a member. The file does not shrink.
func (g *Group) Unlink(name string) error {
	return call(func(s *session) { s.ok(C.H5Ldelete(g.id, text(name), C.H5P_DEFAULT)) })
}

// Size estimates the bytes that the group and all below it take in the file.
// It fails if any of that is barred.
func (g *Group) Size() (total int64, err error) {
	err = call(func(s *session) { total = s.size(g.id, map[C.haddr_t]bool{}) })
	return total, err
}

func (s *session) size(id C.hid_t, seen map[C.haddr_t]bool) int64 {
	var info C.H5O_info_t
	if !s.ok(C.H5Oget_info2(id, &info, C.H5O_INFO_BASIC|C.H5O_INFO_HDR|C.H5O_INFO_META_SIZE)) || seen[info.addr] {
		return 0
	}
	seen[info.addr] = true
	total := int64(info.hdr.space.total + info.meta_size.attr.heap_size + info.meta_size.obj.index_size)
	switch info._type {
	case C.H5O_TYPE_DATASET:
		total += int64(C.H5Dget_storage_size(id))
	case C.H5O_TYPE_GROUP:
		for _, name := range s.names(id, false) {
			if m, _ := s.member(id, name); s.err == nil && m != LinkMember {
				total += s.size(s.temp(C.H5Oopen(id, text(name), C.H5P_DEFAULT)), seen)
			}
		}
	}
	return total
}
