package project

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type everything struct {
	note
	Flag      bool           `h5:"flag"`
	Count     int            `h5:"count"`
	Step      float64        `h5:"step" unit:"s"`
	Range     [2]float64     `h5:"range"`
	Times     []float64      `h5:"times" unit:"s"`
	Singles   []float32      `h5:"singles"`
	Indices   []int32        `h5:"indices"`
	Mask      []bool         `h5:"mask"`
	Spectrum  []complex128   `h5:"spectrum"`
	Labels    []string       `h5:"labels"`
	Blob      []byte         `h5:"blob"`
	Edges     [][2]int32     `h5:"edges"`
	Triangles [][3]int32     `h5:"triangles"`
	Nodes     [][2]float64   `h5:"nodes" unit:"m"`
	Velocity  [][]float32    `h5:"velocity"`
	Basis     [][]float64    `h5:"basis"`
	Modes     [][]complex128 `h5:"modes"`
	Inner     note           `h5:"inner"`
	Optional  *note          `h5:"optional"`
	List      []note         `h5:"list"`
}

func matrix[T any](t *rapid.T, element *rapid.Generator[T]) [][]T {
	columns := rapid.IntRange(0, 5).Draw(t, "columns")
	return rapid.SliceOfN(rapid.SliceOfN(element, columns, columns), 0, 4).Draw(t, "rows")
}

func slice[T any](t *rapid.T) []T { return rapid.SliceOf(rapid.Make[T]()).Draw(t, "slice") }

func drawEverything(t *rapid.T) everything {
	words := rapid.Map(rapid.String(), func(s string) string { return strings.TrimRight(s, "\x00") })
	notes := rapid.Map(words, func(s string) note { return note{s} })
	complexes := rapid.Map(rapid.Make[[2]float64](), func(z [2]float64) complex128 { return complex(z[0], z[1]) })
	return everything{
		notes.Draw(t, "note"), rapid.Bool().Draw(t, "flag"), rapid.Int().Draw(t, "count"),
		rapid.Float64().Draw(t, "step"), rapid.Make[[2]float64]().Draw(t, "range"),
		slice[float64](t), slice[float32](t), slice[int32](t), slice[bool](t),
		rapid.SliceOf(complexes).Draw(t, "spectrum"), rapid.SliceOf(words).Draw(t, "labels"),
		slice[byte](t), slice[[2]int32](t), slice[[3]int32](t), slice[[2]float64](t),
		matrix(t, rapid.Float32()), matrix(t, rapid.Float64()), matrix(t, complexes),
		notes.Draw(t, "inner"), rapid.Ptr(notes, true).Draw(t, "optional"), rapid.SliceOf(notes).Draw(t, "list"),
	}
}

func TestRecordsRoundTrip(t *testing.T) {
	w := writer(t, newProject(t))
	rapid.Check(t, func(t *rapid.T) {
		want := drawEverything(t)
		put(t, w, "x", &want)
		for _, state := range []string{"staged", "committed"} {
			a, b := load[everything](t, w.Project, "x"), want
			if !reflect.DeepEqual(a.Optional, b.Optional) {
				t.Fatalf("%s: got %v, want %v", state, a.Optional, b.Optional)
			}
			// Printed, nil and empty slices are alike.
			a.Optional, b.Optional = nil, nil
			if fmt.Sprintf("%+v", a) != fmt.Sprintf("%+v", b) {
				t.Fatalf("%s: got %+v\nwant %+v", state, a, b)
			}
			must(t, w.Commit(t.Context(), nil))
		}
	})
}

func TestEscapeIsReversible(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		parts := rapid.SampledFrom([]string{"/", ".", "%", "%2F", " ", "é", "\xe9", "\uFFFD", "a", "+"})
		name := strings.Join(rapid.SliceOfN(parts, 1, 6).Draw(t, "name"), "")
		link := escape(name)
		if back, ok := unescape(link); !ok || back != name || link[0] == '.' || strings.Contains(link, "/") {
			t.Fatalf("%q became %q and then %q", name, link, back)
		}
	})
}

