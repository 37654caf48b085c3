package scene

import (
	"math"
	"math/cmplx"

	"rodas/app/internal/figure"
)

// spectrum charts the amplitudes in a chart of signals, up to eight times the clock's frequency.
func spectrum(signal figure.Chart, clock Clock) figure.Chart {
	const harmonics, floor = 8, 1e-4
	c := figure.Chart{
		Name: "spectrum-" + signal.Name, Title: "Spectrum of " + signal.Title,
		X: figure.Axis{Title: "Frequency (Hz)"}, Y: figure.Axis{Title: "Amplitude of " + signal.Y.Title, Log: true},
	}
	highest, largest := math.Inf(1), 0.0
	if signal.Series[0].Style != figure.Rings { // a measurement's clock has no true period
		highest = harmonics / clock.Period
	}
	for _, s := range signal.Series {
		s.X, s.Y = amplitudes(s.X, s.Y, highest)
		s.Spread = nil
		if s.Style == figure.Rings {
			s.Style = figure.Line
		}
		for _, amplitude := range s.Y {
			largest = max(largest, amplitude)
		}
		c.Series = append(c.Series, s)
	}
	for _, s := range c.Series {
		for i := range s.Y {
			s.Y[i] = max(s.Y[i], floor*largest)
		}
	}
	if signal.Name == "u" {
		c.Caption = "With a Hann window, about the mean. The measurements end at half of their frame rate."
	}
	return c
}

// amplitudes returns the spectrum of values at any times, of which some may be missing, under a Hann window.
// A sine's peak is its amplitude. It ends at a frequency, or at half the mean rate.
func amplitudes(times, values []float64, highest float64) (hz, amplitude []float64) {
	const perBin, mostLines = 4, 4096
	span := times[len(times)-1] - times[0]
	if !(span > 0) {
		return nil, nil
	}
	weights, total, mean := make([]float64, len(times)), 0.0, 0.0
	for j, t := range times {
		if !math.IsNaN(values[j]) {
			weights[j] = 1 - math.Cos(2*math.Pi*(t-times[0])/span)
			total, mean = total+weights[j], mean+weights[j]*values[j]
		}
	}
	if total == 0 {
		return nil, nil
	}
	highest = min(highest, float64(len(times)-1)/span/2)
	step := max(1/(perBin*span), min(highest/mostLines, 1/span))
	sums := make([]complex128, min(int(highest/step), 2*mostLines))
	for j, t := range times {
		if weights[j] == 0 {
			continue
		}
		term := complex(weights[j]*(values[j]-mean/total), 0)
		turn := cmplx.Rect(1, 2*math.Pi*step*(t-times[0]))
		for k := range sums {
			term *= turn
			sums[k] += term
		}
	}
	for k, sum := range sums {
		hz = append(hz, float64(k+1)*step)
		amplitude = append(amplitude, 2*cmplx.Abs(sum)/total)
	}
	return hz, amplitude
}
