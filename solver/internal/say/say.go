// Package say words numbers for the sentences in which a result explains itself.
package say

import (
	"fmt"
	"math"
	"time"
)

// Percent gives a fraction to two digits, and never as zero.
func Percent(fraction float64) string {
	if fraction >= 0.1 {
		return fmt.Sprintf("%.0f %%", 100*fraction)
	}
	return fmt.Sprintf("%.2g %%", max(100*fraction, 1e-4))
}

// Rounded gives a positive number to two digits, with no exponent unless it is huge.
func Rounded(x float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return fmt.Sprintf("%.10g", math.Round(x/unit)*unit)
}

// About gives a duration roughly.
func About(d time.Duration) string {
	switch {
	case d < 90*time.Second:
		return fmt.Sprintf("about %s s", Rounded(math.Ceil(max(d.Seconds(), 1))))
	case d < 90*time.Minute:
		return fmt.Sprintf("about %.0f minutes", d.Minutes())
	}
	return fmt.Sprintf("about %s hours", Rounded(d.Hours()))
}
