package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"rodas/app/internal/ingest"
	"rodas/app/internal/memory"
	"rodas/app/internal/option"
	"rodas/app/internal/task"
	"rodas/io/project/record"
	"rodas/solver/dmd"
	"rodas/solver/observe"
)

// DMDMethods names the variants of DMD, the default first.
var DMDMethods = []string{string(dmd.Exact), string(dmd.TLS), string(dmd.Optimized), string(dmd.Unitary)}

// DMDOptions say how to decompose a measurement.
type DMDOptions struct {
	Measurement string
	Name        string // by default the measurement's
	Method      string
	Rank        int // zero lets the data decide
	Delays      int // later frames stacked under each frame
}

var dmdHints = map[string]string{
	"exact":     "The standard algorithm, for frames at equal intervals.",
	"tls":       "Total least squares, whose modes noise does not damp. For frames at equal intervals.",
	"optimized": methodHints["optimized"],
	"unitary":   "Admits only modes that neither grow nor decay. For frames at equal intervals.",
}

// Options declares the decomposition's settings. It gives an empty Method its default.
func (o *DMDOptions) Options() []option.Option {
	o.Method = cmp.Or(o.Method, DMDMethods[0])
	return []option.Option{
		{
			Key: "method", Label: "Method", Help: "the variant of DMD; optimized also takes uneven times",
			Value: option.Choice{To: &o.Method, Words: DMDMethods, Hints: dmdHints},
		},
		rankOption(&o.Rank),
		{
			Key: "delays", Label: "Delays",
			Help:  "later frames to stack under each frame, for a few sensors or a standing wave",
			Hint:  "Later frames stacked under each frame. A few sensors or a standing wave need some.",
			Unset: "none", KeepZero: true, Value: option.Count{To: &o.Delays, Most: option.MostCount},
		},
	}
}

// Decomposed describes a new DMD result. Its lists run from the most energetic mode down.
type Decomposed struct {
	Name        string       `json:"name"`
	Method      string       `json:"method"`
	Rank        int          `json:"rank"`
	Delays      int          `json:"delays"`
	Reason      string       `json:"reason"`
	DominantHz  float64      `json:"dominant_hz"`
	Misfit      float64      `json:"misfit"`
	Eigenvalues [][2]float64 `json:"eigenvalues"`
	Modes       []Mode       `json:"-"`
	Warnings    []string     `json:"warnings"`
}

// Decompose runs a DMD. It ignores where the sensors are.
func (p *Project) Decompose(ctx context.Context, o DMDOptions, progress Progress) (Decomposed, error) {
	item, err := p.Find(o.Measurement, record.Measurements)
	if err != nil {
		return Decomposed{}, err
	}
	result := Decomposed{Name: cmp.Or(o.Name, item.Name), Method: cmp.Or(o.Method, DMDMethods[0]), Delays: o.Delays}
	if err := p.canStore(result.Name); err != nil {
		return result, err
	}
	progress.Stage("Decomposing")
	var head record.MeasurementHead
	if err := p.store.Load(item.Ref, &head); err != nil {
		return result, err
	}
	settings := dmd.Settings{Method: dmd.Method(result.Method), Rank: o.Rank, Delays: o.Delays}
	if err := checkDMDMemory(item.Name, &head, settings); err != nil {
		return result, err
	}
	m, err := p.Measurement(item)
	if err != nil {
		return result, err
	}
	d, err := task.Interruptible(ctx, func() (*dmd.Result, error) {
		return dmd.Decompose(m.Times, m.Values(), settings)
	})
	if err != nil {
		return result, fmt.Errorf("measurement %q: %w", item.Name, err)
	}
	if wantsDelays(d, settings) {
		d.Warnings = append(d.Warnings,
			"A few sensors, or a standing wave, span fewer directions than the flow has modes; "+
				"try more delays (--delays), or the optimized method.")
	}
	stored := record.FromDMD(d)
	result.Rank, result.Reason = d.Rank, d.Reason
	result.DominantHz, result.Misfit, result.Warnings = d.DominantHz, d.Misfit, d.Warnings
	result.Modes = Modes(stored)
	for _, value := range d.Eigenvalues {
		result.Eigenvalues = append(result.Eigenvalues, [2]float64{real(value), imag(value)})
	}
	_, err = p.store.Put(meta(record.DMDs, result.Name, []Item{item}, option.Settings(o.Options()...)...), stored)
	return result, err
}

// checkDMDMemory refuses a decomposition that does not fit in memory with its measurement.
func checkDMDMemory(name string, head *record.MeasurementHead, s dmd.Settings) error {
	frames, points := len(head.Times), len(head.Points)
	bytes, advice := memory.ForDMD(frames, points, s), ingest.MemoryAdvice
	if plain := memory.ForDMD(frames, points, dmd.Settings{}); bytes > 1.2*plain {
		advice = "use the exact method with no delays and the automatic rank, which takes less, " + advice
	}
	work := fmt.Sprintf("the DMD of %q, %d frames of %d vectors,", name, frames, points)
	return memory.Check(memory.ForMeasurement(frames, points)+bytes, work, advice)
}

// wantsDelays reports a poor fit to data that span few directions.
func wantsDelays(d *dmd.Result, s dmd.Settings) bool {
	const few, poor = 24, 0.05
	spansMore := len(d.SingularValues) > few && d.SingularValues[few] > 1e-6*d.SingularValues[0]
	_, values := d.Modes.Dims()
	return s.Method != dmd.Optimized && d.Misfit > poor && !spansMore && (values <= 2*few || d.Misfit > 0.3)
}

// Mode is one line of a DMD spectrum.
type Mode struct {
	Eigenvalue complex128
	Hz, Growth float64 // the growth rate is in 1/s
	Amplitude  float64 // the rms over frames and over measured values, in m/s
}

// Modes returns the spectrum of a DMD result.
func Modes(d *record.DMD) []Mode {
	modes := make([]Mode, len(d.Eigenvalues))
	for k, w := range d.Exponents {
		amplitude := math.Sqrt(d.Energies[k] / float64(len(d.Modes[k])))
		modes[k] = Mode{
			Eigenvalue: d.Eigenvalues[k], Hz: imag(w) / (2 * math.Pi), Growth: real(w), Amplitude: amplitude,
		}
	}
	return modes
}

// SensorModes are the modes of a DMD result, at the sensors that they belong to.
type SensorModes struct {
	Sensors  observe.Sensors
	Spectrum []Mode
	result   *record.DMD
}

// DMDModes loads a DMD result with its measurement's sensors.
func DMDModes(p *Project, item Item) (*SensorModes, error) {
	d, err := p.Decomposition(item)
	if err != nil {
		return nil, err
	}
	source, err := p.Source(item, record.Measurements)
	if err != nil {
		return nil, err
	}
	var head record.MeasurementHead
	if err := p.store.Load(source.Ref, &head); err != nil {
		return nil, err
	}
	if len(d.Modes[0]) != 2*len(head.Points) {
		return nil, p.damaged(item.Ref, errors.New("the modes do not match the sensors"))
	}
	return &SensorModes{head.Sensors(), Modes(d), d}, nil
}

// Shape returns the velocities of mode k, with its amplitude, at a phase in radians.
func (m *SensorModes) Shape(k int, phase float64) []float64 {
	factor := m.result.Amplitudes[k] * cmplx.Rect(1, phase)
	shape := make([]float64, len(m.result.Modes[k]))
	for i, value := range m.result.Modes[k] {
		shape[i] = real(factor * value)
	}
	return shape
}
