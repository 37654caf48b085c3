// Package benchmark solves flows whose answers are published or exact.
package benchmark

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"rodas/app/internal/task"
	"rodas/app/internal/workflow"
)

// Quantities are what the benchmarks compare. Those that one lacks are zero.
type Quantities struct {
	Cd       float64 `json:"cd"`
	Cl       float64 `json:"cl"`
	Dp       float64 `json:"dp"` // from the front of the cylinder to its back, in Pa
	Strouhal float64 `json:"strouhal"`

	// The extremes on the cavity's centre lines, over the lid's speed.
	UMin float64 `json:"u_min,omitempty"`
	VMax float64 `json:"v_max,omitempty"`
	VMin float64 `json:"v_min,omitempty"`

	Reattachment float64 `json:"reattachment,omitempty"` // in step heights

	// Relative L² errors over a cycle, against an exact solution.
	Error          float64 `json:"error,omitempty"`
	WallShearError float64 `json:"wall_shear_error,omitempty"`
}

// Result is a benchmark's, beside the published values.
type Result struct {
	Benchmark string `json:"benchmark"`
	Nodes     int    `json:"nodes"`
	Quantities
	Reference Quantities `json:"reference"`
}

// Options say which benchmark to run, and how finely.
type Options struct {
	Name, Mesh string
	TimeStep   float64 // in D/Ū; by default the benchmark's
}

type solver func(context.Context, Options, *task.Stage) (nodes int, q Quantities, err error)

type benchmark struct {
	name      string
	solve     solver
	reference Quantities
}

var benchmarks = []benchmark{
	// Schäfer and Turek's, with the values that FeatFlow and John (2004) refined.
	{"dfg-2d1", onDFG(dfg.steady), Quantities{Cd: 5.57953523, Cl: 0.01061895, Dp: 0.11752017}},
	{"dfg-2d2", onDFG(dfg.periodic), Quantities{Cd: 3.22739, Cl: 0.98657, Strouhal: 0.30184}},
	{"dfg-2d3", onDFG(dfg.transient), Quantities{Cd: 2.95092158, Cl: 0.47795, Dp: -0.1116}},
	// Botella and Peyret (1998).
	{"cavity-1000", onGrid(cavity), Quantities{UMin: -0.3885698, VMax: 0.3769447, VMin: -0.5270771}},
	// Gartling (1990).
	{"step-800", onGrid(step), Quantities{Reattachment: 12.2}},
	{"womersley", onGrid(womersley), Quantities{}},
	// Clift, Grace and Weber's (1978) standard curve, 24/Re (1 + 0.1935 Re^0.6305).
	{"sphere-100", onGrid(sphere), Quantities{Cd: 1.087}},
}

// Names lists the benchmarks.
func Names() (names []string) {
	for _, b := range benchmarks {
		names = append(names, b.name)
	}
	return names
}

// Run solves one.
func Run(ctx context.Context, o Options, progress workflow.Progress) (Result, error) {
	i := slices.Index(Names(), o.Name)
	if i < 0 {
		return Result{}, fmt.Errorf("there is no benchmark %q; there are %s", o.Name, strings.Join(Names(), ", "))
	}
	nodes, q, err := benchmarks[i].solve(ctx, o, progress.Stage("Solving "+o.Name))
	return Result{o.Name, nodes, q, benchmarks[i].reference}, err
}
