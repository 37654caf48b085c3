// Package numbering sorts the files of a series by the numbers in their names,
// and finds the number that counts the frames.
//
// Cameras count frames, so Frames and Step read whole numbers, and ignore case. Solvers may name
// a file after its time, so the other functions read decimals.
package numbering

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	integers = regexp.MustCompile(`\d+`)
	decimals = regexp.MustCompile(`\d+(?:\.\d+)?(?:e-\d\d)?`)
)

// wholeNumbersIn returns the runs of digits in a path, and the path without them.
func wholeNumbersIn(path string) (numbers []int64, pattern string) {
	pattern = integers.ReplaceAllStringFunc(path, func(digits string) string {
		n, _ := strconv.ParseInt(digits, 10, 64) // the largest, if it is too long
		numbers = append(numbers, n)
		return "\x00"
	})
	return numbers, pattern
}

// decimalsIn returns the numbers in a path, and the path without them.
func decimalsIn(path string) (numbers []float64, pattern string) {
	pattern = decimals.ReplaceAllStringFunc(path, func(digits string) string {
		x, _ := strconv.ParseFloat(digits, 64) // infinite, if it is too long
		numbers = append(numbers, x)
		return "#"
	})
	return numbers, pattern
}

// firstDifference returns the first place at which two lists differ, or the length of the shorter.
func firstDifference[T int64 | float64](a, b []T) int {
	place := 0
	for place < min(len(a), len(b)) && a[place] == b[place] {
		place++
	}
	return place
}

// Families groups the paths that differ only in their numbers. The largest family comes first.
func Families(paths []string) [][]string {
	byPattern := map[string][]string{}
	for _, path := range paths {
		_, pattern := decimalsIn(strings.ToLower(path))
		byPattern[pattern] = append(byPattern[pattern], path)
	}
	largestFirst := func(a, b []string) int { return cmp.Or(len(b)-len(a), cmp.Compare(a[0], b[0])) }
	return slices.SortedFunc(maps.Values(byPattern), largestFirst)
}

// Frames sorts a family by the numbers in its names, and takes the first that varies as the frame's.
// It returns nil if there is no such number, or if two files have the same; repeated tells which.
func Frames(paths []string) (sorted []string, numbers []int64, repeated bool) {
	_, pattern := wholeNumbersIn(paths[0])
	numbersOf := map[string][]int64{}
	for _, path := range paths {
		all, its := wholeNumbersIn(path)
		if !strings.EqualFold(its, pattern) {
			return nil, nil, false
		}
		numbersOf[path] = all
	}
	sorted = slices.Clone(paths)
	slices.SortFunc(sorted, func(a, b string) int { return slices.Compare(numbersOf[a], numbersOf[b]) })
	first, last := numbersOf[sorted[0]], numbersOf[sorted[len(sorted)-1]]
	place := firstDifference(first, last)
	if place == len(first) || isFraction(sorted, place) {
		return nil, nil, false
	}
	numbers = make([]int64, len(sorted))
	for i, path := range sorted {
		numbers[i] = numbersOf[path][place]
		if i > 0 && numbers[i] == numbers[i-1] {
			return nil, nil, true
		}
	}
	return sorted, numbers, false
}

// isFraction reports whether the k-th numbers are decimals that would sort wrongly, as in t0.05 and t0.1.
func isFraction(paths []string, k int) bool {
	if k == 0 {
		return false
	}
	widths := map[int]bool{}
	for _, path := range paths {
		spans := integers.FindAllStringIndex(path, -1)
		previous, number := spans[k-1], spans[k]
		if path[previous[0]:number[0]] != "0." {
			return false
		}
		widths[number[1]-number[0]] = true
	}
	return len(widths) > 1
}

// Step returns the greatest common divisor of the differences between rising numbers. Of fewer than three it is one.
func Step(numbers []int64) int64 {
	if len(numbers) < 3 {
		return 1
	}
	step := int64(0)
	for _, n := range numbers {
		for rest := n - numbers[0]; rest != 0; {
			step, rest = rest, step%rest
		}
	}
	return step
}

// Compare orders paths by what is not a number in them, and then by their numbers.
func Compare(a, b string) int {
	numbersA, patternA := decimalsIn(a)
	numbersB, patternB := decimalsIn(b)
	return cmp.Or(strings.Compare(patternA, patternB), slices.Compare(numbersA, numbersB), strings.Compare(a, b))
}

// SameSeries reports whether two paths differ only in their numbers.
func SameSeries(a, b string) bool {
	_, patternA := decimalsIn(a)
	_, patternB := decimalsIn(b)
	return patternA == patternB
}

// Rising returns the first number in which sorted paths differ, or nil if it does not rise from each to the next.
func Rising(paths []string) (numbers []float64) {
	first, pattern := decimalsIn(paths[0])
	last, _ := decimalsIn(paths[len(paths)-1])
	place := firstDifference(first, last)
	for i, path := range paths {
		all, its := decimalsIn(path)
		if its != pattern || place >= len(all) || i > 0 && all[place] <= numbers[i-1] {
			return nil
		}
		numbers = append(numbers, all[place])
	}
	return numbers
}
