package piv

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	timeLabel = regexp.MustCompile(`(?i)time|zeit|tiempo|temps\b|tempo\b|tijd|czas|` +
		`^x_value$|^clock|^sec(?:ond)?s$|^(?-i:t)[_ ]`)
	otherTime    = regexp.MustCompile(`(?i)step|exposure|delta|^dt|delay|transit|residence|zone|cpu|wall`)
	counterLabel = regexp.MustCompile(
		`(?i)^(?:(?:time)?step|samples?|index|iter(?:ation)?|count(?:er)?|ensemblecounter|` +
			`(?:frame|sample|image|record)(?:no|nr|number|index|id)?\.?|[nik#]|no\.?|nr\.?)$`)
)

func isCounter(label string) bool { return counterLabel.MatchString(nameFiller.Replace(label)) }

// guessClock finds a column of times, or else of frames, that has none of the usual names.
func (found *candidates) guessClock(labels []string) {
	if found.has(colT) || found.has(colFrame) {
		return
	}
	var times, counters []column
	for i, label := range labels {
		c := column{quantity: colT, index: i, label: label, guessed: true}
		c.name, c.unit = splitUnit(label)
		switch {
		case found.uses(i):
		case isCounter(label):
			c.quantity, c.unit = colFrame, ""
			counters = append(counters, c)
		case otherTime.MatchString(c.name):
		case colT.knows(c.unit) && c.unit != "h" && (i == 0 || timeLabel.MatchString(c.name)):
			times = slices.Insert(times, 0, c)
		case timeLabel.MatchString(c.name) && c.unit == "":
			times = append(times, c)
		}
	}
	if times != nil {
		found[colT] = times[:1]
	} else if counters != nil {
		found[colFrame] = counters[:1]
	}
}

// settleClock holds a header's time to the first rows. It drops a temperature T, and a guess that they do not bear out.
// In a wide table it takes a rising first column of any name.
func (h *head) settleClock(names *header, r *record, wide bool) {
	found := &names.found
	if h.chosen[colT] != "" || h.chosen[colFrame] != "" {
		for _, q := range []quantity{colT, colFrame} {
			found[q] = slices.DeleteFunc(found[q], func(c column) bool { return !c.chosen })
		}
		return
	}
	alone := len(found[colT]) == 1
	found[colT] = slices.DeleteFunc(found[colT], func(c column) bool {
		if c.name != "T" || colT.knows(c.unit) || alone && c.unit == "" && h.isTime(names, c, wide) {
			return false
		}
		if alone && c.unit == "" {
			r.warn("The column T is taken for a temperature, and not for the time. If it is the time, name it t.")
		}
		return true
	})
	found.guessClock(names.labels())
	for _, q := range []quantity{colT, colFrame} {
		found[q] = slices.DeleteFunc(found[q], func(c column) bool { return c.guessed && !h.isTime(names, c, wide) })
	}
	if !wide || found.has(colT) || found.has(colFrame) {
		return
	}
	c := column{quantity: colT, label: string(names.cells[0]), guessed: true}
	c.name, c.unit = splitUnit(c.label)
	values := h.sample(names, 0)
	_, _, isProbe := probeLabel(c.label)
	if isProbe || c.name == "T" || len(values) < 2 || !h.isTime(names, c, wide) {
		return
	}
	if !slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) }) {
		c.quantity, c.unit = colFrame, ""
	} else if c.unit == "" {
		r.warn("The column %.40q rises from row to row, and is taken for the time.", c.label)
	}
	found[c.quantity] = []column{c}
}

// isTime reports whether a column's first values behave as times do: they never fall,
// and rise only when the frame ends.
func (h *head) isTime(names *header, c column, wide bool) bool {
	times := h.sample(names, c.index)
	var x, y []float64
	if !wide && names.found.has(colX) && names.found.has(colY) {
		x, y = h.sample(names, names.found[colX][0].index), h.sample(names, names.found[colY][0].index)
	}
	rises, moves := 0, false
	for i := 1; i < len(times); i++ {
		if times[i] < times[i-1] {
			return false
		} else if times[i] > times[i-1] {
			rises++
		}
		moves = moves || i < min(len(x), len(y)) && (x[i] != x[0] || y[i] != y[0])
	}
	steps := max(len(times)-1, 0)
	switch {
	case wide:
		return rises == steps
	case rises == 0 && c.name == "T": // or a uniform temperature, which follows the velocities
		u := slices.Concat(names.found[colU], names.found[colV])[0]
		return c.index < u.index || u.name == strings.ToUpper(u.name)
	case moves && rises == steps: // as when one probe's record follows another's, in which the place stays
		return false
	}
	return true
}

