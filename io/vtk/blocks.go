package vtk

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"

	"rodas/io/surface"
)

var blocksStart = regexp.MustCompile(`<VTKFile\s[^>]*\btype\s*=\s*["']vtkMultiBlockDataSet["']`)

// parseBlocks joins the files that a VTM file lists.
// Of foamToVTK's it takes the one named internal, and not the boundaries.
func parseBlocks(data []byte, allowed *budget, load func(string) ([]byte, error)) (*surface.Surface, error) {
	names, err := blockFiles(data)
	if err != nil {
		return nil, err
	} else if load == nil {
		return nil, errors.New("a block cannot itself be a file of blocks")
	}
	whole := &surface.Surface{}
	for _, name := range names {
		content, err := load(name)
		if err != nil {
			return nil, err
		}
		block, err := parseAny(content, allowed, nil)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		whole.Append(block)
	}
	whole.Format = "VTK VTM"
	return whole, nil
}

func blockFiles(data []byte) (names []string, err error) {
	const maxBlocks = 10_000
	decoder := xmlDecoder(data)
	for len(names) <= maxBlocks {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return names, nil
		} else if err != nil {
			return nil, err
		}
		element, _ := token.(xml.StartElement)
		attributes := map[string]string{}
		for _, a := range element.Attr {
			attributes[a.Name.Local] = a.Value
		}
		if file := attributes["file"]; file != "" && attributes["name"] == "internal" {
			return []string{file}, nil
		} else if file != "" {
			names = append(names, file)
		}
	}
	return nil, fmt.Errorf("it lists more than %d blocks", maxBlocks)
}
