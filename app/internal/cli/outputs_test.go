package cli

import (
	"bytes"
	"context"
	"image"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"rodas/app/internal/scene/scenetest"
	"rodas/app/internal/workflow"
	"rodas/io/project"
	"rodas/io/project/record"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// enterCopy goes to a new folder that holds the test project as p.h5.
func enterCopy(t *testing.T) {
	t.Chdir(t.TempDir())
	_, err := scenetest.Project.Copy(t.Context(), "p.h5", false, nil)
	must(t, err)
}

// call runs a command line, checks its status and some of its words, and returns all of them.
func call(t *testing.T, line string, status int, says string) string {
	t.Helper()
	var said strings.Builder
	got := Run(t.Context(), strings.Fields(line), &said, &said)
	if got != status || !strings.Contains(said.String(), says) {
		t.Fatalf("%s: status %d, and %s", line, got, &said)
	}
	return said.String()
}

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

func put(t *testing.T, path string, content []byte) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, content, 0o666))
}

func TestOutputsSpareWhatIsNotTheirs(t *testing.T) {
	enterCopy(t)
	stored, piv := contentOf(t, "p.h5"), []byte("x,y,u\n0.5,0.25,1\n")
	white := image.NewRGBA(image.Rect(0, 0, 500, 200))
	draw.Draw(white, white.Rect, image.White, image.Point{}, draw.Src)
	var photo bytes.Buffer
	must(t, png.Encode(&photo, white))
	for _, c := range []struct {
		line, file string
		theirs     []byte
	}{
		{"forces p.h5 test-001 --out f.csv", "f.csv", piv},
		{"picture p.h5 window --out a.csv", "a.csv", piv},
		{"picture p.h5 flow --out b.csv", "b.csv", piv},
		{"picture p.h5 coarse --out c.csv", "c.csv", []byte("x,y\n0.5,0.25\n")},
		{"picture p.h5 flow --width 400 --out a.png", "a.png", photo.Bytes()},
		{"picture p.h5 spectrum --width 400 --out a.gif", "a.gif", []byte("GIF89a, but another's")},
		{"export p.h5 flow --per-cycle 1 --out v", "v/flow_0002.vtu", piv},
		{"export p.h5 coarse --out w", "w/coarse.pvd", piv},
		{"export p.h5 study --out r", "r/cases.csv", piv},
	} {
		must(t, os.MkdirAll(filepath.Dir(c.file), 0o777))
		link, _ := filepath.Abs("p.h5")
		must(t, os.Symlink(link, c.file))
		call(t, c.line+" --force", failed, "the open project")
		must(t, os.Remove(c.file))

		put(t, c.file, c.theirs)
		before, _ := os.ReadDir(filepath.Dir(c.file))
		call(t, c.line, failed, "--force")
		after, _ := os.ReadDir(filepath.Dir(c.file))
		if !bytes.Equal(contentOf(t, c.file), c.theirs) || len(after) != len(before) {
			t.Errorf("%s changed files, though it refused", c.line)
		}
		call(t, c.line+" --force", done, "")
		call(t, c.line, done, "")
	}
	call(t, "forces p.h5 flow --out p.h5 --force", failed, "the open project")
	call(t, "forces p.h5 flow --out a.csv", failed, "not a table of forces")
	call(t, "study p.h5 --name other --report r", failed, "not a report of this study")
	put(t, "s/drag-1.png", piv)
	call(t, "study p.h5 --report s", failed, "drag-1.png")
	put(t, "d/vtk/flow.pvd", piv)
	call(t, "demo d", failed, "flow.pvd")
	if _, err := os.Stat("d/demo.h5"); err == nil || !bytes.Equal(contentOf(t, "p.h5"), stored) {
		t.Error("a refusal came after the work")
	}
	call(t, "new d/vtk/demo.h5 --case cylinder --mesh coarse", done, "")
	if err := os.WriteFile("own.csv", []byte("t,x,y,u,v\n0,1,0.2,1,0\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	call(t, "import d/vtk/demo.h5 own.csv --name window", done, "")
	call(t, "demo d/vtk", failed, "not the demo")
}

func TestExportsShareAFolder(t *testing.T) {
	enterCopy(t)
	for i, name := range []string{"a/b", "a:b", "A_B"} {
		call(t, "rename p.h5 "+[]string{"train-001", "train-002", "train-003"}[i]+" "+name, done, "")
	}
	call(t, "rename p.h5 coarse a/b", done, "")
	for _, perCycle := range []string{"4", "1"} {
		for _, c := range [][2]string{
			{"runs/a/b", "a_b"}, {"a:b", "a_b-2"}, {"A_B", "A_B-3"}, {"meshes/a/b", "a_b-4"},
		} {
			call(t, "export p.h5 "+c[0]+" --out v --per-cycle "+perCycle, done, "v/"+c[1]+".pvd")
		}
	}
	frames, _ := filepath.Glob("v/a_b_*.vtu")
	if listed := bytes.Count(contentOf(t, "v/a_b.pvd"), []byte("<DataSet")); len(frames) != listed {
		t.Errorf("the collection lists %d of %q", listed, frames)
	}
}

// The first release wrote the same files, without the line that records their source.
func TestExportsWithoutASourceAreReplaced(t *testing.T) {
	enterCopy(t)
	source := regexp.MustCompile(`(?m)^(<!-- RODAS series|<meta name="rodas-source").*\n`)
	for _, line := range []string{"export p.h5 flow --per-cycle 1 --out v", "export p.h5 study --out v"} {
		call(t, line, done, "")
		files, _ := filepath.Glob("v/*")
		for _, file := range files {
			put(t, file, source.ReplaceAll(contentOf(t, file), nil))
		}
		call(t, line, done, "")
		if again, _ := filepath.Glob("v/*"); !slices.Equal(again, files) {
			t.Errorf("%s: %q became %q", line, files, again)
		}
	}
}

func TestInterruptedCommandsSayWhatIsLeft(t *testing.T) {
	enterCopy(t)
	put(t, "at.csv", []byte("t,x,y\n0,1,0.2\n"))
	call(t, "delete p.h5 train-001", done, "")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range [][2]string{
		{"sample p.h5 flow --at at.csv", "Nothing was stored"},
		{"study p.h5", "Nothing was stored"},
		{"basis p.h5", "Nothing was stored"},
		{"copy p.h5 q.h5", "Nothing was stored"},
		{"export p.h5 flow --out v", "not complete"},
		{"simulate p.h5", "resumes"},
		{"rename p.h5 flow wake", "Kept beside the project"},
	} {
		var said strings.Builder
		status := Run(ctx, strings.Fields(c[0]), &said, &said)
		if status != failed || !strings.Contains(said.String(), c[1]) {
			t.Errorf("%s: status %d, and %s", c[0], status, &said)
		}
	}
}

// relabel stores a run again as that of another solver version, or with none recorded.
func relabel(t *testing.T, name, version string) {
	w, err := project.OpenWriter("p.h5")
	must(t, err)
	item, _ := w.Find(workflow.Ref{Kind: record.Runs, Name: name})
	var run record.Run
	must(t, w.Load(item.Ref, &run))
	settings := slices.DeleteFunc(slices.Clone(item.Settings), func(s project.Setting) bool {
		return s.Key == "solver_version"
	})
	if len(settings) == len(item.Settings) {
		t.Fatal("the run records no solver version")
	}
	if version != "" {
		settings = append(settings, project.Setting{Key: "solver_version", Value: version})
	}
	_, err = w.Put(project.Meta{Ref: item.Ref, Sources: item.Sources, Settings: settings}, &run)
	must(t, err)
	must(t, w.Commit(t.Context(), nil))
	must(t, w.Close())
}

func TestMixedSolverVersions(t *testing.T) {
	enterCopy(t)
	relabel(t, "train-001", "")
	call(t, "simulate p.h5", done, "there already")
	relabel(t, "train-002", "999")
	call(t, "simulate p.h5 --json", done, `"runs":0`)
	for _, line := range []string{
		"simulate p.h5", "basis p.h5 --modes 20 --no-mesh-check",
		"assimilate p.h5 window --name flow --method rodas",
	} {
		call(t, line, done, "--rerun-outdated")
	}
	said := call(t, "simulate p.h5 --rerun-outdated", done, "Simulated 1 runs") + call(t, "info p.h5", done, "stale")
	said += call(t, "basis p.h5 --modes 20 --no-mesh-check", done, "of 6 runs")
	said += call(t, "assimilate p.h5 window --name flow --method rodas", done, "")
	if strings.Contains(said, "--rerun-outdated") {
		t.Errorf("the versions are still mixed: %s", said)
	}
}
