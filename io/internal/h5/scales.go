package h5

/*
#include <stdlib.h>
#include <string.h>
#include <hdf5.h>

typedef struct { hobj_ref_t dataset; int dimension; } user;

static herr_t put(hid_t object, const char *name, hid_t type, hsize_t count, const void *data) {
	hid_t space = count ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
	hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
	herr_t status = attribute < 0 ? -1 : H5Awrite(attribute, type, data);
	if (attribute >= 0) H5Aclose(attribute);
	H5Sclose(space);
	H5Tclose(type);
	return status;
}

static herr_t put_text(hid_t object, const char *name, const char *text) {
	hid_t type = H5Tcopy(H5T_C_S1);
	H5Tset_size(type, strlen(text) + 1);
	return put(object, name, type, 0, text);
}

static herr_t make_scale(hid_t scale, const char *name, int dimension, const hobj_ref_t *datasets, int count) {
	if (put_text(scale, "CLASS", "DIMENSION_SCALE") < 0 || put_text(scale, "NAME", name) < 0) return -1;
	user users[count];
	memset(users, 0, sizeof users);
	for (int i = 0; i < count; i++) users[i].dataset = datasets[i], users[i].dimension = dimension;
	hid_t type = H5Tcreate(H5T_COMPOUND, sizeof(user));
	H5Tinsert(type, "dataset", HOFFSET(user, dataset), H5T_STD_REF_OBJ);
	H5Tinsert(type, "dimension", HOFFSET(user, dimension), H5T_NATIVE_INT);
	return put(scale, "REFERENCE_LIST", type, count, users);
}

static herr_t list_scales(hid_t dataset, hobj_ref_t *scales, int count) {
	hvl_t lists[count];
	for (int i = 0; i < count; i++) lists[i] = (hvl_t){1, &scales[i]};
	return put(dataset, "DIMENSION_LIST", H5Tvlen_create(H5T_STD_REF_OBJ), count, lists);
}
*/
import "C"

import "unsafe"

// AttachScales makes some datasets of a group the dimension scales of others, the slowest first, as the
// library's H5DS would. Neither list may be empty.
func (g *Group) AttachScales(datasets, scales []string) error {
	return call(func(s *session) {
		references := func(names []string) *C.hobj_ref_t {
			list := make([]C.hobj_ref_t, len(names))
			for i, name := range names {
				s.ok(C.H5Rcreate(unsafe.Pointer(&list[i]), g.id, text(name), C.H5R_OBJECT, -1))
			}
			return &list[0]
		}
		open := func(name string) C.hid_t { return s.temp(C.H5Oopen(g.id, text(name), C.H5P_DEFAULT)) }
		users, axes := references(datasets), references(scales)
		for dimension, name := range scales {
			s.ok(C.make_scale(open(name), text(name), C.int(dimension), users, C.int(len(datasets))))
		}
		for _, name := range datasets {
			s.ok(C.list_scales(open(name), axes, C.int(len(scales))))
		}
	})
}
