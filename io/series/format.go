package series

import (
	"bytes"
	"io"
	"os"

	"rodas/io/tecplot"
	"rodas/io/vtk"
)

// Content is what a file or a folder holds.
type Content int

// The kinds of content.
const (
	Other   Content = iota // such as measurements
	Gmsh                   // a mesh, from which no fields are read
	Results                // VTK, a collection of VTK files, Tecplot with finite-element zones, or a folder of such files
)

// ContentOf tells by a file's first bytes, and of a folder by its first result.
func ContentOf(path string) Content {
	found := formatOf(path)
	if found == folderFormat {
		files, _ := resultsIn(path) // several series are results all the same
		if len(files) > 0 {
			found = formatOf(files[0])
		}
	}
	switch found {
	case gmshFormat:
		return Gmsh
	case vtkFormat, collectionFormat, elementsFormat:
		return Results
	default:
		return Other
	}
}

// format is what a path holds, as far as its first bytes tell.
type format int

const (
	unknownFormat format = iota
	folderFormat
	gmshFormat
	orderedFormat  // Tecplot, which may be measurements
	elementsFormat // Tecplot
	vtkFormat
	collectionFormat
)

func formatOf(path string) format {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return folderFormat
	}
	if err != nil || !info.Mode().IsRegular() {
		return unknownFormat
	}
	f, err := os.Open(path)
	if err != nil {
		return unknownFormat
	}
	defer func() { _ = f.Close() }()
	head, _ := io.ReadAll(io.LimitReader(f, 16<<10)) // a file that cannot be read is of no format
	switch {
	case vtk.IsCollection(head):
		return collectionFormat
	case vtk.Recognise(head):
		return vtkFormat
	case bytes.Contains(bytes.ReplaceAll(head, []byte{0}, nil), []byte("$MeshFormat")): // in UTF-16 too
		return gmshFormat
	}
	isTecplot, hasElements := tecplot.Recognise(head)
	if hasElements {
		return elementsFormat
	}
	if isTecplot {
		return orderedFormat
	}
	return unknownFormat
}

func (f format) isTecplot() bool { return f == orderedFormat || f == elementsFormat }

// holdsFrames reports whether a file of this format can be one of a series.
func (f format) holdsFrames() bool { return f.isTecplot() || f == vtkFormat }
