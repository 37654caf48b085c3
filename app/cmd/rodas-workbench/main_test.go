package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"rodas/app/internal/workflow"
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
	demo, err := workflow.ReadCase("demo")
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

// saved reports whether the project's file holds an item of a kind.
func saved(t *testing.T, path, kind string) bool {
	p, err := workflow.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	found := slices.ContainsFunc(p.Items(), func(it workflow.Item) bool { return it.Kind == kind })
	if err := p.Close(); err != nil {
		t.Fatal(err)
	}
	return found
}

// The Next button keeps to the top right corner, and Enter confirms a form. Both do nothing
// while they have nothing to do, so they are simply repeated until the file shows the result.
func TestClickToReconstruction(t *testing.T) {
	display, _ := startX(t)
	path := smallProject(t)
	var log bytes.Buffer
	program := workbench(t, display, path)
	program.Stderr = &log
	if err := program.Start(); err != nil {
		t.Fatal(err)
	}
	var exit error
	ended := make(chan struct{})
	go func() {
		exit = program.Wait()
		close(ended)
	}()
	t.Cleanup(func() {
		<-ended
		if t.Failed() {
			t.Logf("the workbench ended with %v, and wrote:\n%s", exit, &log)
		}
	})
	hasEnded := func() bool {
		select {
		case <-ended:
			return true
		default:
			return false
		}
	}
	xdotool := func(script string) string {
		cmd := exec.Command("xdotool", strings.Fields(script)...)
		cmd.Env = append(os.Environ(), "DISPLAY="+display)
		out, _ := cmd.Output() // a failure shows as a result that never comes
		return strings.TrimSpace(string(out))
	}
	until := func(what string, done func() bool, nudge func()) {
		t.Helper()
		for start, last := time.Now(), (time.Time{}); ; time.Sleep(100 * time.Millisecond) {
			if dead := hasEnded(); done() {
				return
			} else if dead || time.Since(start) > 3*time.Minute {
				t.Fatalf("waited in vain for %s", what)
			}
			if time.Since(last) > 2*time.Second {
				nudge()
				last = time.Now()
			}
		}
	}

	var window string
	until("the project's window", func() bool {
		window = xdotool("search --onlyvisible --name small.h5")
		return window != ""
	}, func() {})
	var id, x, y, width int
	geometry := xdotool("getwindowgeometry --shell " + window)
	if _, err := fmt.Sscanf(geometry, "WINDOW=%d\nX=%d\nY=%d\nWIDTH=%d", &id, &x, &y, &width); err != nil {
		t.Fatal(err)
	}
	for _, kind := range []string{record.Runs, record.Bases, record.Measurements, record.Reconstructions} {
		until(kind, func() bool { return saved(t, path, kind) }, func() {
			xdotool(fmt.Sprintf("windowfocus %s mousemove --window %[1]s %d 58 sleep 0.1 click 1 key Return", window, width-95))
		})
	}
	until("the window to close", hasEnded, func() { xdotool("key Escape ctrl+period ctrl+q") })
	if exit != nil || strings.Contains(log.String(), "panic") || strings.Contains(log.String(), "call thread") {
		t.Error("the workbench did not run and end cleanly")
	}
	if _, err := os.Stat(path + ".lock"); err == nil {
		t.Error("the project is still locked")
	}
}
