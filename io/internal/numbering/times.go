package numbering

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var beforeTime = regexp.MustCompile(`(?i)(?:^|[^a-z]|(?:^|[^a-z])t|time)$`)

// Times sorts paths that are named after their times, as t0.05 and t0.1 are, and returns those.
// It returns nil unless the first number that varies is a decimal, and is another in each.
func Times(paths []string) (sorted []string, times []float64) {
	if len(paths) < 2 || !slices.ContainsFunc(paths, decimalPoint.MatchString) {
		return nil, nil
	}
	numbersOf := make(map[string][]float64, len(paths))
	for _, path := range paths {
		numbersOf[path], _ = decimalsIn(path)
	}
	sorted = slices.Clone(paths)
	slices.SortFunc(sorted, func(a, b string) int { return slices.Compare(numbersOf[a], numbersOf[b]) })
	times = Rising(sorted)
	if times == nil {
		return nil, nil
	}
	place := firstDifference(numbersOf[sorted[0]], numbersOf[sorted[len(sorted)-1]])
	fractional, padded, widths := false, false, map[int]bool{}
	for _, path := range sorted {
		span := decimals.FindAllStringIndex(path, -1)[place]
		number := path[span[0]:span[1]]
		_, fraction, _ := strings.Cut(number, ".")
		fractional = fractional || fraction != "" || strings.Contains(number, "e")
		padded = padded || len(fraction) > 1 && strings.HasSuffix(fraction, "0")
		widths[len(fraction)] = true
	}
	before := sorted[0][:decimals.FindAllStringIndex(sorted[0], -1)[place][0]]
	oneWhole := int64(times[0]) == int64(times[len(times)-1]) && times[0] >= 1
	counts := padded && len(widths) > 1 || oneWhole && !beforeTime.MatchString(before) // as cam1.0001 does
	if !fractional || counts {
		return nil, nil
	}
	return sorted, times
}

var decimalPoint = regexp.MustCompile(`\d\.\d|\de-\d`)

// Folders returns the largest family of numbered folders in dir, if it has two or more or is named by a number alone.
func Folders(dir string) []string {
	entries, _ := os.ReadDir(dir) // a folder that cannot be read has none
	var names []string
	for _, entry := range entries {
		if entry.IsDir() && integers.MatchString(entry.Name()) && !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, entry.Name())
		}
	}
	if names == nil {
		return nil
	}
	family := Families(names)[0]
	if _, pattern := decimalsIn(family[0]); len(family) < 2 && pattern != "#" {
		return nil
	}
	return slices.SortedFunc(slices.Values(family), Compare)
}

// FolderTimes returns the numbers that name the folders of two or more files, or nil unless each is one and they rise.
func FolderTimes(paths []string) (times []float64) {
	for i, path := range paths {
		time, err := strconv.ParseFloat(filepath.Base(filepath.Dir(path)), 64)
		if err != nil || math.IsInf(time, 0) || i > 0 && !(time > times[i-1]) || len(paths) < 2 {
			return nil
		}
		times = append(times, time)
	}
	return times
}
