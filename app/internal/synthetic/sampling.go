package synthetic

import (
	"cmp"
	"fmt"
	"math"

	"rodas/app/internal/figure"
	"rodas/io/casefile"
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
	Like   *Template
	Stride int // if not zero, the frames have the times of every stride-th of the template's
}

// WithDefaults fills in the case's rate and duration, where there are none.
func (s Sampling) WithDefaults(c *casefile.Case) Sampling {
	s.PerCycle = cmp.Or(s.PerCycle, c.Sampling.PerCycle)
	s.Cycles = cmp.Or(s.Cycles, float64(c.Sampling.Cycles))
	return s
}

// frames returns how many frames are asked for. The number may be too large for an int.
func (s Sampling) frames() float64 { return math.Ceil(s.Cycles*s.PerCycle - 1e-9) }

// elapsed returns the time from the first frame to frame j, for a flow of that period.
func (s Sampling) elapsed(j int, period float64) float64 {
	if s.Stride > 0 {
		return Elapsed(s.Like.Times, s.Stride, j)
	}
	return float64(j) * period / s.PerCycle
}

// Timing describes when the frames are taken, for a caption.
func (s Sampling) Timing() string {
	switch {
	case s.Untimed:
		return fmt.Sprintf("%g untimed snapshots", s.frames())
	case s.Stride > 0:
		return fmt.Sprintf("about %.3g frames a cycle", s.PerCycle)
	}
	return fmt.Sprintf("%g frames a cycle", s.PerCycle)
}

// Flaws describes what is wrong with the data, for a caption.
func (s Sampling) Flaws() (parts []string) {
	share := func(x float64, what string) {
		if x > 0 {
			parts = append(parts, figure.Percent.Text(x)+" "+what)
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

// Template is what a sampling keeps of a measurement that it imitates.
type Template struct {
	Times  []float64
	Unread []int // the places in a frame that never hold a value
}

// blank removes from a frame what the imitated measurement never reads. A nil template removes nothing.
func (t *Template) blank(frame []float64) {
	if t == nil {
		return
	}
	for _, i := range t.Unread {
		frame[i] = math.NaN()
	}
}
