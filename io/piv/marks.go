package piv

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// marks says which values stand for a bad vector.
type marks struct {
	none   bool      // no flag and no usual value is taken for one
	values []float64 // beside the usual ones, in the file's own unit
}

// parseMarks reads "none", or numbers, or both, parted by commas.
func parseMarks(text string) (m marks, err error) {
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ' ' }) {
		if strings.EqualFold(word, "none") {
			m.none = true
			continue
		}
		x, err := strconv.ParseFloat(spellings.Replace(word), 64)
		if err != nil || math.IsInf(x, 0) {
			return m, fmt.Errorf("the mark of a bad vector must be a number or none, not %.20q", word)
		}
		m.values = append(m.values, x)
	}
	return m, nil
}

// tally counts the vectors that were dropped, by the words for their mark.
type tally map[string]int

func (r *record) drop(mark string) {
	if r.dropped == nil {
		r.dropped = tally{}
	}
	r.dropped[mark]++
}

func (t tally) warn(s *Series) {
	for _, mark := range slices.Sorted(maps.Keys(t)) {
		if t[mark] == 1 {
			s.warn("1 vector is marked as bad by %s, and is dropped.", mark)
		} else {
			s.warn("%d vectors are marked as bad by %s, and are dropped.", t[mark], mark)
		}
	}
}

const (
	// No velocity is this large, in any unit; programs write 9.99e9, 1e30 or −1e300 for none.
	hugeFill = 9e9
	// A value of nines is a mark if the other component is one too, or if it is so many times beyond all else.
	outstanding = 5
)

// nines are the usual marks, of either sign.
var nines = []float64{999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 999999, 32767, 32768}

// among reports whether a value is one of a list, to the precision of float32.
func among(x float64, list []float64) bool {
	return slices.ContainsFunc(list, func(mark float64) bool { return math.Abs(x-mark) <= 1e-7*math.Abs(mark) })
}

// dropFills drops the vectors that hold a fill value. The frames may be in any order.
func (r *record) dropFills(frames [][]float64) {
	written := func(i int, x float64) float64 { return x * r.velocityDivisors[i%2] }
	isUsual := func(x float64) bool {
		x = math.Abs(x)
		return !r.marks.none && x > nines[0]-1 && (x >= hugeFill || among(x, nines))
	}
	largest, suspects := 0.0, len(r.marks.values)
	for _, values := range frames {
		for i, x := range values {
			x = written(i, x)
			if isUsual(x) {
				suspects++
			} else if math.Abs(x) > largest {
				largest = math.Abs(x)
			}
		}
	}
	if suspects == 0 {
		return
	}
	isFill := func(x, other float64) bool {
		alike := math.IsNaN(other) || among(other, []float64{x})
		if among(x, r.marks.values) && (x != 0 || alike) {
			return true
		}
		return isUsual(x) && (alike || math.Abs(x) >= min(hugeFill, outstanding*largest))
	}
	for _, values := range frames {
		for uv := range slices.Chunk(values, 2) {
			u, v := written(0, uv[0]), written(1, uv[1])
			if !isFill(u, v) {
				u, v = v, u
			}
			if isFill(u, v) {
				r.drop(fmt.Sprintf("the value %.7g", u+0))
				uv[0], uv[1] = math.NaN(), math.NaN()
			}
		}
	}
}

// dropZeros drops the vectors of two exact zeros, which no measurement gives and many programs write for a bad one.
// A solver's zeros are real. In a plain table so are those of a fluid at rest, and of a wall.
func (r *record) dropZeros() {
	if r.marks.none || r.zeros || r.computed || r.flagged {
		return
	}
	var resting []bool
	for _, values := range r.Values {
		zeros, measured := 0, false
		for i := 0; i < len(values); i += 2 {
			if values[i] == 0 && values[i+1] == 0 {
				zeros++
			} else if !measured {
				x := values[i] * r.velocityDivisors[0]
				measured = math.Abs(x-math.Round(x)) > 1e-9 // whole numbers may be zero by rounding
			}
		}
		if zeros == 0 || !measured {
			continue
		}
		if resting == nil {
			resting = r.walls()
		}
		for point, isWall := range resting {
			uv := values[2*point:][:2]
			if uv[0] == 0 && uv[1] == 0 && !isWall && !r.stagnates(values, point) {
				r.drop("the values 0 0")
				uv[0], uv[1] = math.NaN(), math.NaN()
			}
		}
	}
}

// stagnates reports whether the flow passes through zero at a point of a grid, as at the centre of a vortex:
// along x and along y, the two neighbours nearly cancel.
func (r *record) stagnates(values []float64, point int) bool {
	const leftOver = 0.1
	a := r.arrangement
	if a.nx == 0 || point%a.nx == 0 || point%a.nx == a.nx-1 || point < a.nx || point >= a.nx*(a.ny-1) {
		return false
	}
	cancel := func(step int) bool {
		before, after := values[2*(point-step):], values[2*(point+step):]
		return math.Hypot(before[0]+after[0], before[1]+after[1]) < leftOver*math.Hypot(before[0], before[1])
	}
	return cancel(1) && cancel(a.nx)
}

// walls tells, in a plain table, the points that are always at rest: any such probe, and whole edges of a grid.
func (r *record) walls() []bool {
	a := r.arrangement
	still := slices.Repeat([]bool{r.si}, len(a.points))
	for _, values := range r.Values {
		for point := range still {
			still[point] = still[point] && values[2*point] == 0 && values[2*point+1] == 0
		}
	}
	if a.nx == 0 {
		return still
	}
	walls := make([]bool, len(still))
	for _, edge := range []struct{ first, step, count int }{
		{0, 1, a.nx}, {a.nx * (a.ny - 1), 1, a.nx}, {0, a.nx, a.ny}, {a.nx - 1, a.nx, a.ny},
	} {
		whole := true
		for k := range edge.count {
			whole = whole && still[edge.first+k*edge.step]
		}
		for k := 0; whole && k < edge.count; k++ {
			walls[edge.first+k*edge.step] = true
		}
	}
	return walls
}
