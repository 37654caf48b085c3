package piv_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"rodas/io/piv"
)

// rowsOf returns a frame of 4 × 4 vectors whose u is the frame's number. Each row starts with a prefix.
func rowsOf(number int, prefix string) (rows []string) {
	for k := range 16 {
		rows = append(rows, fmt.Sprintf("%s%d,%d,%d,0.125\n", prefix, k%4, k/4, number))
	}
	return rows
}

func frameText(number int) string { return "x,y,u,v\n" + strings.Join(rowsOf(number, ""), "") }

// following is a follower at work in the background.
type following struct {
	t        *testing.T
	dir      string
	frames   chan piv.Frame
	warnings chan string
	ended    chan error
}

func follow(t *testing.T, f piv.Follower, run func(context.Context, piv.Follower, string) error) *following {
	w := &following{t, t.TempDir(), make(chan piv.Frame, 9999), make(chan string, 99), make(chan error, 1)}
	f.Take = func(frame piv.Frame) error {
		w.frames <- frame
		return nil
	}
	f.Warn = func(sentence string) { w.warnings <- sentence }
	go func() { w.ended <- run(t.Context(), f, w.dir) }()
	return w
}

func inFolder(ctx context.Context, f piv.Follower, dir string) error { return f.Folder(ctx, dir) }

func (w *following) append(number int, text string) {
	w.t.Helper()
	file, err := os.OpenFile(filepath.Join(w.dir, fmt.Sprintf("B%03d.txt", number)),
		os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o666)
	if err == nil {
		_, err = file.WriteString(text)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		w.t.Fatal(err)
	}
}

func receive[T any](t *testing.T, from chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(time.Minute):
		t.Fatal("nothing came")
	}
	return value
}

// expect waits for the next frame, which must be whole.
func (w *following) expect(number int, at float64) piv.Frame {
	w.t.Helper()
	f := receive(w.t, w.frames)
	if len(f.Values) != 32 || f.Values[30] != float64(number) || f.Values[31] != 0.125 || math.Abs(f.Time-at) > 1e-12 {
		w.t.Fatalf("want frame %d at %g s, got %v at %g s", number, at, f.Values, f.Time)
	}
	return f
}

func TestAFolderIsFollowedThroughHalfWrittenLateMissingAndBadFiles(t *testing.T) {
	t.Parallel()
	w := follow(t, piv.Follower{Settings: piv.Settings{Interval: 0.5}, Points: 16}, inFolder)
	half := strings.Index(frameText(1), "0,2,") // two whole lines of the grid
	if err := os.WriteFile(filepath.Join(w.dir, "notes 2.txt"), []byte("no frame"), 0o666); err != nil {
		t.Fatal(err)
	}
	w.append(1, frameText(1)[:half])
	time.Sleep(200 * time.Millisecond)
	w.append(1, frameText(1)[half:])
	w.expect(1, 0)
	w.append(2, strings.TrimSuffix(frameText(2), "25\n")) // every point, but the last number is cut
	time.Sleep(50 * time.Millisecond)
	w.append(2, "25\n")
	w.expect(2, 0.5)
	w.append(3, frameText(3)[:half])
	w.append(4, "\x00\x01 damaged")
	w.append(6, frameText(6))
	w.expect(6, 2.5)
	w.append(3, frameText(3)[half:])
	w.expect(3, 1)
	w.append(5, frameText(5))
	w.expect(5, 2)
	if warning := receive(t, w.warnings); !strings.Contains(warning, "B004.txt") || len(w.frames) > 0 {
		t.Errorf("%q, and %d frames too many", warning, len(w.frames))
	}
}

func TestAFirstFileThatGrowsIsDeliveredAgain(t *testing.T) {
	t.Parallel()
	w := follow(t, piv.Follower{Settings: piv.Settings{Interval: 1}}, inFolder)
	half := strings.Index(frameText(10), "0,2,")
	w.append(10, frameText(10)[:half])
	part := receive(t, w.frames)
	w.append(10, frameText(10)[half:])
	if whole := w.expect(10, 0); !whole.Again || whole.Series == part.Series {
		t.Errorf("%+v", whole)
	}
	w.append(14, frameText(14))
	w.expect(14, 1)
	w.append(16, frameText(16))
	if f := w.expect(16, 3); f.Stretch != 2 {
		t.Errorf("steps of 4 turned out to be steps of 2, but the stretch is %g", f.Stretch)
	}
}

