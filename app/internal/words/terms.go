package words

import "strings"

// Meaning explains a label that is shown beside a value, or returns "" if it needs no explaining.
// A unit in brackets does not count.
func Meaning(label string) string {
	label, _, _ = strings.Cut(strings.ToLower(label), " (")
	return meanings[label]
}

const (
	podModes = "The fields of the basis. The flow is a sum of these, the most energetic first; " +
		"more can show finer detail."
	rank = "The number of waves, each with its own frequency and growth rate, that describe the data in time."
)

var meanings = map[string]string{
	"verdict": "How far to trust the result, judged on data that the fit was not given: " +
		"good, rough or unusable.",
	"expected error": "The likely error of the velocity over the whole domain, relative to the velocity's size.",
	"held-out error": "The error in predicting sensors and frames that were left out of a second fit, noise aside.",
	"held-out skill": "One less the held-out error over that of a guess with no data. 1 is perfect, and 0 is no use.",
	"misfit": "How far the result is from the data that it was fitted to, relative to their size. " +
		"It includes their noise, and a small one proves nothing.",
	"residual":       "The size of the reconstruction less the measurements, at the sensors, in the nearest frame.",
	"noise":          "The scatter of the data from one reading to the next, relative to their rms.",
	"model error":    "How far the data lie from any flow that the basis can give, noise aside, relative to their rms.",
	"mesh error":     "By how much the velocity changes when one run is repeated on a finer mesh.",
	"method":         "The estimator: how the flow is found from the data. auto chooses by the held-out error.",
	"pod modes":      podModes,
	"modes":          podModes,
	"mode":           "One field of a basis, or one wave of a DMD result, numbered from the most energetic.",
	"snapshots":      "The velocity fields, from all training runs, that the basis was built from.",
	"singular value": "How much of the training flows a mode holds. Its square is the mode's energy.",
	"inner product":  "How fields are compared: node by node (euclidean), or weighted by area (mass).",
	"exponentials":   rank,
	"rank":           rank,
	"delays":         "How many successive frames DMD takes as one, so that a few probes can show many waves.",
	"frequency":      "That of the wave with the most energy, or of one mode.",
	"growth rate": "The rate at which a mode's amplitude grows. It is negative for decay, " +
		"and near zero in a settled flow.",
	"amplitude": "A mode's rms over the frames and the measured values.",
	"|λ|":       "The factor by which a mode grows from one frame to the next.",
	"regime":    "Whether the run became steady or periodic, or never settled.",
	"reynolds number": "The inflow's mean speed times the reference length, over the kinematic viscosity. " +
		"A ± is two standard deviations.",
	"reference length": "The length D in the Reynolds and Strouhal numbers and in the force coefficients.",
	"strouhal number":  "The frequency times the reference length, over the inflow's mean speed.",
	"mean drag":        "The force along x, averaged over whole cycles. A ± is two standard deviations.",
	"mean cd":          "The mean drag over ½ρŪ² times the reference length or, about an axis, area.",
	"rms cl":           "The rms of the lift over ½ρŪ² times the reference length.",
	"error at samples": "Against the simulated truth, over all nodes, at the times that were measured.",
	"error between":    "Against the simulated truth, over all nodes, between the times that were measured.",
	"training runs":    "The simulations that the basis is built from.",
	"test runs":        "Simulations that never enter the basis, so that a method can be scored on them.",
	"sensors":          "Pixels are means over the cells of a grid, and probes are values at points.",
	"missing vectors": "Over all frames: those that were marked as bad, masked or absent. " +
		"They are left out of every fit.",
	"planned noise":    "The noise, relative to the rms velocity, that the probes were placed for.",
	"viscosity factor": "The viscosity that fits the data best, over the case's.",
	"forecast until":   "The solver ran on past the last frame to this time, with error bars that grow.",
	"sensors' shift":   "Where alignment found the sensors' centre, less where it was stated to be.",
	"turn and scale":   "By how much alignment turned the sensors, counter-clockwise, and scaled them.",
	"calibration":      "A factor on the imported positions and velocities, for a camera's wrong scale.",
	"align":            "Whether the sensors' shift, turn and scale were fitted too.",
	"stale":            "Something that this was made from has since been changed or deleted.",
}
