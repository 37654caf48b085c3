package workflow

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"rodas/app/internal/digest"
	"rodas/assets"
	"rodas/io/casefile"
	"rodas/io/gmsh"
	"rodas/io/project"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/testcases"
)

// Case is a case with the text that it was read from.
type Case struct {
	*casefile.Case
	Text []byte
}

// ReadCase returns a built-in case, or that of a file.
func ReadCase(name string) (*Case, error) {
	text, builtIn := testcases.Text(name)
	if builtIn {
		return parseCase(name, text)
	}
	c, err := casefile.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%q is neither a file nor a built-in case (%s)",
			name, strings.Join(testcases.Names(), ", "))
	} else if err != nil {
		return nil, err
	}
	// The author's comments are kept if the text can be stored as it is.
	text, err = os.ReadFile(name)
	if err != nil || !storable(name, text) {
		text, err = c.Marshal()
	}
	return &Case{c, text}, err
}

// storable is false of a text that names files of points, among others.
func storable(name string, text []byte) bool {
	s := string(text)
	_, err := casefile.Parse(name, text)
	return err == nil && strings.ToValidUTF8(s, "") == s && !strings.ContainsRune(s, 0)
}

func parseCase(name string, text []byte) (*Case, error) {
	c, err := casefile.Parse(name, text)
	return &Case{c, text}, err
}

// ReadMesh returns a built-in mesh, or that of a Gmsh file.
func ReadMesh(name string) (*mesh.Mesh, error) {
	var file *gmsh.File
	data, err := assets.Mesh(name)
	if err == nil {
		file, err = gmsh.Parse(name, data)
	} else if file, err = gmsh.ReadFile(name); errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%q is neither a file nor a built-in mesh (%s)", name, strings.Join(assets.MeshNames(), ", "))
	}
	if err != nil {
		return nil, err
	}
	return file.Mesh, nil
}

// Create makes a project from a case and a mesh, named as in MeshOptions.
func Create(path string, c *Case, meshName string) error {
	m, err := MakeMesh(context.Background(), c.Case, MeshOptions{Name: meshName})
	if err == nil {
		_, err = m.Create(path, c)
	}
	return err
}

// Create makes a project of the mesh and a case, and returns what is doubtful about the two.
// It refuses a path that is taken.
func (m *Meshed) Create(path string, c *Case) (warnings []string, err error) {
	if c, warnings, err = c.Fit(m.Mesh); err != nil {
		return nil, fmt.Errorf("%s: %w", m.source, err)
	}
	settings := []string{"origin", m.origin, "unit", string(m.unit), geometryKey, digest.Geometry(c.Geometry)}
	return warnings, project.Create(path,
		project.Initial{Meta: meta(record.Cases, c.Name, nil), Record: record.Case{TOML: string(c.Text)}},
		project.Initial{Meta: meta(record.Meshes, m.name, nil, settings...), Record: record.FromMesh(m.Mesh)})
}