func TestMoreFilesThanAreRememberedComeOnceAndInOrder(t *testing.T) {
	t.Parallel()
	const files = 4500
	written := make(chan struct{})
	f := piv.Follower{Settings: piv.Settings{Untimed: true, Invalid: "none"}, Idle: 300 * time.Millisecond}
	w := follow(t, f, func(ctx context.Context, f piv.Follower, dir string) error {
		<-written
		return f.Folder(ctx, dir)
	})
	for number := range files {
		w.append(number, frameText(number))
	}
	close(written)
	for number := range files {
		w.expect(number, float64(number))
	}
	if err := receive(t, w.ended); err != nil || len(w.frames)+len(w.warnings) > 0 {
		t.Errorf("%v, with %d more frames and %d warnings", err, len(w.frames), len(w.warnings))
	}
}

func TestAFolderWithoutTimesNeedsAnInterval(t *testing.T) {
	t.Parallel()
	w := follow(t, piv.Follower{Points: 16}, inFolder)
	w.append(1, frameText(1))
	if err := receive(t, w.ended); !errors.Is(err, piv.ErrNoInterval) {
		t.Errorf("got %v", err)
	}
}

func TestAStreamAnswersAFrameAtItsLastRow(t *testing.T) {
	t.Parallel()
	in, out := io.Pipe()
	w := follow(t, piv.Follower{}, func(ctx context.Context, f piv.Follower, _ string) error {
		return f.Stream(ctx, in, "pipe")
	})
	send := func(rows ...string) { _, _ = io.WriteString(out, strings.Join(rows, "")) }
	send("# a title\nt [ms],x,y,u,v\n")
	for number := range 3 {
		send(rowsOf(number, fmt.Sprint(number, ","))...)
	}
	for number := range 3 { // the last without waiting for a fourth
		w.expect(number, float64(number)/1000)
	}
	bad := rowsOf(3, "3,")
	bad[2] = "3,2,0,three,0\n"
	send(slices.Concat(bad, []string{"4,1\n"}, rowsOf(4, "4,"))...)
	w.expect(4, 0.004)
	for _, want := range []string{`line 53: "three"`, "line 67 has 2 cells"} {
		if warning := receive(t, w.warnings); !strings.Contains(warning, want) {
			t.Errorf("%q lacks %q", warning, want)
		}
	}
	if err := errors.Join(out.Close(), receive(t, w.ended)); err != nil {
		t.Error(err)
	}
}

func streamed(t testing.TB, text string) (frames []piv.Frame, err error) {
	f := piv.Follower{Settings: piv.Settings{Interval: 2}, Take: func(f piv.Frame) error {
		frames = append(frames, f)
		return nil
	}}
	err = f.Stream(t.Context(), strings.NewReader(text), "text")
	return frames, err
}

var streams = []string{
	"x,y,u,v\n0,0,1,2\n1,0,3,4\n0,0,5,6\n1,0,7,8\n",
	"frame;x;y;u;v\n0;0;0;1;2\n0;1;0;3;4\n1;0;0;5;6\n1;1;0;7;8",
	"t,probe,x,y,u,v\r\n0,a,0,0,1,2\r\n0,b,1,0,3,4\r\n2,a,0,0,5,6\r\n2,b,1,0,7,8\r\n",
	"t,u1,v1,u2,v2\nx,0,0,1,1\ny,0,0,0,0\n0,1,2,3,4\n2,5,6,7,8\n",
}

func TestStreamsOfEveryLayout(t *testing.T) {
	for _, text := range streams {
		frames, err := streamed(t, text)
		if err != nil || len(frames) != 2 || frames[1].Time != 2 ||
			!slices.Equal(frames[1].Values, []float64{5, 6, 7, 8}) {
			t.Errorf("%q: %v, %+v", text, err, frames)
		}
	}
}

func FuzzStream(f *testing.F) {
	for _, text := range streams {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		frames, _ := streamed(t, text)
		for _, frame := range frames {
			if len(frame.Values) != 2*len(frame.Series.Points) {
				t.Fatalf("%d values for %d points", len(frame.Values), len(frame.Series.Points))
			}
		}
	})
}
