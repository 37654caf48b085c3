package series

import (
	"bytes"
	"os"

	"rodas/io/internal/bounded"
	"rodas/io/internal/foam"
	"rodas/io/internal/xdmf"
	"rodas/io/tecplot"
	"rodas/io/vtk"
)

// Content is what a file or a folder holds.
type Content int

// The kinds of content.
const (
	Other Content = iota // such as measurements
	Gmsh                 // a mesh, from which no fields are read
	// VTK, XDMF, Tecplot with finite-element zones, a collection or folder of those, or a case of OpenFOAM's
	Results
)

// ContentOf tells by a file's first bytes, and of a folder by its first result.
func ContentOf(path string) Content {
	found := formatOf(path)
	if found == folderFormat {
		found = firstResult(path)
	}
	switch found {
	case gmshFormat:
		return Gmsh
	case vtkFormat, collectionFormat, elementsFormat, xdmfFormat, caseFormat:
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
	pivlabFormat // VTK, of measurements
	collectionFormat
	xdmfFormat
	caseFormat // OpenFOAM's
)

const headSize = 16 << 10

func formatOf(path string) format {
	if foam.Folder(path) != "" {
		return caseFormat
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return folderFormat
	}
	head := bounded.Head(path, headSize)
	switch {
	case xdmf.Recognise(head):
		return xdmfFormat
	case vtk.Recognise(head) && bytes.Contains(head, []byte("VTK from PIVlab")):
		return pivlabFormat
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
func (f format) holdsFrames() bool {
	return f.isTecplot() || f == vtkFormat || f == pivlabFormat || f == xdmfFormat
}
