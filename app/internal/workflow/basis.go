package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rodas/app/internal/flows"
	"rodas/app/internal/memory"
	"rodas/app/internal/option"
	"rodas/io/casefile"
	"rodas/io/project"
	"rodas/io/project/record"
	"rodas/solver/fem"
	"rodas/solver/pod"
)

// DefaultModes is the size of a basis: enough for every study.
const DefaultModes = 300

// BasisOptions say which basis to build. A zero field takes its default.
type BasisOptions struct {
	Name         string
	Modes        int
	InnerProduct string // "euclidean" or "mass"; by default the case's
	NoMeshCheck  bool
}

// Options declares the basis's settings.
func (o *BasisOptions) Options() []option.Option {
	modes := option.Option{
		Key: "modes", Label: "Modes", Title: "POD modes", Help: "the most modes to keep",
		Hint:  "How many to keep. A reconstruction uses only as many as its data support.",
		Unset: strconv.Itoa(DefaultModes), Value: option.Count{To: &o.Modes, Least: 1, Most: option.MostCount},
	}
	check := option.Option{
		Key: "no_mesh_check", Label: "Skip the mesh check", Value: option.Switch{To: &o.NoMeshCheck},
		Help: "do not repeat one run on a finer mesh; the error bars then leave the mesh's error out",
	}
	return []option.Option{modes, InnerProductOption(&o.InnerProduct), check}
}

// InnerProductOption declares the inner product of a basis.
func InnerProductOption(inner *string) option.Option {
	euclidean, mass := string(casefile.Euclidean), string(casefile.Mass)
	titles := map[string]string{euclidean: "Euclidean", mass: "Mass matrix"}
	return option.Option{
		Key: "inner_product", Label: "Inner product",
		Help: "in which the modes are orthonormal", Unset: option.FromCase,
		Hint:  "Euclidean weighs every node alike. The mass matrix weighs by area.",
		Value: option.Choice{To: inner, Words: []string{euclidean, mass}, Titles: titles},
	}
}

// BuiltBasis describes a new basis.
type BuiltBasis struct {
	Name           string            `json:"name"`
	Modes          int               `json:"modes"`
	Runs           int               `json:"runs"`
	Snapshots      int               `json:"snapshots"`
	SingularValues []float64         `json:"singular_values"`
	MeshError      *record.MeshError `json:"mesh_error"` // null if it was not estimated
	Warnings       []string          `json:"warnings"`
}

// BuildBasis makes the POD of the training runs, reading one snapshot at a time.
func (p *Project) BuildBasis(ctx context.Context, o BasisOptions, progress Progress) (BuiltBasis, error) {
	result := BuiltBasis{Name: cmp.Or(o.Name, "basis")}
	s, err := p.setting()
	if err = errors.Join(err, p.canStore(result.Name)); err != nil {
		return result, err
	}
	runs := runsOf(p, Training)
	if len(runs) == 0 {
		advice := p.orLight("simulate first, or import some")
		return result, fmt.Errorf("%s has no training runs that are up to date; %s", p.Path(), advice)
	}
	settings := pod.Settings{Modes: cmp.Or(o.Modes, DefaultModes)}
	inner := cmp.Or(casefile.InnerProduct(o.InnerProduct), s.Basis.InnerProduct)
	if inner == casefile.Mass {
		settings.Inner = fem.VelocityMass(s.Mesh)
	}
	frames := make([]int, len(runs))
	for i, run := range runs {
		r, err := p.RunRecord(run)
		if err != nil {
			return result, err
		}
		frames[i] = len(r.Times)
		result.Snapshots += frames[i]
	}
	work := fmt.Sprintf("a basis of %d modes on %d nodes", settings.Modes, len(s.Nodes))
	advice := "keep fewer modes (--modes), or run it with more memory"
	if err := memory.Check(memory.ForBasis(len(s.Nodes), result.Snapshots, settings.Modes), work, advice); err != nil {
		return result, err
	}
	builder, err := pod.NewBuilder(2*len(s.Nodes), settings)
	if err != nil {
		return result, err
	}
	stage := progress.Stage("Building the basis")
	for i, run := range runs {
		err := eachSnapshot(p, run, frames[i], func(snapshot []float32) error { return builder.Add(ctx, snapshot) })
		if err != nil {
			return result, err
		}
		stage.At(0.7 * float64(i+1) / float64(len(runs)))
	}
	basis, err := builder.Basis(ctx)
	if err != nil {
		return result, err
	}
	result.Runs, result.Modes, result.SingularValues = len(runs), len(basis.SingularValues), basis.SingularValues
	if result.Modes < o.Modes {
		result.Warnings = append(result.Warnings,
			fmt.Sprintf("The snapshots span only %d modes, not %d.", result.Modes, o.Modes))
	}
	lacking := 0
	for _, run := range missingRuns(p, s.Case) {
		if run.role == Training {
			lacking++
		}
	}
	if lacking > 0 && !allImported(runsOf(p, Training)) {
		result.Warnings = append(result.Warnings,
			fmt.Sprintf("%d of the case's training runs have not been simulated.", lacking))
	}
	family, err := familyOf(ctx, p, s, basis, runs, func(done int) {
		stage.At(0.8 + 0.2*float64(done)/float64(len(runs)))
	})
	if err != nil {
		return result, err
	}
	if !o.NoMeshCheck {
		result.MeshError, err = s.meshError(ctx, runs, progress)
		if ctx.Err() != nil {
			return result, ctx.Err()
		} else if err != nil {
			result.Warnings = append(result.Warnings,
				fmt.Sprintf("The mesh's error is not known, and is in no error bar: %v.", err))
		}
	}
	stored := &record.Basis{Modes: record.Rows(basis.Modes), BasisHead: record.BasisHead{
		InnerProduct: string(inner), Snapshots: result.Snapshots, SingularValues: basis.SingularValues,
		MeshError: result.MeshError,
	}}
	for _, v := range s.Values(s.At(nil)) {
		stored.ParameterNames = append(stored.ParameterNames, v.Name)
	}
	if speeds := s.Training.Speed; s.FreeSpeed() {
		family = family.AtSpeeds(slices.Index(stored.ParameterNames, casefile.Speed), speeds.Min, speeds.Max)
	}
	stored.SetFamily(family)
	result.Warnings = slices.Concat(result.Warnings, flows.MeshWarnings(result.MeshError), MixedRunWarnings(runs))
	used := BasisOptions{Modes: settings.Modes, InnerProduct: string(inner), NoMeshCheck: o.NoMeshCheck}
	pairs := append(option.Settings(used.Options()...), solverKey, strings.Join(solversOf(runs), ", "))
	_, err = p.store.Put(meta(record.Bases, result.Name, runs, pairs...), stored)
	return result, err
}

// eachSnapshot passes a run's velocity fields to visit, in one buffer.
func eachSnapshot(p *Project, run Item, frames int, visit func([]float32) error) (err error) {
	rows, err := project.OpenRows[float32](p.store.Project, run.Ref, "velocity")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	if rows.Len() != frames {
		return p.damaged(run.Ref, fmt.Errorf("it has %d snapshots for %d times", rows.Len(), frames))
	}
	snapshot := make([]float32, rows.Width())
	for i := range rows.Len() {
		if err := rows.Read(snapshot, i); err != nil {
			return err
		}
		if err := visit(snapshot); err != nil {
			return fmt.Errorf("run %s: %w", run.Name, err)
		}
	}
	return nil
}
