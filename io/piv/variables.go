package piv

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"rodas/io/internal/arrays"
)

// variable is an array of one quantity, with what makes its numbers SI.
type variable struct {
	*arrays.Variable
	column
	scale, offset float64
	fills         []float64
	epoch         time.Time // from which times count, if the file says
}

// variables are those of a file, by quantity.
type variables [quantities]*variable

// newVariable reads the unit, and the packing of the CF conventions.
func newVariable(q quantity, array *arrays.Variable) *variable {
	v := &variable{
		Variable: array, column: column{quantity: q, label: array.Name, name: array.Base(), divisor: 1}, scale: 1,
	}
	if known, ok := recognise(v.name); ok && known.quantity == q {
		v.unit = known.unit
	}
	written := strings.TrimSpace(cmp.Or(array.Texts["units"], array.Texts["unit"]))
	if written != "" && written != "1" {
		written, v.epoch = timeUnit(written)
		v.unit = cleanUnit(written)
	}
	if scale := array.Numbers["scale_factor"]; len(scale) > 0 {
		v.scale = scale[0]
	}
	if offset := array.Numbers["add_offset"]; len(offset) > 0 {
		v.offset = offset[0]
	}
	v.fills = slices.Concat(array.Numbers["_FillValue"], array.Numbers["missing_value"])
	return v
}

// unpack returns a stored number in the file's unit.
func (v *variable) unpack(stored float64) float64 {
	if slices.Contains(v.fills, stored) {
		return math.NaN()
	}
	return stored*v.scale + v.offset
}

// values reads the whole variable, in the file's unit. Those of times and positions must be finite.
func (v *variable) values() ([]float64, error) {
	if v.quantity == colT && v.Words != nil {
		return v.clockTimes()
	}
	values, err := v.Read()
	for i, stored := range values {
		values[i] = v.unpack(stored)
		if err == nil && v.quantity <= colY && math.IsNaN(values[i]-values[i]) {
			err = fmt.Errorf("value %d of %s is %g", i+1, v.label, values[i])
		}
	}
	return values, err
}

func (v *variable) clockTimes() (times []float64, err error) {
	var clock wallClock
	for _, word := range v.Words {
		times = append(times, clock.read([]byte(word)))
		if math.IsNaN(times[len(times)-1]) || len(v.Words) != v.Size() {
			return nil, fmt.Errorf("%s holds %.40q, which is no number and no clock time", v.label, word)
		}
	}
	v.epoch = clock.epoch
	return times, nil
}

// frameNumberIn finds the number that tells one frame's variable from another's: in the name of its group, as its
// whole name, or with three digits or more at its end. Shorter ones, as in u1, name components.
var frameNumberIn = regexp.MustCompile(`[^/]*?(\d+(?:\.\d+)?)[^/\d]*/|/(\d+(?:\.\d+)?)$|_?(\d{3,})$`)

// withFramesJoined returns the variables with those that differ only in a frame's number joined, as cells.
func withFramesJoined(all []*arrays.Variable) (joined []*arrays.Variable) {
	type member struct {
		*arrays.Variable
		number float64
	}
	families := map[string][]member{}
	var names []string
	for _, v := range all {
		name, number := v.Name, 0.0
		if spans := frameNumberIn.FindAllStringSubmatchIndex(name, -1); spans != nil {
			span := spans[len(spans)-1]
			digits := frameNumberIn.ExpandString(nil, "$1$2$3", name, span)
			number, _ = strconv.ParseFloat(string(digits), 64)
			name = name[:span[0]] + name[span[1]:] + "\x00"
		}
		if families[name] == nil {
			names = append(names, name)
		}
		families[name] = append(families[name], member{v, number})
	}
	for _, name := range names {
		family := families[name]
		slices.SortStableFunc(family, func(a, b member) int { return cmp.Compare(a.number, b.number) })
		whole := family[0].Variable
		if len(family) > 1 {
			whole = &arrays.Variable{Name: strings.TrimSuffix(name, "\x00"), Shape: []int{len(family)},
				Attributes: whole.Attributes}
			for _, m := range family {
				whole.Cells = append(whole.Cells, m.Variable)
			}
		}
		joined = append(joined, whole)
	}
	return joined
}

var errNoFrames = errors.New("every frame is empty")

// cell returns the variables of one frame, where u is a list of frames.
func (g *variables) cell(frame int) (*variables, error) {
	one := &variables{}
	for q, v := range g {
		if v == nil {
			continue
		}
		part := *v
		frames := len(g[colU].Cells)
		switch {
		case len(v.Cells) == 1:
			part.Variable = v.Cells[0]
		case len(v.Cells) == frames:
			part.Variable = v.Cells[frame]
		case v.Cells != nil:
			return nil, fmt.Errorf("%s has %d frames, but %s has %d", v.label, len(v.Cells), g[colU].label, frames)
		case quantity(q) == colT && v.Size() == frames:
			times, err := v.values()
			if err != nil {
				return nil, err
			}
			part.Variable = arrays.Of(v.Name, times[frame:][:1])
			part.scale = 1
			part.offset = 0
			part.epoch = v.epoch
		}
		if part.Size() > 0 || quantity(q) <= colV {
			one[q] = &part
		}
	}
	return one, nil
}
