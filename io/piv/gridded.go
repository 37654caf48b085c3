package piv

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"rodas/io/internal/arrays"
	"rodas/solver/mesh"
)

// readArrays reads a file of named arrays, whatever its format, and closes it.
func (rd *reader) readArrays(file *arrays.File) (records []*record, err error) {
	defer file.Close()
	if file.Texts["format"] == "rodas-project" {
		return nil, foreign{errors.New("this is a RODAS project, not a file of measurements")}
	}
	model, g, err := rd.identifyArrays(file)
	if err != nil {
		return nil, err
	}
	if g[colU].Cells == nil {
		records = []*record{&model}
		err = rd.readGrid(&model, g, file.Reversed)
	} else {
		records, err = rd.readCells(model, g, file.Reversed)
	}
	if stamp := file.Numbers[stampAttribute]; err == nil && len(stamp) == 1 && records[0].clock == inTurn {
		records[0].stamp(stamp[0], Settings{})
	}
	return records, err
}

// identifyArrays tells who wrote a file, and returns its variables with a record that has no frames yet.
func (rd *reader) identifyArrays(file *arrays.File) (r record, g *variables, err error) {
	chosen := rd.settings.choices()
	r.Format, r.YDown = file.Format, file.Numbers[yDownAttribute] != nil
	if gap := file.Numbers[pulseGapAttribute]; len(gap) == 1 {
		r.pulseGap = gap[0]
	}
	if !chosen.any() {
		if g = pivviewVariables(file); g != nil {
			r.Format, r.flagged = "pivview", true
			return r, g, nil
		}
		if g, err = pivlabVariables(file); g != nil || err != nil {
			r.Format = "pivlab"
			return r, g, err
		}
	}
	r.si = r.Format != "davis" && r.Format != "pivlab"
	r.computed, r.flagged = r.Format == "vtk", r.Format == "davis"
	file.Variables = withFramesJoined(file.Variables)
	if g, err = chooseVariables(file, chosen); err != nil {
		return r, nil, err
	}
	for _, q := range vectorColumns { // as PIVMat keeps them
		for _, name := range []string{"unit" + g[q].name, g[q].name + "_unit", g[q].name + "_units"} {
			if unit := file.Named(name); unit != nil && g[q].unit == "" {
				if len(unit.Cells) > 0 {
					unit = unit.Cells[0]
				}
				g[q].unit = cleanUnit(strings.Join(unit.Words, ""))
			}
		}
	}
	return r, g, nil
}

// readCells reads each of a list of arrays as a frame. An empty one leaves a gap.
func (rd *reader) readCells(model record, g *variables, reversed bool) (records []*record, err error) {
	var numbers []float64
	for frame, u := range g[colU].Cells {
		if u.Size() == 0 {
			continue
		}
		r := model
		one, err := g.cell(frame)
		if err == nil {
			err = rd.readGrid(&r, one, reversed)
		}
		if err == nil && len(r.Times) > 1 {
			err = fmt.Errorf("%s holds %d frames itself, so %w", u.Name, len(r.Times), ErrColumns)
		}
		if err != nil {
			return nil, fmt.Errorf("frame %d: %w", frame+1, err)
		}
		if len(records) > 0 {
			r.source = fmt.Sprintf(", frame %d", frame+1)
		}
		rd.model, records, numbers = r.arrangement, append(records, &r), append(numbers, float64(frame))
	}
	if records == nil {
		return nil, errNoFrames
	}
	if gaps := numbers[len(numbers)-1] >= numbers[0]+float64(len(numbers)); gaps && records[0].clock == inTurn {
		records[0].warn("Some frames are empty, and each gap is kept in time.")
		for i, r := range records {
			r.clock, r.Times[0] = numbered, numbers[i]-numbers[0]
		}
	}
	return records, nil
}

// grid is variables whose axes are known.
type grid struct {
	*variables
	axes    axisMap
	shape   []int // of u
	columns []*column
}

