package workflow

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"rodas/app/internal/synthetic"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Sampling says how synthetic measurements are taken. A zero rate or duration takes the case's value.
type Sampling struct {
	PerCycle float64 // frames a cycle
	Cycles   float64
	Noise    float64           // the standard deviation, over the rms of all clean components
	Missing  float64           // the share of the vectors that are lost
	Wild     float64           // the share that are replaced by random ones, as large as the flow's
	Drift    float64           // the rms by which the inflow speed wanders, over its mean
	Misplace observe.Placement // where the sensors really are
	Untimed  bool              // the frames are taken at random instants, and numbered from 0
	Seed     int

	// Only a study like a measurement has these.
	like   *template
	stride int // if not zero, the frames have the times of every stride-th of the template's
}

func (s Sampling) withDefaults(c *Case) Sampling {
	s.PerCycle, s.Cycles = cmp.Or(s.PerCycle, c.Sampling.PerCycle), cmp.Or(s.Cycles, float64(c.Sampling.Cycles))
	return s
}

// frames returns how many frames are asked for. The number may be too large for an int.
func (s Sampling) frames() float64 { return math.Ceil(s.Cycles*s.PerCycle - 1e-9) }

// elapsed returns the time from the first frame to frame j, for a flow of that period.
func (s Sampling) elapsed(j int, period float64) float64 {
	if s.stride > 0 {
		return synthetic.Elapsed(s.like.times, s.stride, j)
	}
	return float64(j) * period / s.PerCycle
}

// settings leaves out the flaws of a rig that are not asked for.
func (s Sampling) settings() []string {
	settings := []string{"per_cycle", number(s.PerCycle), "cycles", number(s.Cycles),
		"noise", number(s.Noise), "missing", number(s.Missing), "wild", number(s.Wild), "seed", strconv.Itoa(s.Seed)}
	optional := func(key string, x float64) {
		if x != 0 {
			settings = append(settings, key, number(x))
		}
	}
	optional("drift", s.Drift)
	optional("misplace_x", s.Misplace.Shift.X)
	optional("misplace_y", s.Misplace.Shift.Y)
	optional("misplace_degrees", s.Misplace.Degrees)
	optional("misplace_stretch", s.Misplace.Stretch)
	optional("frame_stride", float64(s.stride))
	if s.Untimed {
		settings = append(settings, "untimed", "true")
	}
	return settings
}

// samplingOf reads back the settings of a synthetic measurement or of a study.
func samplingOf(item Item) Sampling {
	read := func(key string) float64 { return numericSetting(item, key) }
	s := Sampling{
		PerCycle: read("per_cycle"), Cycles: read("cycles"),
		Noise: read("noise"), Missing: read("missing"), Wild: read("wild"), Drift: read("drift"),
		Misplace: observe.Placement{
			Shift:   mesh.Point{X: read("misplace_x"), Y: read("misplace_y")},
			Degrees: read("misplace_degrees"), Stretch: read("misplace_stretch"),
		},
		stride: int(read("frame_stride")),
	}
	untimed, _ := item.Setting("untimed")
	s.Untimed = untimed == "true"
	seed, _ := item.Setting("seed")
	s.Seed, _ = strconv.Atoi(seed) // zero if there is none
	return s
}

// numericSetting returns zero for a setting that is absent or is no number, such as "automatic".
func numericSetting(item Item, key string) float64 {
	text, _ := item.Setting(key)
	if x, err := strconv.ParseFloat(text, 64); err == nil && math.Abs(x) < 1e15 {
		return x
	}
	return 0
}

// timing describes when the frames are taken, for a caption.
func (s Sampling) timing() string {
	switch {
	case s.Untimed:
		return fmt.Sprintf("%g untimed snapshots", s.frames())
	case s.stride > 0:
		return fmt.Sprintf("about %.3g frames a cycle", s.PerCycle)
	}
	return fmt.Sprintf("%g frames a cycle", s.PerCycle)
}

// flaws describes what is wrong with the data, for a caption.
func (s Sampling) flaws() (parts []string) {
	share := func(x float64, what string) {
		if x > 0 {
			parts = append(parts, Percent(x)+" "+what)
		}
	}
	share(s.Noise, "noise")
	share(s.Missing, "missing")
	share(s.Wild, "wild")
	share(s.Drift, "drift")
	if s.Misplace != (observe.Placement{}) {
		parts = append(parts, "misplaced sensors")
	}
	return parts
}
