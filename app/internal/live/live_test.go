package live

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// trained returns an open project with a basis, and measurements of its test run with their truth.
func trained(
	t testing.TB, definition, mesh string, s synthetic.Sampling,
) (*workflow.Project, *record.Measurement, flows.Flow) {
	path := filepath.Join(t.TempDir(), "p.h5")
	c, err := workflow.ReadCase(definition)
	must(t, err)
	must(t, workflow.Create(path, c, mesh))
	p, err := workflow.Edit(path)
	must(t, err)
	t.Cleanup(func() { must(t, p.Close()) })
	_, err = p.Simulate(t.Context(), workflow.SimulateOptions{}, nil)
	must(t, err)
	_, err = p.BuildBasis(t.Context(), workflow.BasisOptions{NoMeshCheck: true}, nil)
	must(t, err)
	_, err = p.Measure(t.Context(), workflow.MeasureOptions{Name: "piv", Run: "test-001", Sampling: s}, nil)
	must(t, err)
	item, err := p.Find("piv", record.Measurements)
	must(t, err)
	m, err := p.Measurement(item)
	must(t, err)
	truth, err := workflow.Truth(p, item)
	must(t, err)
	return p, m, truth
}

// texts returns each frame's rows, without times.
func texts(m *record.Measurement) (frames [][]byte) {
	for _, values := range m.Velocity {
		var text []byte
		for i, at := range m.Points {
			text = fmt.Appendf(text, "%.6g,%.6g,%.5g,%.5g\n", at[0], at[1], values[2*i], values[2*i+1])
		}
		frames = append(frames, text)
	}
	return frames
}

const header = "x,y,u,v\n"

func TestShortAndLongRecordsAreAnsweredAndStored(t *testing.T) {
	const longRecord = mostFrames + 200
	sampling := synthetic.Sampling{
		PerCycle: 7.3, Cycles: longRecord / 7.3, Noise: 0.03, Drift: 0.01, Missing: 0.05, Wild: 0.01,
	}
	p, m, truth := trained(t, "../../../testcases/testdata/tiny.toml", "coarse", sampling)
	for _, frames := range []int{60, longRecord} {
		o := Options{Measurements: ingest.Measurements{Name: "live", Interval: m.Times[1], Replace: true}}
		o.Stream = strings.NewReader(header + string(bytes.Join(texts(m)[:frames], nil)))
		var answered, miss float64
		show := func(f Frame) error {
			answered++
			miss += flows.RelativeError(f.Flow.Velocity(0), truth.Velocity(f.Time)) / float64(frames)
			return nil
		}
		stored, err := Watch(t.Context(), p, o, Viewer{show, func(w string) { t.Error(w) }}, nil)
		must(t, err)
		item, err := p.Find("live", record.Reconstructions)
		must(t, err)
		r, err := p.Reconstruction(item)
		must(t, err)
		after := flows.Compare(r, truth, m.Times[:frames]).BetweenSamples
		t.Logf("%d frames: %.4f live, %.4f stored; %s", frames, miss, after, stored.Sentence())
		if int(answered) != frames || stored.Frames != frames || !(max(miss, after) < 0.03) ||
			math.Abs(r.End/m.Times[frames-1]-1) > 1e-9 {
			t.Errorf("%g answers and %d stored frames, until %g s", answered, stored.Frames, r.End)
		}
	}

	ctx, stop := context.WithCancel(t.Context())
	o := Options{Measurements: ingest.Measurements{Name: "stopped", Interval: m.Times[1]}}
	o.VelocityUnit = "cm/s"
	in, out := io.Pipe()
	o.Stream = in
	go func() { _, _ = out.Write(append([]byte(header), bytes.Join(texts(m)[:20], nil)...)) }()
	var warnings []string
	show := func(f Frame) error {
		if f.Number == 20 {
			stop()
		}
		return nil
	}
	stored, err := Watch(ctx, p, o, Viewer{show, func(w string) { warnings = append(warnings, w) }}, nil)
	stop()
	if err != nil || stored.Frames != 20 || stored.Verdict != "unusable" || len(warnings) != 1 {
		t.Errorf("stopped, in the wrong unit: %v, %+v, %q", err, stored, warnings)
	}
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func liveHeap() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc) / 1e6
}

// BenchmarkWatch follows 100,000 files of 280 pixels, with forces. It gives the CPU time of a frame, and the live
// heap after 10,000 of them and after all.
func BenchmarkWatch(b *testing.B) {
	const frames, perCycle = 100_000, 8
	p, m, _ := trained(b, "cylinder", "standard", synthetic.Sampling{PerCycle: perCycle, Cycles: 10, Noise: 0.03})
	o := Options{Measurements: ingest.Measurements{Name: "live", Interval: m.Times[1], Replace: true}}
	o.Folder, o.Idle = b.TempDir(), time.Second
	cycles := texts(m)
	for j := range frames {
		must(b, os.WriteFile(filepath.Join(o.Folder, fmt.Sprintf("B%06d.txt", j)),
			append([]byte(header), cycles[j%len(cycles)]...), 0o666))
	}
	for b.Loop() {
		var began time.Duration
		var ended time.Time
		show := func(f Frame) error {
			switch f.Number {
			case 1:
				began = cpuTime(b)
			case frames / 10:
				b.ReportMetric(liveHeap(), "MB-early")
			case frames:
				b.ReportMetric(1e3*(cpuTime(b)-began).Seconds()/frames, "cpu-ms/frame")
				b.ReportMetric(liveHeap(), "MB-late")
				ended = time.Now()
			}
			return nil
		}
		stored, err := Watch(b.Context(), p, o, Viewer{show, func(w string) { b.Error(w) }}, nil)
		must(b, err)
		if stored.Frames != frames {
			b.Fatalf("%d frames were stored", stored.Frames)
		}
		b.ReportMetric((time.Since(ended) - o.Idle).Seconds(), "s-to-store")
	}
}