// readGrid fills a record from arrays of one or many frames.
func (rd *reader) readGrid(r *record, v *variables, reversed bool) error {
	u := v[colU]
	for _, q := range vectorColumns {
		if err := v[q].Check(); err != nil {
			return err
		}
	}
	if size := u.Size(); size == 0 || size > maxVectors {
		return fmt.Errorf("%s has the shape %v, and a series must have from 1 to at most %d vectors", u.label, u.Shape, maxVectors)
	}
	axes, doubtful, err := v.mapAxes(reversed)
	if err != nil {
		return err
	}
	if doubtful && reversed {
		r.warn("The grid is square, and nothing labels its axes. They are taken as meshgrid makes them: y down the rows.")
	} else if doubtful {
		r.warn("The grid is square, and nothing labels its axes. They are taken as [y, x], with x running fastest.")
	}
	g := &grid{variables: v, axes: axes, shape: u.Shape}
	if len(g.shape) == 0 {
		g.shape = []int{1}
	}
	if err := g.prepare(rd, r); err != nil {
		return err
	}
	if g.isList() {
		err = g.readList(rd, r)
	} else {
		err = g.readFrames(rd, r)
	}
	if err != nil {
		return err
	}
	if t := v[colT]; t != nil {
		r.epoch = t.epoch
	}
	if r.Format == "pivlab" {
		r.YDown = r.arrangement.pointsDown()
	}
	return nil
}

// prepare settles the units and the clock, and which flags tell bad vectors.
func (g *grid) prepare(rd *reader, r *record) error {
	if len(g.axes[colZ]) == 0 {
		g.variables[colZ], g.variables[colW] = nil, nil
	}
	if err := rd.meter.expect(storedVector * g.variables[colU].Size()); err != nil {
		return err
	}
	r.checks = nil
	for _, q := range []quantity{colT, colX, colY, colU, colV, colZ, colW, colStatus, colCHC, colIsValid, colIsNaN, colType, colMask, colFlag} {
		v := g.variables[q]
		if v != nil && q >= colFlag {
			c, err := g.checkOf(q, r)
			if err != nil {
				return err
			} else if c.invalid == nil {
				g.variables[q] = nil
				continue
			}
			r.checks = append(r.checks, c)
		}
		if v != nil {
			v.index, g.columns = len(g.columns), append(g.columns, &v.column)
		}
	}
	if t := g.variables[colT]; t != nil {
		r.clock = t.clock(rd.settings)
	}
	return r.setDivisors(g.columns, rd.settings)
}

// checkOf returns how a variable of flags tells a bad vector, or nothing if that is not known.
func (g *grid) checkOf(q quantity, r *record) (check, error) {
	v := g.variables[q]
	if !v.IsNumeric() && !v.chosen {
		return check{}, nil
	}
	c := check{column: q, mark: "the dataset " + v.name}
	switch q {
	case colStatus:
		return check{column: q, invalid: pivviewInvalid}, nil
	case colType:
		return checkFor(q, plainChecks), nil
	case colFlag:
		c.invalid = isNegative
	case colMask:
		masked, err := g.maskedAre()
		c.invalid = func(x float64) bool { return (x != 0) == masked }
		c.mark = map[bool]string{false: "a 0 in the dataset ", true: "a 1 in the dataset "}[masked] + v.name
		return c, err
	default:
		c.invalid = checkFor(q, plainChecks).invalid
	}
	r.flagged = r.flagged || q == colIsValid
	return c, nil
}

// maskedAre reports whether a mask is set where vectors are bad, or where they are good; programs disagree.
// The bad side is the one whose vectors in the first frame are all zero or missing or, failing that, the smaller.
func (g *grid) maskedAre() (set bool, err error) {
	mask, err := g.variables[colMask].values()
	if err != nil {
		return false, err
	}
	u := g.variables[colU]
	first := make([]float64, u.RowSize())
	if err := u.ReadRows(0, 1, first); err != nil {
		return false, err
	}
	var nodes, filled [2]int // where the mask is zero, and where it is not
	side := func(x float64) int {
		if x == 0 {
			return 0
		}
		return 1
	}
	for _, x := range mask {
		nodes[side(x)]++
	}
	var seen [2]bool
	for k, place := range offsets(g.shape[1:], strides(g.shape, g.axes[colMask])[1:]) {
		s := side(mask[place])
		seen[s] = true
		if x := u.unpack(first[k]); x != 0 && !math.IsNaN(x) {
			filled[s]++
		}
	}
	if seen[0] && seen[1] && (filled[0] == 0) != (filled[1] == 0) {
		return filled[1] == 0, nil
	}
	return nodes[1] <= nodes[0], nil
}

