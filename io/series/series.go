// Package series finds the files, the fields and the times of another solver's results:
// a collection, a folder, or numbered files, in VTK's formats or Tecplot's.
package series

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rodas/io/internal/numbering"
	"rodas/io/surface"
	"rodas/io/tecplot"
	"rodas/io/vtk"
)

// File is a file of one or more instants, or several that are parts of one.
type File struct {
	paths []string
	time  *float64 // as a collection gives it
}

// Path returns that of the file, or of its first part.
func (f File) Path() string { return f.paths[0] }

// Read passes each instant to visit.
func (f File) Read(ctx context.Context, visit func(*surface.Surface) error) error {
	whole := &surface.Surface{}
	for _, path := range f.paths {
		if err := ctx.Err(); err != nil {
			return err
		}
		if len(f.paths) == 1 && formatOf(path).isTecplot() {
			return tecplot.Walk(ctx, path, visit)
		}
		part, err := vtk.ReadFile(path)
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
	if len(paths) == 1 && formatOf(paths[0]) == folderFormat {
		if paths, err = resultsIn(paths[0]); err != nil {
			return nil, err
		}
	}
	for _, path := range slices.SortedFunc(slices.Values(paths), numbering.Compare) {
		found := formatOf(path)
		switch {
		case found == collectionFormat && len(paths) == 1:
			return listCollection(path)
		case found == collectionFormat || found == folderFormat:
			return nil, fmt.Errorf("%s is a whole run; import it by itself", path)
		case !found.holdsFrames():
			if _, err := os.Stat(path); err != nil {
				return nil, err
			}
			return nil, fmt.Errorf("%s is not a solver's result in VTK's formats or in Tecplot's ASCII format", path)
		}
		files = append(files, File{paths: []string{path}})
	}
	return files, nil
}

// resultsIn returns a folder's collection or, if it has none, its one series of files.
// If it has several, it returns the files of all, and an error.
func resultsIn(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var results, parallel, collections []string
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		found, extension := formatOf(path), filepath.Ext(path)
		damaged := found == unknownFormat && strings.HasPrefix(extension, ".vt") // such a frame is not passed over
		switch {
		case found == collectionFormat:
			collections = append(collections, path)
		case found == vtkFormat && strings.HasPrefix(extension, ".pvt"):
			parallel = append(parallel, path)
		case found.holdsFrames() || damaged:
			results = append(results, path)
		}
	}
	switch {
	case collections != nil:
		results = collections
	case parallel != nil:
		results = parallel
	case results == nil:
		return nil, fmt.Errorf("%s holds no VTK or Tecplot files", dir)
	}
	for _, path := range results[1:] {
		if collections != nil || !numbering.SameSeries(results[0], path) {
			const text = "%s holds more than one series, such as %s and %s; name the files of one run"
			return results, fmt.Errorf(text, dir, filepath.Base(results[0]), filepath.Base(path))
		}
	}
	return results, nil
}

// listCollection takes consecutive entries of one time as the parts of one instant.
func listCollection(path string) (files []File, err error) {
	entries, err := vtk.ReadCollection(path)
	for _, entry := range entries {
		info, err := os.Stat(entry.Path)
		if err != nil {
			return nil, fmt.Errorf("%s lists a file that cannot be read: %w", path, err)
		}
		if !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s lists %s, which is not a regular file", path, entry.Path)
		}
		last := len(files) - 1
		if last < 0 || entry.Time == nil || *entry.Time != *files[last].time {
			files = append(files, File{paths: []string{entry.Path}, time: entry.Time})
		} else if !slices.Contains(files[last].paths, entry.Path) {
			files[last].paths = append(files[last].paths, entry.Path)
		}
	}
	return files, err
}
