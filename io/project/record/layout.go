package record

import (
	"cmp"
	"errors"
)

// Layout is where probes should go, the most useful first.
type Layout struct {
	Points        [][2]float64 `h5:"points,required" unit:"m"`
	ExpectedError float64      `h5:"expected_error"` // relative, over the whole domain
	Noise         float64      `h5:"noise"`          // that it was planned for
}

// Check reports a layout without usable points.
func (l *Layout) Check() error {
	if len(l.Points) == 0 {
		return errors.New("there are no probes")
	}
	return cmp.Or(finitePoints("points", l.Points), finite("noise", l.Noise))
}
