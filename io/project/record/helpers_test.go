package record_test

import (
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

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// reloaded returns a record after it has been written to a file and read back, which checks it.
func reloaded[T any](t *testing.T, record *T) *T {
	t.Helper()
	file, err := h5.Create(filepath.Join(t.TempDir(), "f.h5"))
	must(t, err)
	defer file.Release()
	group, err := file.CreateGroup("item")
	must(t, err)
	defer group.Release()
	must(t, codec.Write(group, record))
	loaded := new(T)
	must(t, codec.Read(group, loaded))
	return loaded
}

// damage is a change to a sound record, and part of the error that it must cause.
type damage[T any] struct {
	want  string
	apply func(*T)
}

// wantRefusals applies each damage to a fresh record.
func wantRefusals[T any](t *testing.T, sound func(source) *T, load func(*T) error, damages []damage[T]) {
	t.Helper()
	must(t, load(sound(seeded(0))))
	for i, d := range damages {
		record := sound(seeded(0))
		d.apply(record)
		err := load(record)
		if err == nil || !strings.Contains(err.Error(), d.want) {
			t.Errorf("damage %d: got %v, want %q", i, err, d.want)
		}
	}
}

// seeds is the number of records drawn for a round trip.
const seeds = 5

// source draws the numbers of a record.
type source struct{ *rand.Rand }

func seeded(seed int) source { return source{rand.New(rand.NewPCG(uint64(seed), 1))} }

func listOf[T any](count int, draw func() T) []T {
	list := make([]T, count)
	for i := range list {
		list[i] = draw()
	}
	return list
}

func tableOf[T any](rows, columns int, draw func() T) [][]T {
	return listOf(rows, func() []T { return listOf(columns, draw) })
}

func (s source) positive() float64 { return 0.5 + s.Float64() }

func (s source) complex() complex128 { return complex(s.NormFloat64(), s.NormFloat64()) }

func (s source) times(count int) []float64 {
	time := 0.0
	return listOf(count, func() float64 {
		time += s.positive()
		return time
	})
}
