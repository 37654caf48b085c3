package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rodas/app/internal/scene/scenetest"
)

func TestMain(m *testing.M) { scenetest.Main(m) }

func TestPicture(t *testing.T) {
	for _, c := range []struct {
		out, args    string
		status       int
		says, begins string
	}{
		{"a.png", "flow --quantity vorticity --time 0.25", done, `"quantity":"vorticity","time":0.25`, "\x89PNG"},
		{"a.gif", "spectrum --mode 2 --width 400", done, `"frames":30`, "GIF89a"},
		{"a.csv", "study --run test-002", done, `"warnings":[]`, "x,y,speed_truth,speed_reconstruction,speed_error\n"},
		{"a.csv", "window --time 99", done, "outside the data", "x,y,speed\n"},
		{"a.png", "window --quantity pressure", failed, "it has u, v, speed", ""},
		{"a.png", "basis --mode 9999", failed, "has no mode 9999", ""},
		{"a.png", "flow --time 1e300", failed, "too far", ""},
		{"a.gif", "basis", failed, "no animation", ""},
		{"a.jpg", "flow", wrongCall, ".pdf, .gif or .csv", ""},
	} {
		var said strings.Builder
		path := filepath.Join(t.TempDir(), c.out)
		args := append([]string{"picture", scenetest.Project.Path(), "--json", "--out", path},
			strings.Fields(c.args)...)
		status := Run(t.Context(), args, &said, &said)
		if status != c.status || !strings.Contains(said.String(), c.says) {
			t.Errorf("%s: status %d, and %s", c.args, status, said.String())
		}
		content, err := os.ReadFile(path)
		if (err == nil) != (c.status == done) || !strings.HasPrefix(string(content), c.begins) {
			t.Errorf("%s: the file begins %.60q: %v", c.args, content, err)
		}
	}
}
