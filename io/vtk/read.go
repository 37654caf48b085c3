package vtk

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"rodas/io/internal/bounded"
	"rodas/io/surface"
)

// The limits of one instant, over all its pieces.
const (
	maxFileSize = 1 << 30
	maxValues   = 200_000_000
	maxArrays   = 1000 // of one piece
)

var (
	legacyStart = regexp.MustCompile(`(?i)^(\x{feff})?\s*# *vtk +DataFile`)
	xmlStart    = regexp.MustCompile(`(?s)^(\x{feff})?\s*(<[?!].*)?<VTKFile\s`)
)

// Recognise reports whether a file that starts with head is one for [ReadFile] or [ReadCollection].
func Recognise(head []byte) bool {
	return legacyStart.Match(head) || xmlStart.Match(head) || IsCollection(head)
}

// ReadFile reads a legacy file, or an XML file: VTU, VTP, VTS, VTR, VTI, the
// parallel form of one, or VTM. It may be gzipped. Cells of higher order are taken by their corners. Lines,
// vertices and ghost cells are left out. Cells with a volume must be one layer, which is cut through its middle.
//
// A file may have 1 GiB, and 200 million numbers once unpacked. A count that is
// larger, or that the file could not hold, is refused before it is allocated.
func ReadFile(path string) (*surface.Surface, error) {
	s, err := ReadSolid(path)
	if err != nil {
		return nil, err
	}
	if s, err = s.Slice(nil); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// ReadSolid is ReadFile, but leaves cells with a volume as they are.
func ReadSolid(path string) (*surface.Surface, error) {
	data, err := readRegular(path)
	if err != nil {
		return nil, err
	}
	s, err := parse(data, func(name string) ([]byte, error) { return readRegular(beside(path, name)) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// parse reads a file's content. It gets the pieces of a parallel file from load.
func parse(data []byte, load func(name string) ([]byte, error)) (s *surface.Surface, err error) {
	allowed := budget(maxValues)
	s, err = parseAny(data, &allowed, load)
	if err != nil {
		return nil, err
	}
	for _, name := range []string{"time", "Time", "TIME", "TimeValue"} {
		if t, ok := s.Numbers[name]; ok {
			s.Time = &t
		}
	}
	return s, s.Check()
}

func parseAny(data []byte, allowed *budget, load func(name string) ([]byte, error)) (*surface.Surface, error) {
	head := data[:min(len(data), 4096)]
	switch {
	case legacyStart.Match(head):
		return parseLegacy(data, allowed)
	case blocksStart.Match(head):
		return parseBlocks(data, allowed, load)
	case xmlStart.Match(head):
		return parseXML(data, allowed, load)
	}
	return nil, errors.New("this is no VTK file")
}

// readRegular does not open a pipe or a device, which might never end.
func readRegular(path string) ([]byte, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file", path)
	case info.Size() == 0:
		return nil, fmt.Errorf("%s: the file is empty", path)
	}
	data, err := bounded.ReadFile(path, maxFileSize,
		fmt.Errorf("%s: a VTK file may have at most %d MiB", path, maxFileSize>>20))
	return bytes.TrimPrefix(data, []byte("\ufeff")), err
}

// beside returns the path of a file that another names, perhaps with Windows's separators.
func beside(path, name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(path), name)
}

// budget is how many more numbers may be read.
type budget int

// spend takes the product of some counts from the budget, and returns it.
func (b *budget) spend(counts ...int) (int, error) {
	product := 1.0
	for _, n := range counts {
		if n < 0 {
			return 0, fmt.Errorf("%d is no count", n)
		}
		product *= float64(n)
	}
	if product > float64(*b) {
		return 0, fmt.Errorf("it claims %.0f numbers; a file may hold %d million in all", product, maxValues/1_000_000)
	}
	*b -= budget(product)
	return int(product), nil
}
