// Package series finds the files, the fields and the times of another solver's results:
// a collection, a folder, or numbered files, in VTK's formats, XDMF or Tecplot's; or a case of OpenFOAM's.
package series

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"rodas/io/internal/arrays"
	"rodas/io/internal/bounded"
	"rodas/io/internal/foam"
	"rodas/io/internal/numbering"
	"rodas/io/internal/text"
	"rodas/io/internal/xdmf"
	"rodas/io/surface"
	"rodas/io/tecplot"
	"rodas/io/vtk"
)

// File is a file of one or more instants, or several that are parts of one.
type File struct {
	paths     []string
	time      *float64   // as a collection gives it
	namedTime *float64   // as its folder's name does
	foam      *foam.Case // whose time it is the folder of
}

// Path returns that of the file, or of its first part.
func (f File) Path() string { return f.paths[0] }

// NamedTime returns the time that the file's folder, or the file itself, is named after, or nil.
func (f File) NamedTime() *float64 { return f.namedTime }

// Read passes each instant to visit. Cells with a volume must be one layer, which is cut through its middle.
func (f File) Read(ctx context.Context, visit func(*surface.Surface) error) error {
	return f.ReadSolid(ctx, func(solid *surface.Surface) error {
		s, err := solid.Slice(nil)
		if err != nil {
			return fmt.Errorf("%s: %w", f.Path(), err)
		}
		return visit(s)
	})
}

// ReadSolid is Read, but leaves cells with a volume as they are.
func (f File) ReadSolid(ctx context.Context, visit func(*surface.Surface) error) error {
	whole := &surface.Surface{}
	for _, path := range f.paths {
		if err := ctx.Err(); err != nil {
			return err
		}
		read := vtk.ReadSolid
		found := formatOf(path)
		switch {
		case f.foam != nil:
			read = func(string) (*surface.Surface, error) {
				return f.foam.Read(foam.Time{Folder: path, Value: *f.time})
			}
		case len(f.paths) == 1 && found.isTecplot():
			return tecplot.WalkSolid(ctx, path, visit)
		case found == xdmfFormat:
			return xdmf.Walk(ctx, path, visit)
		}
		part, err := read(path)
		if err != nil {
			return err
		}
		whole.Append(part)
	}
	whole.Time = cmp.Or(f.time, whole.Time)
	return visit(whole)
}

// List opens a folder or a collection, and puts files in the order of their numbers.
func List(paths []string) (files []File, err error) {
	if len(paths) == 0 {
		return nil, errors.New("no files were given")
	}
	if found := formatOf(paths[0]); len(paths) == 1 && (found == folderFormat || found == caseFormat) {
		return listFolder(paths[0])
	}
	sorted, times := numbering.Times(paths)
	if times == nil {
		sorted = slices.SortedFunc(slices.Values(paths), numbering.Compare)
		times = numbering.FolderTimes(sorted)
	}
	for i, path := range sorted {
		found := formatOf(path)
		switch {
		case found == collectionFormat && len(paths) == 1:
			return listCollection(path)
		case found == collectionFormat || found == folderFormat || found == caseFormat:
			return nil, fmt.Errorf("%s is a whole run; import it by itself", path)
		case !found.holdsFrames():
			return nil, notResult(path)
		}
		files = append(files, File{paths: []string{path}})
		if times != nil {
			files[i].namedTime = &times[i]
		}
	}
	return files, nil
}

// notResult says what a file is instead.
func notResult(path string) error {
	if _, err := os.Stat(path); err != nil {
		return err
	}
	head := bounded.Head(path, headSize)
	if arrays.IsHDF5(bytes.NewReader(head)) {
		return fmt.Errorf("%s is HDF5, which holds a solver's result only with an .xdmf file beside it; give that. "+
			"From Fluent or CGNS, export ASCII Tecplot, or save VTU from ParaView", path)
	} else if err := text.KnownFormat(head); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return fmt.Errorf("%s is not a solver's result in VTK's formats, in XDMF or in Tecplot's ASCII format", path)
}