// sample returns the first values of a column, as far as they are numbers or clock times.
func (h *head) sample(names *header, index int) (values []float64) {
	var clock wallClock
	numbers := numberReader{ungrouped: true}
	for _, cells := range h.firstRows(names) {
		if index >= len(cells) {
			break
		}
		x, err := numbers.read(cells[index], 0)
		if err != nil {
			x = clock.read(cells[index])
		}
		if math.IsNaN(x) {
			continue // as in a row of units
		}
		values = append(values, x)
	}
	return values
}

var (
	clockCell = regexp.MustCompile(`^(?:(\d{4})[-/](\d\d?)[-/](\d\d?)[T _]+|\d\d?[./ -]\w{1,3}[./ -]\d{2,4}\s+)?` +
		`(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)\s*([AaPp][Mm])?\s*(?:Z|UTC|([-+])(\d\d):?(\d\d))?$`)
	dateCell = regexp.MustCompile(`^\d{1,4}[./-]\w{1,3}[./-]\d{1,4}$`)
)

// isClockCell reports whether a cell is a date, a time of day, or both.
func isClockCell(cell []byte) bool { return clockCell.Match(cell) || dateCell.Match(cell) }

// wallClock turns clock times into seconds from the first. A date counts only where the year leads it, since others may
// be read in two ways; without one, a time that falls by more than half a day has passed midnight.
type wallClock struct {
	epoch time.Time // of the first; zero until then
	last  time.Time
}

// read returns NaN for a cell that is no clock time.
func (w *wallClock) read(cell []byte) float64 {
	m := clockCell.FindSubmatch(cell)
	if m == nil {
		return math.NaN()
	}
	whole := func(i int) int {
		n, _ := strconv.Atoi(string(m[i])) // zero if it is absent
		return n
	}
	seconds, _ := strconv.ParseFloat(strings.Replace(string(m[6]), ",", ".", 1), 64)
	hour := whole(4)
	if half := strings.ToLower(string(m[7])); half == "am" {
		hour %= 12
	} else if half == "pm" {
		hour = hour%12 + 12
	}
	if hour > 24 || whole(5) > 59 || seconds >= 61 {
		return math.NaN()
	}
	offset := 3600*whole(9) + 60*whole(10)
	if string(m[8]) == "-" {
		offset = -offset
	}
	const anyYear, day = 2000, 24 * time.Hour
	at := time.Date(cmp.Or(whole(1), anyYear), time.Month(max(whole(2), 1)),
		max(whole(3), 1), hour, whole(5), -offset, 0,
		time.UTC)
	at = at.Add(time.Duration(math.Round(seconds * 1e9)))
	if m[1] == nil && !w.last.IsZero() {
		at = at.Add(w.last.Sub(at).Round(day))
	}
	w.last = at
	if w.epoch.IsZero() {
		w.epoch = at
	}
	return at.Sub(w.epoch).Seconds()
}

var sinceUnit = regexp.MustCompile(`(?i)^\s*(\pL+)\s+since\s+(\d{4}-\d\d?-\d\d?)(?:[T ]+(\d.*))?`)

// timeUnit parts a unit of the CF conventions, such as "seconds since 2026-02-01 10:00:00". A plain one has no epoch.
func timeUnit(written string) (unit string, epoch time.Time) {
	m := sinceUnit.FindStringSubmatch(written)
	if m == nil {
		return written, epoch
	}
	var clock wallClock
	if math.IsNaN(clock.read([]byte(m[2] + " " + m[3]))) {
		clock.read([]byte(m[2] + " 00:00:00"))
	}
	return m[1], clock.epoch
}