// isList reports whether the points must be taken one by one: if they move, or fill a volume, or may repeat.
func (g *grid) isList() bool {
	space, t := g.axes.space(), g.axes[colT]
	moving := len(t) > 1 || len(t) == 1 && slices.Contains(space, t[0])
	return moving || len(g.axes[colZ]) > 0 || len(space) > 2 || len(space) == len(longAxes(g.shape)) && len(space) < 2
}

// spread returns a variable's value for each element of u.
func (g *grid) spread(q quantity) ([]float64, error) {
	own, err := g.variables[q].values()
	if err != nil {
		return nil, err
	}
	places := offsets(g.shape, strides(g.shape, g.axes[q]))
	values := make([]float64, len(places))
	for k, place := range places {
		values[k] = own[place]
	}
	return values, nil
}

// readList reads the arrays as the columns of a table.
func (g *grid) readList(rd *reader, r *record) (err error) {
	size := g.variables[colU].Size()
	if err := rd.meter.take(usage{bytes: 8 * size * (len(g.columns) + 2)}); err != nil {
		return err
	}
	values := make([][]float64, len(g.columns))
	for i, c := range g.columns {
		if values[i], err = g.spread(c.quantity); err != nil {
			return err
		}
	}
	frames := g.axes.spare(g.variables[colU])
	if space := g.axes.space(); g.variables[colT] == nil && len(space) > 2 && len(g.axes[colZ]) == 0 {
		frames = space[:1] // the grid is given anew for each frame
	}
	if len(frames) > 0 {
		numbers := make([]float64, size)
		for k, frame := range offsets(g.shape, strides(g.shape, frames)) {
			numbers[k] = float64(frame)
		}
		g.columns, values = append(g.columns, &column{quantity: colFrame, index: len(values)}), append(values, numbers)
	}
	return rd.fromColumns(r, g.columns, values, nil)
}

// readFrames reads frames that share their points, a piece at a time.
func (g *grid) readFrames(rd *reader, r *record) (err error) {
	frameAxes := slices.Concat(g.axes[colT], g.axes.spare(g.variables[colU]))
	times := []float64{0}
	if t := g.variables[colT]; t != nil {
		if times, err = t.values(); err != nil {
			return err
		}
		for i := range times {
			times[i] /= t.divisor
		}
	} else {
		for len(frameAxes) > 0 && len(times) < g.shape[frameAxes[0]] {
			times = append(times, float64(len(times)))
		}
	}
	points := g.variables[colU].Size() / len(times)
	if max(points, len(times)) > maxPoints { // Frames and points each cost more than their vectors.
		return fmt.Errorf("%s has the shape %v, and a series may have at most %d frames or points", g.variables[colU].label, g.shape, maxPoints)
	}
	if err := rd.meter.expect((storedVector*points+perFrame)*len(times) + perPoint*points); err != nil {
		return err
	}
	if r.arrangement, err = g.arrange(rd.model); err != nil {
		return err
	}
	frames, err := g.frames(rd, r, len(times), frameAxes)
	if err != nil {
		return err
	}
	order := make([]int, len(times))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(times[i], times[j]) })
	for k, i := range order {
		if k > 0 && times[i] == r.Times[k-1] || math.IsInf(times[i], 0) {
			return fmt.Errorf("frames %d and %d have the same time, %g s", order[max(k-1, 0)]+1, i+1, times[i])
		}
		r.Times, r.Values = append(r.Times, times[i]), append(r.Values, frames[i])
	}
	r.dropFills(r.Values)
	r.dropZeros()
	return nil
}

