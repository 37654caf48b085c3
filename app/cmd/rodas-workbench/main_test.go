package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"rodas/app/internal/workflow"
	"rodas/app/internal/workflow/workflowtest"
	"rodas/io/project/record"
)

const asProgram = "RODAS_TEST_RUN_WORKBENCH"

// TestMain lets the test binary stand in for the program, which spares linking Fyne twice.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

func workbench(t *testing.T, display string, args ...string) *exec.Cmd {
	home := t.TempDir()
	cmd := exec.CommandContext(t.Context(), os.Args[0], args...)
	noBus := "DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(home, "no-bus")
	cmd.Env = append(os.Environ(), asProgram+"=1", "DISPLAY="+display, "FYNE_SCALE=1", "LANG=C", noBus,
		"HOME="+home, "XDG_CONFIG_HOME="+home, "XDG_CACHE_HOME="+home, "XDG_DATA_HOME="+home)
	return cmd
}

// startX starts a server on a free display, and returns its name and a way to stop it.
func startX(t *testing.T) (display string, stop func()) {
	for _, tool := range []string{"Xvfb", "xdotool"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed; make test installs it", tool)
		}
	}
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset")
	out, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	stop = func() { // it may have stopped already
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait()
	}
	t.Cleanup(stop)
	number, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatalf("Xvfb named no display: %v", err)
	}
	return ":" + strings.TrimSpace(number), stop
}

func wantNoDisplay(t *testing.T, display string) {
	t.Helper()
	out, err := workbench(t, display).CombinedOutput()
	exit, failed := errors.AsType[*exec.ExitError](err)
	explained := bytes.HasPrefix(out, []byte("rodas-workbench needs a display"))
	if !failed || exit.ExitCode() != 1 || !explained {
		t.Errorf("with DISPLAY=%q: %v\n%s", display, err, out)
	}
}

func TestWithoutDisplay(t *testing.T) {
	wantNoDisplay(t, "")
	if out, err := workbench(t, "", "--help").CombinedOutput(); err != nil || string(out) != usage {
		t.Errorf("--help: %v\n%s", err, out)
	}
}

func TestDeadDisplay(t *testing.T) {
	display, stop := startX(t)
	stop()
	wantNoDisplay(t, display)
}

// smallProject makes an empty project of the demo case, with fewer runs.
func smallProject(t *testing.T) string {
	demo, err := workflowtest.QuickDemo()
	if err != nil {
		t.Fatal(err)
	}
	demo.Training.Runs, demo.Test.Reynolds = 5, demo.Test.Reynolds[:1]
	path := filepath.Join(t.TempDir(), "small.h5")
	c, err := workflow.NewCase(demo.Case)
	if err == nil {
		err = workflow.Create(path, c, "coarse")
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// look reads the project's file.
func look(t *testing.T, path string, at func(*workflow.Project) bool) bool {
	p, err := workflow.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	found := at(p)
	if err := p.Close(); err != nil {
		t.Fatal(err)
	}
	return found
}

// saved returns the test that the project's file holds an item of a kind, with a setting if one is named.
func saved(t *testing.T, path, kind, setting string) func() bool {
	return func() bool {
		return look(t, path, func(p *workflow.Project) bool {
			return slices.ContainsFunc(p.Items(), func(it workflow.Item) bool {
				_, has := it.Setting(setting)
				return it.Kind == kind && (has || setting == "")
			})
		})
	}
}

// The Next button keeps to the top right corner, and Enter confirms a form. Both do nothing
// while they have nothing to do, so they are simply repeated until the file shows the result.
func TestClickToReconstruction(t *testing.T) {
	path := smallProject(t)
	w := openWindow(t, path)
	var id, x, y, width int
	geometry := w.xdotool("getwindowgeometry", "--shell", w.id)
	if _, err := fmt.Sscanf(geometry, "WINDOW=%d\nX=%d\nY=%d\nWIDTH=%d", &id, &x, &y, &width); err != nil {
		t.Fatal(err)
	}
	for _, kind := range []string{record.Runs, record.Bases, record.Measurements, record.Reconstructions} {
		w.until(kind, saved(t, path, kind, ""), func() {
			w.do(fmt.Sprintf("mousemove --window %s %d 58 sleep 0.1 click 1 key Return", w.id, width-95))
		})
	}
	w.quit(path)
	t.Run("and from a wrong import to a report", func(t *testing.T) { correctAnImport(t, path) })
}

// wrongTable writes the project's measurement with its window 9 mm off, and its frames a second apart.
// It returns the true frame rate, and leaves the project with only its runs and a basis.
func wrongTable(t *testing.T, path, file string) (hz float64) {
	p, err := workflow.Edit(path)
	if err != nil {
		t.Fatal(err)
	}
	items := slices.DeleteFunc(p.Items(), func(it workflow.Item) bool {
		return it.Kind != record.Measurements && it.Kind != record.Reconstructions
	})
	m, err := p.Measurement(items[0])
	if err != nil {
		t.Fatal(err)
	}
	text := []byte("t,x,y,u,v\n")
	for j, frame := range m.Velocity {
		for i, at := range m.Points {
			text = fmt.Appendf(text, "%d,%g,%g,%g,%g\n", j, at[0]-0.008, at[1]+0.004, frame[2*i], frame[2*i+1])
		}
	}
	// the data share the coarse mesh's error
	_, err = p.BuildBasis(t.Context(), workflow.BasisOptions{NoMeshCheck: true}, nil)
	err = errors.Join(err, os.WriteFile(file, text, 0o666), p.Delete(items...), p.Save(t.Context(), nil), p.Close())
	if err != nil {
		t.Fatal(err)
	}
	return 1 / (m.Times[1] - m.Times[0])
}

func correctAnImport(t *testing.T, path string) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	folder := filepath.Dir(path)
	table := filepath.Join(folder, "piv.csv")
	hz := wrongTable(t, path, table)
	w := openWindow(t, path)
	fill := func(keys, text string) func() {
		tries := 0
		return func() { // the form takes Enter only once it has its preview
			tries++
			if tries%5 == 1 {
				w.do("key Escape " + keys + " sleep 1 key ctrl+a")
				w.xdotool("type", "--delay", "4", text)
			}
			w.do("sleep 0.3 key Return")
		}
	}
	w.until("the import", saved(t, path, record.Measurements, ""), fill("ctrl+4", table))
	rate := fmt.Sprintf("%.4f Hz", hz)
	w.until("the interval", saved(t, path, record.Measurements, "frame_interval"), fill("ctrl+shift+e", rate))
	w.until("the alignment", saved(t, path, record.Measurements, "origin_x"), func() {
		w.do("key Escape ctrl+shift+a")
	})
	assimilate := func() { w.do("key Escape ctrl+7 sleep 0.5 key Return") }
	w.until("the reconstruction", saved(t, path, record.Reconstructions, ""), assimilate)
	var page []byte
	w.until("the report", func() bool {
		if files, _ := filepath.Glob(filepath.Join(folder, "*.html")); files != nil {
			page, _ = os.ReadFile(files[0])
		}
		return page != nil
	}, func() { w.do("key Escape ctrl+r sleep 0.5 key Return") })
	w.quit(path)
	if !bytes.Contains(page, []byte("The reconstruction is good")) {
		t.Errorf("the report begins: %s", regexp.MustCompile(`(?s)<h1>.*?<div`).Find(page))
	}
}
