// Package project stores a project as one HDF5 file.
//
// A project is a set of items. Each is the group /<kind>/<name>, whose
// attributes say what it is, what it was made from and with which settings.
// [Open] reads a project and needs no lock. [OpenWriter] takes the lock.
//
// # Saving
//
// HDF5 does not survive a kill while writing, so a project is never changed in
// place. [Writer.Put], [Writer.Rename] and [Writer.Delete] each leave one small
// file in the folder P.h5.staging. The writer sees the change at once, and so
// does the next writer if this one is killed. [Writer.Commit] builds a new file
// and renames it over the project; only then do readers see the change. If that
// rename removes the project and then fails, as it can on SMB, the new file stays
// in the folder, and the next to open the project puts it in place.
//
// # Records
//
// An item's content is a struct whose exported fields carry tags:
//
//	type Run struct {
//		Reynolds float64     `h5:"reynolds,required"`
//		Times    []float64   `h5:"times" unit:"s"`
//		Velocity [][]float32 `h5:"velocity" unit:"m/s"`
//		Scratch  []float64   `h5:"-"`
//	}
//
// With T one of bool, byte, int, int32, int64, uint64, float32, float64 and
// complex128, or a type defined as one:
//
//	string, T, [N]T    an attribute; its unit is the attribute <name>_units
//	[]string, []T      a dataset; its unit is its attribute units
//	[][N]T, [][]T      a dataset of two dimensions; [][]T must be rectangular
//	struct, *struct    a subgroup; a nil pointer is left out
//	[]struct           a subgroup with the subgroups 0, 1, 2, …
//
// The fields of an embedded struct without a tag count as the outer struct's.
// Loading reads only the fields that the struct has. One that the file lacks
// becomes zero, or is an error if it is required. An empty slice loads as nil.
// The rows of a loaded [][]T lie end to end in one array, over all of which the
// first row's capacity reaches.
package project