// arrange lists the points along the axes of space. The model, which may be nil, spares sorting the same ones again.
func (g *grid) arrange(model *arrangement) (*arrangement, error) {
	space := slices.Clone(g.shape)
	for axis := range space {
		if !slices.Contains(g.axes.space(), axis) {
			space[axis] = 1
		}
	}
	x, y := g.variables[colX], g.variables[colY]
	xs, err := x.values()
	ys, yErr := y.values()
	if err = cmp.Or(err, yErr); err != nil {
		return nil, err
	}
	xAt, yAt := offsets(space, strides(g.shape, g.axes[colX])), offsets(space, strides(g.shape, g.axes[colY]))
	listed := make([]mesh.Point, len(xAt))
	for i := range listed {
		listed[i] = point(xs[xAt[i]]/x.divisor, ys[yAt[i]]/y.divisor)
		if math.IsNaN(0*listed[i].X + 0*listed[i].Y) {
			return nil, fmt.Errorf("%s or %s is too large", x.label, y.label)
		}
	}
	if model != nil && slices.Equal(model.listed, listed) {
		return model, nil
	}
	a := newLattice(listed, 0).arrange(listed, false)
	if len(a.points) < len(listed) {
		return nil, fmt.Errorf("%s and %s give only %d distinct points for a grid of %d", x.label, y.label, len(a.points), len(listed))
	}
	return a, nil
}

// frames reads the velocities in the file's order of time.
func (g *grid) frames(rd *reader, r *record, count int, frameAxes []int) ([][]float64, error) {
	const pieceValues = 1 << 20
	frames, sensorOf := make([][]float64, count), r.arrangement.sensorOf
	frameSteps, pointSteps := strides(g.shape, frameAxes), strides(g.shape, g.axes.space())
	frameAt, pointAt := offsets(g.shape[1:], frameSteps[1:]), offsets(g.shape[1:], pointSteps[1:])
	var pieces []*piece
	for _, c := range g.columns {
		if c.quantity > colY {
			pieces = append(pieces, &piece{variable: g.variables[c.quantity], shape: g.shape, along: g.axes[c.quantity]})
		}
	}
	var at [quantities]float64
	for first, rows := 0, max(1, pieceValues/len(frameAt)); first < g.shape[0]; first += rows {
		rows = min(rows, g.shape[0]-first)
		if err := cmp.Or(rd.ctx.Err(), rd.meter.take(usage{bytes: storedVector * rows * len(frameAt)})); err != nil {
			return nil, err
		}
		for _, p := range pieces {
			if err := p.load(first, rows); err != nil {
				return nil, err
			}
		}
		for i := range rows {
			for k := range frameAt {
				for _, p := range pieces {
					at[p.quantity] = p.unpack(p.values[i*len(frameAt)+k])
				}
				u, v := r.vector(&at)
				u, v = u/r.velocityDivisors[0], v/r.velocityDivisors[1]
				frame, sensor := (first+i)*frameSteps[0]+int(frameAt[k]), sensorOf[(first+i)*pointSteps[0]+int(pointAt[k])]
				if math.IsInf(u, 0) || math.IsInf(v, 0) {
					return nil, fmt.Errorf("the velocity is infinite in frame %d; mark a missing value with NaN", frame+1)
				}
				if frames[frame] == nil {
					frames[frame] = make([]float64, 2*len(sensorOf))
				}
				frames[frame][2*sensor], frames[frame][2*sensor+1] = u, v
			}
		}
	}
	return frames, nil
}

// piece is a variable's stored values for some places along the first axis of u.
type piece struct {
	*variable
	shape, along []int // u's shape, and the axes of it that the variable runs along
	values       []float64
	whole        []float64 // of a variable whose shape is another than u's
}

func (p *piece) load(first, rows int) (err error) {
	steps := strides(p.shape, p.along)
	if slices.Equal(p.Shape, p.shape) && slices.IsSorted(p.along) {
		p.values = slices.Grow(p.values[:0], rows*p.RowSize())[:rows*p.RowSize()]
		return p.ReadRows(first, rows, p.values)
	}
	if p.whole == nil {
		if p.whole, err = p.Read(); err != nil {
			return err
		}
	}
	p.values = p.values[:0]
	for _, place := range offsets(append([]int{rows}, p.shape[1:]...), steps) {
		p.values = append(p.values, p.whole[first*steps[0]+int(place)])
	}
	return nil
}
