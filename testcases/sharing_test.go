package testcases_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"rodas/io/project"
)

// wantRefusal runs a command that must fail with status 1 and say all of the words.
func wantRefusal(t *testing.T, cmd *exec.Cmd, words ...string) {
	t.Helper()
	out, err := cmd.CombinedOutput()
	unsaid := func(w string) bool { return !bytes.Contains(out, []byte(w)) }
	if cmd.ProcessState.ExitCode() != 1 || slices.ContainsFunc(words, unsaid) {
		t.Errorf("%s: got %v, want status 1 and %q:\n%s", cmd, err, words, out)
	}
}

func TestRacingWritersLoseNothing(t *testing.T) {
	t.Parallel()
	path, table, read := tinyProject(t), probeTable(t), h5pyReader(t)
	link := filepath.Join(t.TempDir(), "même projet.h5")
	must(t, os.Symlink(path, link))
	before, won, refused := read(t, path), map[string]bool{}, 0
	for round := range 12 {
		var writers [2]*exec.Cmd
		var said [2]bytes.Buffer
		for i, name := range []string{path, link} {
			writers[i] = exec.Command(program(), "import", name, table, "--name", fmt.Sprint(round, "-", i))
			writers[i].Stderr = &said[i]
			must(t, writers[i].Start())
		}
		for range 3 {
			if !before.within(read(t, path)) {
				t.Error("a reader saw older data change")
			}
		}
		lost := 0
		for i, cmd := range writers {
			err := cmd.Wait()
			won[fmt.Sprint(round, "-", i)] = err == nil
			if err == nil {
				continue
			}
			lost++
			if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(said[i].String(), "being changed by") {
				t.Errorf("%v: %s", err, &said[i])
			}
		}
		refused += lost
		if lost == 2 {
			t.Error("both writers were refused")
		}
	}
	got := read(t, path)
	for name, want := range won {
		if _, has := got["measurements/"+name+"/velocity"]; has != want {
			t.Errorf("the import of %s succeeded: %t; the project has it: %t", name, want, has)
		}
	}
	wantNoLitter(t, path)
	if refused == 0 {
		t.Error("the writers never met")
	}
}

// This test runs alone: another's child would share the lock between its fork and its exec.
func TestASecondWriterIsToldWhoHoldsTheProject(t *testing.T) {
	path := tinyProject(t)
	hard := filepath.Join(t.TempDir(), "hard.h5")
	must(t, os.Link(path, hard))
	holder, err := project.OpenWriter(path)
	must(t, err)
	process := fmt.Sprint("process ", os.Getpid())
	wantRefusal(t, exec.Command(program(), "delete", path, "window"), process, "since")
	wantRefusal(t, exec.Command(program(), "delete", hard, "window"), process, "another name")
	rodas(t, "forces", path, "test-001")
	rodas(t, "copy", path, filepath.Join(t.TempDir(), "mine.h5"))
	must(t, holder.Close())
	out, err := exec.Command(program(), "delete", hard, "window").CombinedOutput()
	if err != nil || !bytes.Contains(out, []byte("hard links")) {
		t.Errorf("%v: %s", err, out)
	}
}

