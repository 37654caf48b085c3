package workflow

import (
	"io"
	"regexp"

	"rodas/app/internal/whole"
)

// Output returns a place for a result of the project. With force, any file but the project's own may be replaced.
func Output(p *Project, path string, force bool) whole.Output {
	return whole.Output{Path: path, Project: p.Path(), Force: force}
}

var forcesHeader = regexp.MustCompile(`^t,drag_n_per_m,lift_n_per_m(,drag_sd_n_per_m)?\n`)

// ForcesFile is the CSV file of [Forces.Table].
var ForcesFile = whole.Kind{Noun: "a table of forces", Recognises: func(content io.Reader) bool {
	return forcesHeader.Match(whole.Head(content))
}}
