// Package docs is the manual, which the programs carry with them.
package docs

import (
	"embed"
	"io/fs"
)

//go:embed *.md images/*.png
var files embed.FS

// Files returns the pages, in Markdown, and their pictures.
func Files() fs.FS { return files }
