package piv

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A long series is refused early, and is read whole if memory is granted.
func TestReserve(t *testing.T) {
	t.Parallel()
	const frames, side = 150, 100
	var text strings.Builder
	text.WriteString("x,y,u,v\n")
	for i := range side * side {
		fmt.Fprintf(&text, "%d,%d,1,0\n", i%side, i/side)
	}
	folder := t.TempDir()
	for i := range frames {
		err := os.WriteFile(filepath.Join(folder, fmt.Sprintf("f%03d.csv", i)), []byte(text.String()), 0o600)
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, answer := range []error{errors.New("no room"), nil} {
		var asked int
		var done, total int64
		settings := Settings{Interval: 1, Progress: func(d, all int64) { done, total = d, all }}
		settings.Reserve = func(int64) error {
			asked++
			return answer
		}
		s, err := ReadFiles(t.Context(), []string{folder}, settings)
		switch {
		case !errors.Is(err, answer) || asked == 0:
			t.Errorf("asked %d times and told %v, the reading gives %v", asked, answer, err)
		case answer == nil && len(s.Times) != frames:
			t.Errorf("%d frames were read", len(s.Times))
		case answer != nil && (asked > 1 || done > total/2 || strings.Contains(err.Error(), "line")):
			t.Errorf("asked %d times, and read %d of %d bytes: %v", asked, done, total, err)
		}
	}
}

func TestMeterForecast(t *testing.T) {
	t.Parallel()
	var asked int64
	m := &meter{size: 1e9, perVector: storedVector, reserve: func(bytes int64) error {
		asked = bytes
		return nil
	}}
	if err := m.take(usage{bytes: 1, text: 1e8, vectors: 1e7}); err != nil || asked != 9e7*storedVector {
		t.Errorf("after a tenth of the text it asks for %d bytes: %v", asked, err)
	}
	if err := m.expect(5e9); err != nil || asked < 5e9 || asked > 5.1e9 {
		t.Errorf("for 5 GB it asks for %d bytes: %v", asked, err)
	}
}
