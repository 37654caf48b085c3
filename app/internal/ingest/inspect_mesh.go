package ingest

import (
	"context"
	"fmt"

	"rodas/io/gmsh"
	"rodas/io/series"
	"rodas/io/surface"
)

// MeshSummary says what a mesh file, or another solver's result, holds, in the file's own units.
type MeshSummary struct {
	Format    string         `json:"format"`
	Nodes     int            `json:"nodes"`
	Triangles int            `json:"triangles"` // a quadrilateral counts as two
	Area      float64        `json:"area"`
	Groups    map[string]int `json:"groups"` // the number of elements in each
	Fields    []string       `json:"fields"`
	Frames    int            `json:"frames"`
	Volume    bool           `json:"volume"` // an import needs a plane to cut it
}

// IsMeshFile reports whether a file's content is a mesh, with or without fields: Gmsh, or another solver's results.
func IsMeshFile(path string) bool { return series.ContentOf(path) != series.Other }

// InspectMeshes reads files for which IsMeshFile holds, as frames on the mesh of the first.
func InspectMeshes(ctx context.Context, paths []string) (MeshSummary, error) {
	summary, err := inspectMesh(ctx, paths[0])
	if err != nil {
		return summary, err
	}
	for _, path := range paths[1:] {
		next, err := inspectMesh(ctx, path)
		if err != nil {
			return summary, err
		}
		if next.Nodes != summary.Nodes || next.Triangles != summary.Triangles {
			const text = "%s and %s hold different meshes, so they are no series; inspect them one at a time"
			return summary, fmt.Errorf(text, paths[0], path)
		}
		summary.Frames += next.Frames
	}
	if summary.Groups == nil {
		summary.Groups = map[string]int{} // or it would be null in JSON
	}
	return summary, nil
}

// inspectMesh describes the first frame of a series.
func inspectMesh(ctx context.Context, path string) (summary MeshSummary, err error) {
	if series.ContentOf(path) == series.Gmsh {
		f, err := gmsh.ReadFile(path)
		if err != nil {
			return summary, err
		}
		summary = MeshSummary{
			Format: f.Format, Nodes: len(f.Mesh.Nodes),
			Triangles: len(f.Mesh.Triangles), Area: f.Mesh.Area(), Groups: f.Groups,
		}
		return summary, nil
	}
	files, err := series.List([]string{path})
	if err != nil {
		return summary, err
	}
	instants := 0
	err = files[0].ReadSolid(ctx, func(s *surface.Surface) error {
		if layer, err := s.Slice(nil); err == nil {
			s = layer
		}
		if instants == 0 {
			summary = MeshSummary{
				Format: s.Format, Nodes: len(s.Points), Triangles: len(s.Triangles),
				Area: s.Area(), Fields: s.FieldNames(),
				Volume: s.Edges != nil,
			}
		}
		instants += len(series.Instants(s))
		return nil
	})
	summary.Frames = instants * len(files)
	return summary, err
}
