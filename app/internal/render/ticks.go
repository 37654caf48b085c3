package render

import (
	"math"
	"strconv"
	"strings"
)

// Tick is a mark at a coordinate. A minor one has no label.
type Tick struct {
	At    float64
	Label string
}

// SpacedTicks steps from lo to hi by 1, 2 or 5 times a power of ten, and by no less than least.
// The step does not depend on the ends, so it holds still while a view is dragged.
func SpacedTicks(lo, hi, least float64) []Tick {
	const most = 200
	power := math.Floor(math.Log10(least))
	step := math.Pow(10, power)
	ratio := least / step
	switch {
	case ratio > 5:
		step, power = 10*step, power+1
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step *= 2
	}
	var ticks []Tick
	for k := math.Ceil(lo / step); k*step <= hi && len(ticks) < most; k++ {
		ticks = append(ticks, Tick{k * step, trueMinus(decimal(k*step, int(power)))})
	}
	return ticks
}

// linearTicks steps by 1, 2 or 5 times a power of ten, with at least two ticks.
func linearTicks(lo, hi, n float64) []Tick {
	size := max(math.Abs(lo), math.Abs(hi))
	if !(hi-lo > 1e-14*size && hi-lo > 1e-300) || math.IsInf(hi-lo, 0) {
		return nil
	}
	var step, first, last float64
	var power int
search:
	for e := int(math.Ceil(math.Log10(hi - lo))); ; e-- {
		for _, m := range []float64{5, 2, 1} {
			s := m * math.Pow10(e)
			if (hi-lo)/s > n && last > first {
				break search
			}
			step = s
			power = e
			first = math.Ceil(lo/s - 1e-9)
			last = math.Floor(hi/s + 1e-9)
		}
	}
	ticks := make([]Tick, int(last-first)+1)
	for i := range ticks {
		v := (first + float64(i)) * step
		label := decimal(v, power)
		if v != 0 && (size >= 1e6 || size < 1e-3) {
			exponent := int(math.Floor(math.Log10(math.Abs(v)) + 1e-9))
			label = scientific(v, max(0, exponent-power))
		}
		ticks[i] = Tick{v, label}
	}
	return ticks
}

// logTicks marks the interval from 10^lo to 10^hi: at decades, at 1, 2 and 5 times them if
// there is room, and evenly if it is too short for those.
func logTicks(lo, hi, n float64) []Tick {
	decades := hi - lo
	if !(decades > 0 && decades < 1e5) {
		return nil
	}
	if decades < 1 {
		var ticks []Tick
		for _, t := range linearTicks(math.Pow(10, lo), math.Pow(10, hi), 0.8*n) {
			if t.At > 0 {
				ticks = append(ticks, Tick{math.Log10(t.At), t.Label})
			}
		}
		return ticks
	}
	var ticks []Tick
	stride := int(math.Ceil(decades / n))
	for e := int(math.Floor(lo)); float64(e) <= hi; e++ {
		for m := 1; m <= 9 && e%stride == 0 && (m == 1 || decades <= 6 && stride == 1); m++ {
			t := Tick{At: float64(e) + math.Log10(float64(m))}
			if t.At < lo-1e-9 || t.At > hi+1e-9 {
				continue
			}
			if m == 1 || (m == 2 || m == 5) && 3*decades <= max(n+1, 6) {
				switch {
				case lo > -4 && hi < 5:
					t.Label = decimal(float64(m)*math.Pow10(e), e)
				case m == 1:
					t.Label = powerOfTen(e)
				default:
					t.Label = strconv.Itoa(m) + "×" + powerOfTen(e)
				}
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}

func scientific(v float64, decimals int) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', decimals, 64), "e")
	e, _ := strconv.Atoi(exponent) // FormatFloat wrote it
	return mantissa + "×" + powerOfTen(e)
}

func powerOfTen(e int) string {
	return "10" + strings.Map(func(r rune) rune {
		if r == '-' {
			return '⁻'
		}
		return raised[r-'0']
	}, strconv.Itoa(e))
}

// decimal writes a multiple of 10^power with as many decimals as that needs.
func decimal(v float64, power int) string {
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'f', max(0, -power), 64)
}

func trueMinus(label string) string { return strings.ReplaceAll(label, "-", "−") }
