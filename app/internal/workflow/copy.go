package workflow

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"rodas/io/project"
	"rodas/io/project/record"
)

// absentRuns is the kind under which a light copy keeps its runs' descriptions.
// Items does not list them, but what was made from them goes stale with them.
const absentRuns = "absent_runs"

// noSnapshots is the advice in a light copy for whatever needs runs.
const noSnapshots = "it is a light copy, without snapshots: use the full project, or simulate the runs again"

// Copied describes a new copy.
type Copied struct {
	File  string `json:"file"`
	Bytes int64  `json:"bytes"`
	Light bool   `json:"light"`
}

// Copy writes the project to a new file. A light copy has all but the runs.
func (p *Project) Copy(ctx context.Context, path string, light bool, progress Progress) (Copied, error) {
	stage := progress.Stage("Copying")
	o := project.CopyOptions{Progress: func(done, total int64) { stage.At(float64(done) / float64(max(total, 1))) }}
	if light {
		if len(p.store.Items(record.Bases)) == 0 {
			return Copied{}, fmt.Errorf("%s has no basis, so no one could assimilate with a light copy; "+
				"build one first", p.Path())
		}
		o.Hollow = map[string]string{record.Runs: absentRuns}
	}
	err := p.store.Copy(ctx, path, o)
	if errors.Is(err, fs.ErrExist) {
		return Copied{}, fmt.Errorf("%s exists; a copy replaces nothing, so choose another name", path)
	} else if err != nil {
		return Copied{}, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return Copied{}, err
	}
	return Copied{File: path, Bytes: info.Size(), Light: light}, nil
}

// Light reports whether the project is a light copy to which no run has been added.
func (p *Project) Light() bool {
	return len(p.store.Items(absentRuns)) > 0 && len(p.store.Items(record.Runs)) == 0
}

// LacksRunsOf reports whether an item was made from runs that a light copy has left out.
func LacksRunsOf(it Item) bool {
	return slices.ContainsFunc(it.Sources, func(s project.Source) bool { return s.Kind == absentRuns })
}

// orLight returns advice on missing runs, unless the reason is that this is a light copy.
func (p *Project) orLight(advice string) string {
	if p.Light() {
		return noSnapshots
	}
	return advice
}

// advice says how a project gets an item of a kind.
func (p *Project) advice(kind string) string {
	if kind == record.Runs {
		return p.orLight(KindOf(kind).maker)
	}
	return KindOf(kind).maker
}
