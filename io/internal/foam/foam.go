// Package foam reads a case folder of OpenFOAM's: its mesh, and its fields at each time, as text or binary,
// gzipped or not.
//
// A file may have 2 GiB, and a list 200 million elements.
package foam

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/bounded"
	"rodas/io/surface"
)

const maxFileSize, maxNumbers = 2 << 30, 200_000_000

// fieldNames are those that are read, if a time has them. The first is needed.
var fieldNames = []string{"U", "p", "UMean", "pMean", "p_rgh"}

// Case is a case folder. It is not safe for concurrent use.
type Case struct {
	Times []Time // that have a velocity, rising

	dir      string
	all      []Time
	mesh     *polyMesh // the last one read
	meshFrom []string  // its files
}

// Time is the folder of one instant.
type Time struct {
	Folder string
	Value  float64
}

// Folder returns the case that a path is, or stands for as a .foam file does, or nothing.
func Folder(path string) string {
	extension := strings.ToLower(filepath.Ext(path))
	if extension == ".foam" || extension == ".openfoam" {
		path = filepath.Dir(path)
	}
	for _, sign := range []string{"constant/polyMesh", "system/controlDict"} {
		if _, err := os.Stat(filepath.Join(path, sign)); err == nil {
			return path
		}
	}
	return ""
}

// regularFile returns the path of a file in a folder, which may be gzipped, or nothing.
func regularFile(parts ...string) string {
	path := filepath.Join(parts...)
	for _, name := range []string{path, path + ".gz"} {
		if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() {
			return name
		}
	}
	return ""
}

// Open lists a case's times. Time zero holds the conditions at the start, and is left out unless it is the only one.
func Open(dir string) (*Case, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	c := &Case{dir: dir}
	for _, entry := range entries {
		if value, err := strconv.ParseFloat(entry.Name(), 64); err == nil && !math.IsNaN(value-value) {
			c.all = append(c.all, Time{filepath.Join(dir, entry.Name()), value})
		}
	}
	slices.SortFunc(c.all, func(a, b Time) int { return cmp.Compare(a.Value, b.Value) })
	c.Times = slices.DeleteFunc(slices.Clone(c.all), func(t Time) bool {
		return regularFile(t.Folder, fieldNames[0]) == ""
	})
	unsolved := len(c.Times) == 0 || c.Times[len(c.Times)-1].Value == 0
	if parts, _ := filepath.Glob(filepath.Join(escaped(dir), "processor*")); unsolved && parts != nil {
		return nil, fmt.Errorf("%s holds its results in parts, for each processor; join them with reconstructPar", dir)
	} else if len(c.Times) == 0 {
		return nil, fmt.Errorf("%s has no time with the field U", dir)
	}
	if !unsolved && c.Times[0].Value == 0 {
		c.Times = c.Times[1:]
	}
	return c, nil
}

var escaped = strings.NewReplacer(`*`, `\*`, `?`, `\?`, `[`, `\[`, `\`, `\\`).Replace

func readFile(path string) ([]byte, error) {
	return bounded.ReadFile(path, maxFileSize, fmt.Errorf("%s: a file of OpenFOAM's may have at most %d GiB", path,
		maxFileSize>>30))
}

// Read returns the cells at one time, with the fields at their points.
func (c *Case) Read(t Time) (*surface.Surface, error) {
	if err := c.loadMesh(t); err != nil {
		return nil, err
	}
	m := c.mesh
	s := &surface.Surface{Format: "OpenFOAM", Points: m.points, Edges: m.edges, Cells: m.cells, Time: &t.Value}
	for _, name := range fieldNames {
		path := regularFile(t.Folder, name)
		if path == "" {
			continue
		}
		data, err := readFile(path)
		if err != nil {
			return nil, err
		}
		field, err := m.field(name, data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		s.Fields = append(s.Fields, field)
	}
	if err := s.Check(); err != nil {
		return nil, fmt.Errorf("%s: %w", t.Folder, err)
	}
	return s, nil
}

// loadMesh takes each file of the mesh from the latest time that has it, or else from the folder constant.
func (c *Case) loadMesh(at Time) error {
	folders := []string{filepath.Join(c.dir, "constant")}
	for _, t := range c.all {
		if t.Value > at.Value {
			break
		} else if _, err := os.Stat(filepath.Join(t.Folder, "polyMesh")); err == nil {
			folders = append(folders, t.Folder)
		}
	}
	paths := make([]string, len(meshFiles))
	for i, file := range meshFiles {
		for _, folder := range folders {
			paths[i] = cmp.Or(regularFile(folder, "polyMesh", file.name), paths[i])
		}
		if paths[i] == "" {
			return fmt.Errorf("%s has no constant/polyMesh/%s; make the mesh, as with blockMesh", c.dir, file.name)
		}
	}
	if slices.Equal(paths, c.meshFrom) {
		return nil
	}
	m := &polyMesh{}
	for i, file := range meshFiles {
		data, err := readFile(paths[i])
		if err != nil {
			return err
		}
		p := newParser(data)
		file.read(m, p)
		if p.err != nil {
			return fmt.Errorf("%s: %w", paths[i], p.err)
		}
	}
	if err := m.connect(); err != nil {
		return fmt.Errorf("%s: %w", filepath.Dir(paths[0]), err)
	}
	c.mesh, c.meshFrom = m, paths
	return nil
}