func TestColleaguesShareAProject(t *testing.T) {
	t.Parallel()
	if os.Getuid() != 0 {
		t.Skip("only root can act as other users")
	}
	const alice, bob, stranger, team = 61001, 61002, 61003, 61000
	original := tinyProject(t)
	top, err := os.MkdirTemp("", "rodas-team-")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(top)) })
	dir, tool := filepath.Join(top, "équipe d'essai"), filepath.Join(top, "rodas")
	path := filepath.Join(dir, "étude 1.h5")
	must(t, os.Mkdir(dir, 0o700))
	must(t, os.Link(program(), tool))
	must(t, os.Rename(original, path))
	grant := func(path string, mode fs.FileMode) {
		must(t, os.Chown(path, alice, team))
		must(t, os.Chmod(path, mode))
	}
	grant(top, 0o755)
	grant(tool, 0o755)
	grant(dir, 0o775)
	grant(path, 0o664)
	as := func(user uint32, limits string, args ...string) *exec.Cmd {
		cmd := exec.Command("sh", append([]string{"-c", "umask 077; " + limits + ` exec "$@"`, "sh", tool}, args...)...)
		cmd.Dir, cmd.SysProcAttr = top, &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: user, Gid: user}}
		if user != stranger {
			cmd.SysProcAttr.Credential.Groups = []uint32{team}
		}
		return cmd
	}
	wantShared := func(pattern string) {
		t.Helper()
		names, _ := filepath.Glob(pattern)
		for _, name := range names {
			info, err := os.Stat(name)
			if err != nil || info.Mode()&0o060 != 0o060 || info.Sys().(*syscall.Stat_t).Gid != team {
				t.Errorf("%s is not the team's: %v, %v", name, info, err)
			}
		}
		if names == nil {
			t.Errorf("there is no %s", pattern)
		}
	}

	// Alice's rename is staged but not saved, and she is then killed while she holds the lock.
	wantRefusal(t, as(alice, "ulimit -f 64;", "rename", path, "window", "hers"), "is kept")
	fifo := filepath.Join(top, "case.toml")
	must(t, syscall.Mkfifo(fifo, 0o600))
	grant(fifo, 0o600)
	stuck := as(alice, "", "case", path, fifo)
	must(t, stuck.Start())
	pipe, err := os.OpenFile(fifo, os.O_WRONLY, 0) // returns once she reads it
	must(t, err)
	wantShared(path + ".*")
	wantShared(path + ".staging/*")
	wantRefusal(t, as(bob, "", "save", path), fmt.Sprint("process ", stuck.Process.Pid))
	must(t, stuck.Process.Kill())
	_ = stuck.Wait()
	must(t, pipe.Close())
	if out, err := as(bob, "", "info", path).CombinedOutput(); err != nil ||
		!bytes.Contains(out, []byte("rodas save")) {
		t.Errorf("%v: %s", err, out)
	}
	out, err := as(bob, "", "rename", path, "hers", "his").CombinedOutput()
	if err != nil || !bytes.Contains(out, []byte("Picked up")) {
		t.Fatalf("%v: %s", err, out)
	}
	wantShared(path)
	output(t, as(alice, "", "rename", path, "his", "ours"))

	saved, err := os.ReadFile(path)
	must(t, err)
	for _, c := range []struct {
		user         uint32
		folder, file fs.FileMode
		why          string
	}{
		{stranger, 0o777, 0o664, "file is read-only"},
		{alice, 0o775, 0o444, "file is read-only"},
		{0, 0o775, 0o444, "file is read-only"},
		{bob, 0o555, 0o664, "folder is read-only"},
		{bob, 0o775 | fs.ModeSticky, 0o664, "sticky"},
	} {
		grant(dir, c.folder)
		grant(path, c.file)
		wantRefusal(t, as(c.user, "", "delete", path, "ours"), c.why)
		output(t, as(c.user, "", "info", path))
		wantNoLitter(t, path)
	}
	if now, err := os.ReadFile(path); err != nil || !bytes.Equal(now, saved) {
		t.Errorf("a read-only project changed (%v)", err)
	}
}

func TestALightCopyGivesTheSameNumbers(t *testing.T) {
	t.Parallel()
	full, dir := tinyProject(t), t.TempDir()
	light, whole, points := filepath.Join(dir, "light.h5"), filepath.Join(dir, "whole.h5"), filepath.Join(dir, "at.csv")
	must(t, os.WriteFile(points, []byte("t,x,y\n0.1,0.5,0.2\n0.3,0.8,0.1\n"), 0o600))
	rodas(t, "study", full)
	rodas(t, "copy", full, light, "--light")
	rodas(t, "copy", full, whole)
	wantRefusal(t, exec.Command(program(), "copy", full, light), "exists")
	read := h5pyReader(t)
	all, kept := read(t, full), read(t, light)
	if !all.within(read(t, whole)) || !kept.within(all) {
		t.Error("a copy differs")
	}
	for name := range all {
		if _, has := kept[name]; has == strings.HasPrefix(name, "runs/") {
			t.Errorf("the light copy has %s: %t", name, has)
		}
	}
	rodas(t, "check", light)

	results := func(path string) (outputs []string) {
		rodas(t, "assimilate", path, "window", "--name", "flow")
		readers := [][]string{
			{"sensors", "--count", "3", "--json"},
			{"sample", "flow", "--at", points},
			{"forces", "flow", "--json"},
		}
		for _, command := range readers {
			outputs = append(outputs, string(rodas(t, on(path, command)...)))
		}
		out := t.TempDir()
		rodas(t, "export", path, "study", "--out", t.TempDir())
		rodas(t, "export", path, "flow", "--out", out, "--fps", "2")
		frames, _ := filepath.Glob(out + "/*.vtu")
		if frames == nil {
			t.Fatal("nothing was exported")
		}
		frame, err := os.ReadFile(frames[0])
		must(t, err)
		return append(outputs, string(frame))
	}
	if !slices.Equal(results(full), results(light)) {
		t.Error("the light copy gives other numbers")
	}
	writers := [][]string{{"basis"}, {"study"}, {"measure", "test-001", "--name", "again"}, {"forces", "train-001"}}
	for _, command := range writers {
		wantRefusal(t, exec.Command(program(), on(light, command)...), "light copy")
	}

	stale := func() bool { return bytes.Contains(rodas(t, "info", light), []byte("stale")) }
	if stale() {
		t.Error("something is stale for the absent runs")
	}
	rodas(t, "simulate", light)
	if stale() {
		t.Error("the same runs, simulated again, made something stale")
	}
	other := filepath.Join(dir, "other.toml")
	must(t, os.WriteFile(other,
		bytes.Replace(rodas(t, "case", light), []byte("[110, 140]"), []byte("[100, 150]"), 1), 0o600))
	rodas(t, "copy", light, light+"2", "--light")
	light += "2"
	rodas(t, "case", light, other)
	if !stale() {
		t.Error("the basis of another case is not stale")
	}
}
