package codec_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"rodas/io/internal/h5"
	"rodas/io/internal/h5/codec"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func newFile(t *testing.T) (*h5.File, string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.h5")
	file, err := h5.Create(path)
	must(t, err)
	t.Cleanup(file.Release)
	return file, path
}

// stored writes a record to a file, and returns its group in the file opened afresh.
func stored(t *testing.T, record any) *h5.Group {
	t.Helper()
	file, path := newFile(t)
	group, err := file.CreateGroup("item")
	must(t, err)
	err = codec.Write(group, record)
	group.Release()
	must(t, err)
	must(t, file.Close())

	reopened, err := h5.Open(path)
	must(t, err)
	t.Cleanup(reopened.Release)
	group, err = reopened.OpenGroup("item")
	must(t, err)
	t.Cleanup(group.Release)
	return group
}

type Part struct {
	Name  string  `h5:"name"`
	Value float64 `h5:"value" unit:"m"`
}

// everything has a field of each form.
type everything struct {
	Part
	Flag     bool           `h5:"flag"`
	Count    int            `h5:"count"`
	Seed     uint64         `h5:"seed"`
	Pair     [2]float32     `h5:"pair"`
	Texts    []string       `h5:"texts"`
	Bytes    []uint8        `h5:"bytes"`
	Corners  [][3]int32     `h5:"corners"`
	Matrix   [][]complex128 `h5:"matrix"`
	Group    Part           `h5:"group"`
	Optional *Part          `h5:"optional"`
	List     []Part         `h5:"list"`
}

// listOf returns nil for no elements, as an empty list is read.
func listOf[T any](count int, draw func() T) []T {
	var list []T
	for range count {
		list = append(list, draw())
	}
	return list
}

func drawEverything(random *rand.Rand) everything {
	texts := []string{"", "a/b", "Zoë’s µm", " padded ", "two\nlines"}
	text := func() string { return texts[random.IntN(len(texts))] }
	part := func() Part { return Part{text(), random.NormFloat64()} }
	number := func() complex128 { return complex(random.NormFloat64(), random.NormFloat64()) }
	columns := 1 + random.IntN(4)
	record := everything{
		Part:    part(),
		Flag:    random.IntN(2) == 0,
		Count:   -random.Int(),
		Seed:    random.Uint64(),
		Pair:    [2]float32{random.Float32(), random.Float32()},
		Texts:   listOf(random.IntN(4), text),
		Bytes:   listOf(random.IntN(4), func() uint8 { return uint8(random.IntN(256)) }),
		Corners: listOf(random.IntN(4), func() [3]int32 { return [3]int32{random.Int32(), -1, random.Int32()} }),
		Matrix:  listOf(random.IntN(4), func() []complex128 { return listOf(columns, number) }),
		Group:   part(),
		List:    listOf(random.IntN(13), part),
	}
	if random.IntN(2) == 0 {
		record.Optional = new(part())
	}
	return record
}

func TestEveryFormReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var got everything // used again, since nothing of an earlier record may stay
	for range 20 {
		want := drawEverything(random)
		must(t, codec.Read(stored(t, want), &got))
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}
}

// one is a record with a single optional field.
type one[T any] struct {
	X T `h5:"x"`
}

type required[T any] struct {
	X T `h5:"x,required"`
}

func TestAbsentFields(t *testing.T) {
	group := stored(t, Part{})
	optional := one[[]float64]{[]float64{1}}
	must(t, codec.Read(group, &optional))
	if optional.X != nil {
		t.Errorf("an absent field holds %v", optional.X)
	}
	for _, record := range []any{&required[int]{}, &required[[]int]{}, &required[Part]{}, &required[*Part]{}} {
		if err := codec.Read(group, record); !errors.Is(err, h5.ErrAbsent) {
			t.Errorf("%T: got %v", record, err)
		}
	}
}

func TestWrongShapesAreRefused(t *testing.T) {
	for _, c := range []struct{ written, read any }{
		{one[[2]float64]{}, &one[float64]{}},
		{one[[2]float64]{}, &one[[3]float64]{}},
		{one[[]float64]{[]float64{1}}, &one[[][]float64]{}},
		{one[[][]float64]{[][]float64{{1, 2, 3}}}, &one[[][2]float64]{}},
	} {
		wantError(t, codec.Read(stored(t, c.written), c.read), "x: has the shape")
	}
}

type positive struct {
	X int `h5:"x"`
}

func (p *positive) Check() error {
	if p.X <= 0 {
		return fmt.Errorf("x is %d", p.X)
	}
	return nil
}

func TestFailedCheckLeavesTheRecord(t *testing.T) {
	record := positive{7}
	wantError(t, codec.Read(stored(t, one[int]{-1}), &record), "x is -1")
	if record.X != 7 {
		t.Errorf("the record now holds %d", record.X)
	}
}

func TestListLongerThanItsElements(t *testing.T) {
	type header struct {
		Length int `h5:"length"`
	}
	group := stored(t, one[header]{header{1 << 40}})
	if err := codec.Read(group, &one[[]Part]{}); !errors.Is(err, h5.ErrAbsent) {
		t.Errorf("got %v", err)
	}
}

func TestWhatCannotBeStoredIsRefused(t *testing.T) {
	type chain struct {
		Next *chain `h5:"next"`
	}
	type twice struct {
		Part
		Other int `h5:"name"`
	}
	loop := &chain{}
	loop.Next = loop
	for want, record := range map[string]any{
		"a record is a struct":          3,
		"needs a tag":                   struct{ X int }{},
		"cannot be stored":              one[map[string]int]{},
		"no exported field":             struct{ x int }{1},
		`two fields tagged "name"`:      twice{},
		"row 1 has 1 values, but row 0": one[[][]int]{[][]int{{1, 2}, {3}}},
		"x: is required":                required[*Part]{},
		"nested more than":              loop,
		"value: the name is reserved":   Part{},
	} {
		file, _ := newFile(t)
		group, err := file.CreateGroup("item")
		must(t, err)
		wantError(t, codec.Write(group, record, "value"), want)
		group.Release()
	}
	wantError(t, codec.Read(stored(t, Part{}), Part{}), "through a pointer")
}
