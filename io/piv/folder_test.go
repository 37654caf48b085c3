package piv_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"rodas/io/piv"
	"rodas/testcases/shared"
)

func folder(t testing.TB, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600))
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// frames returns a DaVis file for each number, which is also its first u.
func frames(name string, numbers ...int) map[string]string {
	files := map[string]string{}
	for _, n := range numbers {
		files[fmt.Sprintf(name, n)] = davis + with(zeroed, "1.5", fmt.Sprint(n))
	}
	return files
}

// outline shows each frame's time and first u, and the warnings.
func outline(s *piv.Series, err error) string {
	if err != nil {
		return err.Error()
	}
	var first []float64
	for _, values := range s.Values {
		first = append(first, values[0])
	}
	return fmt.Sprint(s.Times, first, s.Warnings)
}

func TestFramesSortAsNumbersAndTheGapIsNoticed(t *testing.T) {
	for _, name := range []string{"B%d.txt", "Run%06d.T000.D000.P000.H001.L.vec", "run7_%d_cam2", "a%d_b%[1]d.dat"} {
		dir := folder(t, frames(name, 1, 2, 10))
		listed, _ := filepath.Glob(filepath.Join(dir, "*"))
		for _, paths := range [][]string{{dir}, listed} {
			got := outline(piv.ReadFiles(t.Context(), paths, piv.Settings{Interval: 0.5}))
			if got != "[0 0.5 4.5] [1 2 10] [Frames are missing, and each gap is kept in time: 3 to 9.]" {
				t.Errorf("%s: got %s", name, got)
			}
		}
		if _, err := piv.ReadFile(t.Context(), dir, piv.Settings{PulseGap: 1}); !errors.Is(err, piv.ErrNoInterval) {
			t.Errorf("%s, without an interval: got %v", name, err)
		}
	}
}

