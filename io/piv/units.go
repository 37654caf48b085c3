package piv

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"rodas/io/internal/units"
)

var (
	// A speed over one of these is a displacement between the two exposures.
	exposures = map[string]bool{"": true, "frame": true, "dt": true, "deltat": true}

	speedUnit  = regexp.MustCompile(`^(\pL+?)(?:(?:_?per_?|/|_)(\pL+)|p(s|sec)|[.·*]?(s|sec|second)(?:\^|\*\*)?[-−]1)$`)
	unitFiller = strings.NewReplacer(" ", "", "[", "", "]", "", "(", "", ")", "")
)

func cleanUnit(s string) string { return unitFiller.Replace(strings.ToLower(norm.NFKC.String(s))) }

// measure is a unit, taken apart. A quantity has divisor of them to its SI
// unit, once pixels are metres and displacements are velocities. Dividing by it is
// exact more often than multiplying by its inverse.
type measure struct {
	divisor              float64 // zero if the unit is unknown
	pixels, displacement bool
}

func (q quantity) isLength() bool   { return q == colX || q == colY }
func (q quantity) isVelocity() bool { return q == colU || q == colV }
func (q quantity) hasUnit() bool    { return q <= colV }

// like returns, for z and w, the quantity whose units they have.
func (q quantity) like() quantity {
	switch q {
	case colZ:
		return colX
	case colW:
		return colU
	}
	return q
}

func (q quantity) measure(unit string) measure {
	q = q.like()
	switch {
	case q == colT:
		return measure{divisor: units.Duration(unit).PerSI}
	case q.isLength() && units.IsPixel(unit):
		return measure{divisor: 1, pixels: true}
	case q.isLength():
		return measure{divisor: units.Length(unit).PerSI}
	case !q.isVelocity():
		return measure{}
	}
	per := ""
	if m := speedUnit.FindStringSubmatch(unit); m != nil {
		unit, per = m[1], m[2]+m[3]+m[4]
	}
	m := colX.measure(unit)
	m.displacement = exposures[per]
	if m.displacement {
		return m
	}
	perSecond := units.Duration(per).PerSI
	if perSecond == 0 {
		return measure{}
	}
	m.divisor /= perSecond
	return m
}

func (q quantity) knows(unit string) bool { return q.measure(unit).divisor != 0 }

func (q quantity) knownUnits() string {
	switch {
	case q == colT:
		return "s, ms, µs, ns, min or h"
	case q.isLength():
		return "m, cm, mm, µm, in, ft or px"
	}
	return "a length over a time, such as m/s, mm/s or px/s, or a displacement, such as px or mm"
}

// unitOf returns the unit that the settings give a quantity, if any.
func (s Settings) unitOf(q quantity) string {
	switch {
	case q == colT:
		return cleanUnit(s.TimeUnit)
	case q.isLength():
		return cleanUnit(s.LengthUnit)
	}
	return cleanUnit(s.VelocityUnit)
}

// setDivisors works out what turns each column into SI units, and notes the file's own, and which values mark
// bad vectors. In a raw reading, columns only follow the first of their kind.
func (r *record) setDivisors(columns []*column, settings Settings) error {
	var length, velocity *column
	r.marks, _ = parseMarks(settings.Invalid) // the settings have been checked
	for _, c := range columns {
		lead := c
		if c.quantity.isLength() {
			length = cmp.Or(length, c)
			lead, r.LengthUnit = length, length.unit
		} else if c.quantity.isVelocity() {
			velocity = cmp.Or(velocity, c)
			lead, r.VelocityUnit = velocity, velocity.unit
		}
		c.divisor = 1
		switch {
		case !c.quantity.hasUnit():
		case settings.Raw && c.quantity != colT:
			own, want := c.quantity.measure(c.unit), c.quantity.measure(lead.unit)
			if own.divisor*want.divisor != 0 && own.pixels == want.pixels && own.displacement == want.displacement {
				c.divisor = own.divisor / want.divisor
			}
		default:
			if err := r.setDivisor(c, settings); err != nil && !settings.Raw {
				return err
			}
			if (c.unit == "") != (lead.unit == "") && c.divisor != lead.divisor {
				const format = "Of the columns %.40q and %.40q only one names a unit; " +
					"the other is taken to be in SI units."
				r.warn(format, lead.label, c.label)
			}
		}
		if c.quantity.isVelocity() {
			r.velocityDivisors[c.quantity-colU] = c.divisor
		}
	}
	for _, c := range columns {
		if c.quantity == colZ && length != nil {
			c.follow(length)
		} else if c.quantity == colW && velocity != nil {
			c.follow(velocity)
		}
	}
	return nil
}

// follow gives a column the divisor that brings it to the unit of another.
func (c *column) follow(lead *column) {
	c.divisor = lead.divisor
	own := c.quantity.measure(c.unit).divisor
	theirs := lead.quantity.measure(lead.unit).divisor
	if own*theirs != 0 {
		c.divisor *= own / theirs
	}
}

func (r *record) setDivisor(c *column, settings Settings) error {
	q := c.quantity
	unit := cmp.Or(settings.unitOf(q), c.unit)
	// A scale implies pixels, and a pulse gap implies displacements.
	length := cmp.Or(settings.unitOf(colX), r.LengthUnit)
	if length == "" && settings.Scale > 0 {
		length = "px"
	}
	if unit == "" && (q.isLength() && settings.Scale > 0 || q.isVelocity() && settings.PulseGap > 0) {
		unit = length
	}
	if unit == "" {
		if q == colT || r.si && !units.IsPixel(length) {
			return nil
		}
		return fmt.Errorf("the file, read as %s, names no unit for %s, so %w", r.Format, q, ErrNoUnits)
	}
	m := q.measure(unit)
	gap := cmp.Or(settings.PulseGap, r.pulseGap)
	switch {
	case m.divisor == 0:
		return fmt.Errorf("column %s has the unit %.20q, which is not %s, so %w", q, unit, q.knownUnits(), ErrNoUnits)
	case m.pixels && settings.Scale == 0:
		return fmt.Errorf("column %s has the unit %q, so %w", q, unit, ErrNoScale)
	case m.displacement && gap == 0:
		return fmt.Errorf("column %s holds displacements, in %s, so %w", q, unit, ErrNoPulseGap)
	}
	c.divisor = m.divisor
	if m.pixels {
		c.divisor, r.usedScale = c.divisor/settings.Scale, true
	}
	if m.displacement {
		c.divisor, r.usedGap = c.divisor*gap, true
	}
	return nil
}
