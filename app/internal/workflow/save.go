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

var (
	forcesHeader = regexp.MustCompile(`^t(,(drag|lift|moment|flow_rate|pressure_drop)(_sd|_\d+)?_(n|pa|m[23])\w*)+\n`)
	wallsHeader  = regexp.MustCompile(`^Wall,x,y,mean_shear_pa,`)
)

// The CSV files of [flows.Forces.Table] and [flows.Duct.Table].
var (
	ForcesFile = whole.Kind{Noun: "a table of forces", Recognises: headed(forcesHeader)}
	WallsFile  = whole.Kind{Noun: "a table of walls", Recognises: headed(wallsHeader)}
)

func headed(header *regexp.Regexp) func(io.Reader) bool {
	return func(content io.Reader) bool { return header.Match(whole.Head(content)) }
}
