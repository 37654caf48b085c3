package piv

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"rodas/io/internal/numbering"
)

const maxFiles = 1_000_000

// listing is the files of a series, in order.
type listing struct {
	paths    []string
	numbers  []int64   // of their frames; nil if the names hold none
	times    []float64 // that the names give in place of numbers, if they do
	given    bool      // the user has put them in this order
	unread   int       // at the end, for a preview
	warnings []string
}

var summary = regexp.MustCompile(`(?i)(?:^|[^a-z])(?:avg|averaged?|mean|rms|std|stdev|stats?|statistics)(?:$|[^a-z])`)

// list finds the frames among files and in folders. Files whose names differ
// only in their numbers are a family, and the largest that holds vectors wins.
func (rd *reader) list(paths []string) (*listing, error) {
	files, folders, err := expand(paths, rd.framesIn)
	if err != nil {
		return nil, err
	}
	families := numbering.Families(files)
	l := &listing{paths: files, given: !folders}
	if len(families) > 1 && (folders || 2*len(families[0]) > len(files)) {
		if l.paths, err = rd.pick(families); err != nil {
			return nil, fmt.Errorf("%s: %w", cmp.Or(paths[0], "."), err)
		}
		l.noteSkipped(files)
	}
	l.number()
	return l, nil
}

// largestFamily lists the most files whose names differ only in their numbers, whatever they hold.
func largestFamily(paths []string) (*listing, error) {
	files, _, err := expand(paths, filesIn)
	if err != nil {
		return nil, err
	}
	return &listing{paths: numbering.Families(files)[0]}, nil
}

// framesIn returns a folder's files or, if none of them holds measurements, those in its numbered folders:
// one for each frame.
func (rd *reader) framesIn(dir string) ([]string, error) {
	files, err := filesIn(dir)
	folders := numbering.Folders(dir)
	holdsFrames := func(family []string) bool { return rd.whyForeign(family) == nil }
	if folders == nil || err == nil && slices.ContainsFunc(numbering.Families(files), holdsFrames) {
		return files, err
	}
	var below []string
	for _, folder := range folders {
		found, _ := filesIn(filepath.Join(dir, folder)) // an empty one is a gap
		below = append(below, found...)
	}
	if below == nil {
		return files, err
	}
	return below, nil
}

// expand replaces each folder by the files that a function finds in it.
func expand(paths []string, filesIn func(dir string) ([]string, error)) (files []string, folders bool, err error) {
	seen := map[string]bool{}
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, false, err
		}
		found := []string{path}
		if info.IsDir() {
			folders = true
			if found, err = filesIn(path); err != nil {
				return nil, false, err
			}
		}
		for _, file := range found {
			if clean := filepath.Clean(file); !seen[clean] {
				seen[clean] = true
				files = append(files, file)
			}
		}
	}
	if len(files) == 0 {
		return nil, false, errors.New("no file is given")
	}
	if len(files) > maxFiles {
		return nil, false, fmt.Errorf("a series may have at most %d files", maxFiles)
	}
	return files, folders, nil
}

// filesIn returns a folder's regular files, other than hidden ones.
func filesIn(dir string) (files []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "~$") {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			files = append(files, path)
		}
	}
	if files == nil {
		return nil, fmt.Errorf("%s: the folder has no files, and no numbered folders with files", dir)
	}
	return files, nil
}

// pick returns the frames among families, which come largest first.
func (rd *reader) pick(families [][]string) ([]string, error) {
	var fields, summaries [][]string
	var refusal error
	for _, family := range families {
		if len(fields) > 0 && 2*len(family) <= len(fields[0]) {
			break
		}
		if err := rd.whyForeign(family); err != nil {
			refusal = cmp.Or(refusal, err)
		} else if summary.MatchString(filepath.Base(family[0])) && len(family) <= 2 {
			summaries = append(summaries, family)
		} else {
			fields = append(fields, family)
		}
	}
	if len(fields) == 0 {
		fields = summaries
	}
	switch {
	case len(fields) == 0:
		return nil, fmt.Errorf("no file holds measurements; %w", refusal)
	case len(fields) > 1 && len(fields[0]) > 1:
		return nil, fmt.Errorf("there are several series, such as %s (%d files) and %s (%d): give the files of one",
			filepath.Base(fields[0][0]), len(fields[0]), filepath.Base(fields[1][0]), len(fields[1]))
	}
	return slices.Concat(fields...), nil
}

// whyForeign returns nil if one of a family's first files holds measurements, sound or not.
func (rd *reader) whyForeign(family []string) (err error) {
	trial := &reader{ctx: rd.ctx, settings: Settings{Raw: true, Columns: rd.settings.Columns}}
	for _, path := range family[:min(3, len(family))] {
		trial.meter = newMeter([]string{path}, rd.settings.Reserve)
		_, err = trial.readFile(path, func(int) {})
		if !isForeign(err) {
			return nil
		}
	}
	return err
}

func (l *listing) noteSkipped(files []string) {
	kept := slices.Sorted(slices.Values(l.paths))
	var skipped []string
	for _, path := range files {
		if _, found := slices.BinarySearch(kept, path); !found {
			skipped = append(skipped, filepath.Base(path))
		}
	}
	if len(skipped) > 0 {
		l.warnings = append(l.warnings, fmt.Sprintf("Skipped, as no frames of the series: %s.", some(skipped)))
	}
}

// some lists the first few of many.
func some(items []string) string {
	const few = 5
	if len(items) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:few], ", "), len(items)-few)
	}
	return strings.Join(items, ", ")
}
