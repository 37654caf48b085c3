package ingest

import (
	"math"
	"slices"

	"rodas/app/internal/flows"
	"rodas/io/casefile"
	"rodas/solver/cycle"
	"rodas/solver/flow"
)

// The field data of an export that let it be imported unchanged. A parameter's is the prefix and its name.
const (
	numberPrefix = "rodas_"
	periodNumber = "rodas_period"
	regimeNumber = "rodas_regime" // a place in numberedRegimes
	cyclesNumber = "rodas_cycles"
	framesNumber = "rodas_frames"
	dragNumber   = "rodas_drag"
	liftNumber   = "rodas_lift"
)

var numberedRegimes = []flow.Regime{flow.Unsettled, flow.Steady, flow.Periodic, cycle.Oscillating}

// flowNumbers are those that every export has, whatever its case's parameters: the inflow and the fluid.
func flowNumbers(p *flow.Parameters) map[string]*float64 {
	return map[string]*float64{
		"rodas_inflow_speed":  &p.Speed,
		"rodas_density":       &p.Fluid.Density,
		"rodas_viscosity":     &p.Fluid.Viscosity,
		"rodas_viscosity_inf": &p.Fluid.ViscosityInf,
		"rodas_lambda":        &p.Fluid.Lambda,
		"rodas_yasuda":        &p.Fluid.Yasuda,
		"rodas_index":         &p.Fluid.Index,
	}
}

// ExportedNumbers describes a flow in one frame of its export. Only a run's own frames have its regime and its forces.
func ExportedNumbers(c *casefile.Case, f flows.Flow, ownFrames bool, frame int) map[string]float64 {
	numbers := map[string]float64{}
	parameters := f.Parameters()
	for name, x := range flowNumbers(&parameters) {
		numbers[name] = *x
	}
	for _, v := range c.Values(parameters) {
		if v.Name != KeyReynolds { // which follows from the inflow and the fluid
			numbers[numberPrefix+v.Name] = v.Value
		}
	}
	stored, isRun := f.(*flows.Run)
	if !isRun {
		return numbers
	}
	run := stored.Run
	numbers[periodNumber] = run.Period
	if !ownFrames {
		return numbers
	}
	numbers[regimeNumber] = float64(slices.Index(numberedRegimes, run.Regime))
	numbers[cyclesNumber] = float64(run.Cycles)
	numbers[framesNumber] = float64(len(run.Times))
	if run.Drag != nil {
		numbers[dragNumber] = run.Drag[frame]
		numbers[liftNumber] = run.Lift[frame]
	}
	return numbers
}

// exportedNumber returns one that is finite and not negative, and whether there is such a one.
func exportedNumber(numbers map[string]float64, name string) (float64, bool) {
	x, present := numbers[name]
	if !present || !(x >= 0) || math.IsInf(x, 0) {
		return 0, false
	}
	return x, true
}

// exportedParameters returns the inflow and the fluid that our export wrote, if it did.
func exportedParameters(numbers map[string]float64) (p flow.Parameters, ok bool) {
	for name, x := range flowNumbers(&p) {
		if *x, ok = exportedNumber(numbers, name); !ok {
			return flow.Parameters{}, false
		}
	}
	return p, p.Speed > 0 && p.Fluid.Density > 0 && p.Fluid.Viscosity > 0
}

// exportedPeriod returns the one that our export wrote, or zero.
func exportedPeriod(numbers map[string]float64) float64 {
	period := numbers[periodNumber]
	if period > 0 && period < math.MaxFloat32 {
		return period
	}
	return 0
}

// restoreRegime takes the regime that our export wrote, if the run has all the frames of that export.
func restoreRegime(run *flow.Run, numbers map[string]float64) bool {
	place, cycles := numbers[regimeNumber], numbers[cyclesNumber]
	complete := numbers[framesNumber] == float64(len(run.Times))
	sound := place >= 0 && place < float64(len(numberedRegimes)) && cycles >= 0 && cycles <= 1e6
	if !complete || !sound {
		return false
	}
	run.Regime, run.Cycles = numberedRegimes[int(place)], int(cycles)
	return run.Regime != flow.Periodic || run.Period > 0 && run.Cycles > 0
}
