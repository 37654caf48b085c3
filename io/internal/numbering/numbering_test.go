package numbering

import (
	"slices"
	"testing"
)

func TestFramesAreWholeNumbers(t *testing.T) {
	sorted, numbers, _ := Frames([]string{"run2_B10", "run2_b2", "run2_b4"})
	if sorted[2] != "run2_B10" || !slices.Equal(numbers, []int64{2, 4, 10}) || Step(numbers) != 2 {
		t.Errorf("got %q, numbered %v", sorted, numbers)
	}
	if _, numbers, _ := Frames([]string{"t0.05", "t0.1"}); numbers != nil {
		t.Errorf("fractions are numbered %v", numbers)
	}
	if _, _, repeated := Frames([]string{"1_1", "1_2", "2_1"}); !repeated {
		t.Error("two files of one frame went unnoticed")
	}
}

func TestTimesAreDecimals(t *testing.T) {
	paths := slices.SortedFunc(slices.Values([]string{"t10.vtk", "t0.1.vtk", "t0.05.vtk"}), Compare)
	if got := Rising(paths); !slices.Equal(got, []float64{0.05, 0.1, 10}) {
		t.Errorf("%q are numbered %v", paths, got)
	}
	if got := Rising([]string{"a1", "b2"}); got != nil {
		t.Errorf("two series are numbered %v", got)
	}
}