func TestWhatFoldersHold(t *testing.T) {
	stamp := func(time string) string {
		return with(dantec, "Stamp:0", "Stamp:"+time) + dantecs + rows("0,0,9,9,%v,%v,9,9,%v,%v,%v", 0, 1)
	}
	const skipped = "[0 2] [1 2] [Skipped, as no frames of the series: "
	for _, c := range []struct {
		besides map[string]string
		want    string
	}{
		{map[string]string{
			".hidden": "x", "i1.png": "\x89PNG\x00", "i2.png": "\x00", "i3.png": "\x00", "log": "1 done\n",
		},
			skipped + "i1.png, i2.png, i3.png, log.]"},
		{frames("B%d_avg.txt", 7), skipped + "B7_avg.txt.]"},
		{frames("C%d.txt", 1, 2), "several series"},
		{map[string]string{"B3.txt": davis + with(zeroed, "3 ", "4 ")}, "B3.txt: the frames must share one grid"},
		{map[string]string{"B3.txt": davis + with(zeroed, "3 ", "3.0001 ")}, "[0 2 4] [1 2 1.5] []"},
		{map[string]string{"B3.txt": with(davis, "m/s", "mm/s") + zeroed}, "B3.txt: the units are"},
		{map[string]string{"B3.txt": ""}, "B3.txt: the file is empty"},
		{map[string]string{"B3.txt": davis + "1 2 0 0\n3 2 0 0\n1 1 0 0\n3 1 0 0\n"}, "[0 2 4] [1 2 NaN] []"},
		{map[string]string{"B3.txt": stamp("1")}, "not of the same kind"},
	} {
		files := frames("B%d.txt", 1, 2)
		for name, text := range c.besides {
			files[name] = text
		}
		got := outline(piv.ReadFile(t.Context(), folder(t, files), piv.Settings{Interval: 2}))
		if !strings.Contains(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
	for want, files := range map[string]map[string]string{
		"[0.25 0.75] [1.5 1.5] []": {"e.1.csv": stamp("0,25"), "e.2.csv": stamp("#2, 0.75 s")},
		"stamps do not rise":       {"e.1.csv": stamp("0"), "e.2.csv": stamp("0")},
		"[0 1] [3 5] []": {
			"left.csv": "t,x,y,u,v\n0,0,0,3,4\n1,0,0,5,6\n", "right.csv": "t,x,y,u,v\n0,1,0,7,8\n",
		},
		"no file holds": {"a.png": "\x00", "b.log": "done"},
	} {
		if got := outline(piv.ReadFile(t.Context(), folder(t, files), piv.Settings{})); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPreviewAndProgress(t *testing.T) {
	var done, total int64
	s, err := piv.ReadFile(t.Context(), folder(t, frames("B%d", 2, 4, 6, 8)),
		piv.Settings{Raw: true, MostFrames: 2, Progress: func(d, all int64) { done, total = d, all }})
	got := outline(s, err)
	const want = "[0 1] [2 4] [The files' numbers rise in steps of 2"
	if !strings.HasPrefix(got, want) || s.Frames != 4 || done != total || done == 0 {
		t.Errorf("got %s, and %d of %d bytes", got, done, total)
	}
}

func TestDavisFolderEqualsItsTable(t *testing.T) {
	got, err := piv.ReadFile(t.Context(), shared.Path(t, "data/wake/davis"), piv.Settings{Interval: 0.04175365})
	want, tableErr := piv.ReadFile(t.Context(), shared.Path(t, "data/wake/piv-sparse.csv"), piv.Settings{})
	if err = errors.Join(err, tableErr); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(got.Points, want.Points) || len(got.Times) != len(want.Times) || len(got.Warnings) > 0 {
		t.Fatalf("got %d points, %d frames, %v", len(got.Points), len(got.Times), got.Warnings)
	}
	missing := 0
	for k, values := range got.Values {
		for i, value := range values {
			if math.IsNaN(value) {
				missing++
			}
			if math.Abs(value-want.Values[k][i]) > 1e-4 || math.Abs(got.Times[k]-want.Times[k]) > 1e-6 {
				t.Fatalf("frame %d at %g s has %g, not %g", k, got.Times[k], value, want.Values[k][i])
			}
		}
	}
	const zeroed = 312 // vectors in the files
	if missing != 2*zeroed {
		t.Errorf("%d values are missing, not %d", missing, 2*zeroed)
	}
}

// BenchmarkFolder reads 2,000 frames of 10,000 vectors. It reports the memory that Go has taken from the system.
func BenchmarkFolder(b *testing.B) {
	for format, layout := range map[string][2]string{
		"davis":   {with(davis, "2 2", "100 100"), "%.4f\t%.4f\t%.6f\t%.6f\n"},
		"tsi":     {with(tsi, "=2", "=100"), "%.6f, %.6f, %.6f, %.6f, 1\n"},
		"openpiv": {"", "%.4e %.4e %.4e %.4e 0.0000e+00\n"},
	} {
		b.Run(format, func(b *testing.B) {
			data := []byte(layout[0])
			for i := range 10_000 {
				x := float64(i%100) * 0.62
				y := 70 - float64(i/100)*0.62
				data = fmt.Appendf(data, layout[1], x, y, math.Sin(float64(i)), math.Cos(float64(i)))
			}
			dir := folder(b, map[string]string{"B0.txt": string(data)})
			for n := 1; n < 2000; n++ {
				err := os.Link(filepath.Join(dir, "B0.txt"), filepath.Join(dir, fmt.Sprintf("B%d.txt", n)))
				if err != nil {
					b.Fatal(err)
				}
			}
			for b.Loop() {
				s, err := piv.ReadFile(b.Context(), dir,
					piv.Settings{Interval: 0.01, LengthUnit: "mm", VelocityUnit: "m/s"})
				if err != nil || len(s.Times)*len(s.Points) != 20_000_000 {
					b.Fatal(err)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}
