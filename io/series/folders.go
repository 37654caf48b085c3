package series

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rodas/io/internal/foam"
	"rodas/io/internal/numbering"
	"rodas/io/vtk"
)

// listFolder lists the results in a folder: its collection, its one series of files,
// or a file from each folder of a time.
func listFolder(dir string) ([]File, error) {
	if foam.Folder(dir) != "" {
		return listCase(foam.Folder(dir))
	}
	results, collections, err := resultsIn(dir)
	if err != nil {
		return nil, err
	}
	if len(collections) > 1 {
		return nil, severalSeries(dir, collections[0], collections[1])
	} else if collections != nil {
		files, err := List(collections)
		// foamToVTK -legacy writes a broken one
		if err == nil || results == nil || filepath.Ext(collections[0]) != ".series" {
			return files, err
		}
	}
	if results == nil {
		return listTimeFolders(dir)
	}
	for _, path := range results[1:] {
		if !numbering.SameSeries(results[0], path) {
			return nil, severalSeries(dir, results[0], path)
		}
	}
	return List(results)
}

func severalSeries(dir, one, other string) error {
	const text = "%s holds more than one series, such as %s and %s; name the files of one run"
	return fmt.Errorf(text, dir, filepath.Base(one), filepath.Base(other))
}

// resultsIn returns a folder's files of frames, and those of whole runs. Of a parallel result it returns no pieces.
func resultsIn(dir string) (results, collections []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, err
	}
	var parallel []string
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") || entry.IsDir() {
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
	if parallel != nil {
		results = parallel
	}
	return results, collections, nil
}

// listTimeFolders takes a file from each numbered folder, as OpenFOAM's sampled surfaces have them.
// Where each field has a file of its own, that of U is taken.
func listTimeFolders(dir string) ([]File, error) {
	var paths []string
	for _, name := range numbering.Folders(dir) {
		results, _, err := resultsIn(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		others := func(path string) bool { return !strings.HasPrefix(filepath.Base(path), "U_") }
		if velocities := slices.DeleteFunc(slices.Clone(results), others); len(velocities) > 0 {
			results = velocities
		}
		if len(results) > 1 {
			return nil, severalSeries(filepath.Join(dir, name), results[0], results[1])
		}
		paths = append(paths, results...)
	}
	if paths == nil {
		return nil, fmt.Errorf("%s holds no VTK, XDMF or Tecplot files, and is no case of OpenFOAM's", dir)
	}
	return List(paths)
}

func listCase(dir string) (files []File, err error) {
	c, err := foam.Open(dir)
	if err != nil {
		return nil, err
	}
	for _, t := range c.Times {
		files = append(files, File{paths: []string{t.Folder}, time: &t.Value, foam: c})
	}
	return files, nil
}

// listCollection takes consecutive entries of one time as the parts of one instant.
func listCollection(path string) (files []File, err error) {
	entries, err := vtk.ReadCollection(path)
	for _, entry := range entries {
		if err := checkListed(path, entry.Path); err != nil {
			return nil, err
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

func checkListed(list, path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return fmt.Errorf("%s lists a file that cannot be read: %w", list, err)
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s lists %s, which is not a regular file", list, path)
	}
	return nil
}

// firstResult returns the format of the first result in a folder, or in the first of its numbered folders.
func firstResult(dir string) format {
	folders := append([]string{"."}, numbering.Folders(dir)...)
	for _, name := range folders[:min(len(folders), 2)] {
		results, collections, _ := resultsIn(filepath.Join(dir, name)) // a folder that cannot be read has none
		if all := slices.Concat(collections, results); len(all) > 0 {
			return cmp.Or(formatOf(all[0]), vtkFormat)
		}
	}
	return unknownFormat
}
