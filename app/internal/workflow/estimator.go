package workflow

import (
	"cmp"

	"rodas/app/internal/option"
	"rodas/solver/assim"
)

// Methods names the estimators, the default first.
var Methods = assim.Methods()

// Estimator says how to reconstruct. A zero field is chosen from the data.
type Estimator struct {
	Method      string
	Modes, Rank int
	Align       bool
	Forecast    float64 // in s
}

var methodHints = map[string]string{
	"auto":      "Chooses the estimator and its settings from the data.",
	"rodas":     "The method of Portilla et al.: a DMD of the data, lifted to the whole domain by the basis.",
	"harmonic":  "For periodic flows. It copes with few frames, few sensors, noise, gaps and outliers.",
	"optimized": "Fits all frames at once. Best for noise, gaps, uneven times and few sensors.",
	"nearest":   "The training run nearest in frequency. A baseline to compare with.",
	"tracked":   "Follows the phase and the speed from frame to frame. For drift, snapshots and steady flows.",
	"kalman":    "A smoother with the runs' own dynamics. For flows that never repeat, and runs from any solver.",
	"solver":    "Runs the solver through the record. The best for laminar flows that never repeat, and the slowest.",
}

// Options declares the estimator's settings. It gives an empty Method its default.
func (e *Estimator) Options() []option.Option {
	e.Method = cmp.Or(e.Method, Methods[0])
	return []option.Option{
		{
			Key: "method", Label: "Method", Help: "the estimator; rodas is that of Portilla et al.",
			Value: option.Choice{To: &e.Method, Words: Methods, Hints: methodHints},
		},
		{
			Key: "modes", Label: "POD modes", Help: "how many modes of the basis describe the flow in space",
			Unset: option.Automatic, KeepZero: true,
			Value: option.Count{To: &e.Modes, Least: 1, Most: option.MostCount},
		},
		rankOption(&e.Rank),
		{
			Key: "align", Label: "Align",
			Help:  "fit the sensors' shift, turn and scale, and use them if clearly better",
			Value: option.Switch{To: &e.Align},
		},
		{
			Key: "forecast", Label: "Forecast", Unit: "s", Help: "how long the solver method runs on past the record",
			Unset: "a tenth of the record", Value: option.Number{To: &e.Forecast, Limit: option.Positive},
		},
	}
}

func rankOption(rank *int) option.Option {
	return option.Option{
		Key: "rank", Label: "DMD rank", Help: "how many DMD modes describe the data in time",
		Unset: option.Automatic, KeepZero: true, Value: option.Count{To: rank, Least: 1, Most: option.MostCount},
	}
}