func TestH5pyReadsWhatWeWrite(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	long := strings.Repeat("t,é\n", 100000)
	meta := Meta{ref("a/é"), []Source{{Ref: Ref{"case", "case"}}}, []Setting{{"z", "1"}, {"a", ""}}}
	_, err := w.Put(meta, everything{
		note: note{long}, Flag: true, Count: -3, Step: 0.5, Times: []float64{1, math.NaN()},
		Labels: []string{"inlet", "é"}, Triangles: [][3]int32{{0, 1, 2}}, Velocity: newRun(3, 20000).Velocity,
		Modes: [][]complex128{{1 + 2i, 3i}}, List: []note{{"a"}, {"b"}},
	})
	must(t, err)
	must(t, w.Commit(t.Context(), nil))
	if load[note](t, reader(t, path), "a/é").Text != long {
		t.Error("the long text changed")
	}
	h5py(t, path, "r", `
assert f.attrs["format"] == b"rodas-project" and f.attrs["format_version"] == 2
assert f.id.get_create_plist().get_version()[0] == 3
g = f["runs/a%2Fé"]
assert g.attrs["text"].decode() == "t,é\n" * 100000
assert g.attrs["flag"] is np.True_ and g.attrs["count"] == -3
assert g.attrs["step"] == 0.5 and g.attrs["step_units"] == b"s"
assert g.attrs["sources"].tolist() == [[b"case", b"case", f["case/case"].attrs["item_id"]]]
assert g.attrs["settings"].tolist() == [[b"z", b"1"], [b"a", b""]]
assert g["times"].attrs["units"] == b"s" and np.isnan(g["times"][1])
assert list(g["labels"].asstr()) == ["inlet", "é"]
assert g["triangles"][:].tolist() == [[0, 1, 2]] and g["edges"].shape == (0, 2)
v = g["velocity"]
assert v.dtype == "f4" and v.chunks == (1, 20000) and v.fletcher32
assert (v[:] == np.arange(60000).reshape(3, -1)).all()
assert g["modes"][:].tolist() == [[1 + 2j, 3j]]
assert g["list/1"].attrs["text"] == b"b" and "optional" not in g`)
}

func TestLoadChecksWhatItReads(t *testing.T) {
	w := writer(t, newProject(t))
	put(t, w, "x", newRun(3, 4))
	part := struct {
		Times  []float64 `h5:"times"`
		Absent int       `h5:"absent"`
		Kept   int       `h5:"-"`
	}{Absent: 1, Kept: 2}
	must(t, w.Load(ref("x"), &part))
	if len(part.Times) != 3 || part.Absent != 0 || part.Kept != 2 {
		t.Errorf("got %+v", part)
	}
	wantError(t, w.Load(ref("x"), &struct {
		A int `h5:"absent,required"`
	}{}), "runs/x: absent: is missing")
	wantError(t, w.Load(ref("x"), &struct {
		A []float32 `h5:"times"`
	}{}), "times: holds float64, not float32")
	wantError(t, w.Load(ref("x"), &struct {
		A [][2]float64 `h5:"velocity"`
	}{}), "velocity: has the shape [3 4]")
	wantError(t, w.Load(ref("x"), part), "pointer")
	if err := w.Load(ref("y"), &part); !errors.Is(err, errNotFound) {
		t.Errorf("got %v", err)
	}
}

func TestRowsAreContiguousAndStream(t *testing.T) {
	w := writer(t, newProject(t))
	want := newRun(700, 50)
	put(t, w, "x", struct {
		Run run `h5:"run"`
	}{want})
	got := load[struct {
		Run run `h5:"run"`
	}](t, w.Project, "x").Run.Velocity
	if flat := got[0][:700*50]; &flat[699*50] != &got[699][0] || !reflect.DeepEqual(got, want.Velocity) {
		t.Error("the rows differ or lie apart")
	}
	rows, err := OpenRows[float32](w.Project, ref("x"), "run/velocity")
	must(t, err)
	must(t, w.Delete(ref("x")))
	must(t, w.Commit(t.Context(), nil))
	two := make([]float32, 2*rows.Width())
	must(t, rows.Read(two, 698))
	if rows.Len() != 700 || !slices.Equal(two, slices.Concat(want.Velocity[698:]...)) {
		t.Errorf("got %d rows, ending in %v", rows.Len(), two)
	}
	wantError(t, rows.Read(two, 699), "no 2 rows from row 699")
	wantError(t, rows.Read(two[1:], 0), "do not fill")
	must(t, rows.Close())
}

func TestOthersDatasetsAreNotTrusted(t *testing.T) {
	path := newProject(t)
	h5py(t, path, "r+", `
g = f["case/case"]
g.attrs["text"] = "edited"
g.create_dataset("huge", (10**6, 10**6), "f4", chunks=(1, 100))
g.create_dataset("outside", (1, 1), "f4", external=[(sys.argv[1], 0, 4)])
g["linked"] = h5py.ExternalLink(sys.argv[1], "/case/case/packed")
g.create_dataset("packed", data=np.ones((100, 100), "f4"), compression="gzip")`)
	p, item := reader(t, path), Ref{"case", "case"}
	for name, words := range map[string]string{
		"huge": "does not hold", "outside": "another file", "linked": "not a dataset",
	} {
		_, err := OpenRows[float32](p, item, name)
		wantError(t, err, words)
	}
	var got struct {
		note
		Packed [][]float64 `h5:"packed"`
	}
	must(t, p.Load(item, &got))
	if got.Text != "edited" || got.Packed[99][99] != 1 {
		t.Errorf("got %q and %v", got.Text, got.Packed[99][99])
	}
}
