package numbering

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Name is a file's, taken apart.
type Name struct {
	Path    string
	Pattern string  // the name without its numbers, in lower case
	Numbers []int64 // the whole ones in it
}

// NameOf takes apart the last element of a path.
func NameOf(path string) Name {
	numbers, pattern := wholeNumbersIn(strings.ToLower(filepath.Base(path)))
	return Name{path, pattern, numbers}
}

// Counter counts frames by the names of their files, as those arrive. The zero Counter has seen none.
type Counter struct {
	first, newest Name
	place         int     // of the number that counts
	step          int64   // by which it rises; zero until that is known
	count         float64 // the newest's
}

// Count returns how many steps a file stands after the first. If it shows the step to be smaller than it seemed,
// stretch is the factor on the earlier counts; otherwise that is one.
func (c *Counter) Count(n Name) (count, stretch float64) {
	stretch = 1
	if c.first.Path == "" {
		c.first, c.newest = n, n
	}
	place := firstDifference(c.first.Numbers, n.Numbers)
	if c.step == 0 && place < len(n.Numbers) {
		c.place = place
	}
	switch {
	case place == len(n.Numbers):
		return 0, stretch
	case place != c.place: // another number has moved, so the names only give the order
		c.place, count = -1, c.count+1
	default:
		distance := n.Numbers[place] - c.first.Numbers[place]
		step := Step([]int64{0, c.step, max(distance, -distance)})
		if c.step != 0 {
			stretch = float64(c.step / step)
		}
		c.step, c.count, count = step, stretch*c.count, float64(distance/step)
	}
	if !c.Passed(n) {
		c.newest, c.count = n, count
	}
	return count, stretch
}

// Passed reports whether a later file has been counted.
func (c *Counter) Passed(n Name) bool { return slices.Compare(n.Numbers, c.newest.Numbers) < 0 }

// Next returns the path that is likely to follow the newest, or nothing.
func (c *Counter) Next() string {
	if c.step == 0 || c.place < 0 {
		return ""
	}
	dir, name := filepath.Split(c.newest.Path)
	span := integers.FindAllStringIndex(name, -1)[c.place]
	return fmt.Sprintf("%s%s%0*d%s", dir, name[:span[0]],
		span[1]-span[0], c.newest.Numbers[c.place]+c.step, name[span[1]:])
}
