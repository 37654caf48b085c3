package testcases_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A login node: many cores, large stacks, and a limit on addresses.
func TestSmallCommandsWorkUnderATightUlimit(t *testing.T) {
	t.Parallel()
	project := tiny.whole(t)
	for _, args := range [][]string{
		{"--version"}, {"info", project}, {"measure", project, "test-001", "--name", "limited"},
	} {
		shell := []string{"-c", `ulimit -s 262144; ulimit -v 2000000 && exec "$@"`, "sh", program()}
		cmd := exec.Command("sh", append(shell, args...)...)
		cmd.Env = append(cmd.Environ(), "GOMAXPROCS=64", "OPENBLAS_NUM_THREADS=64")
		output(t, cmd)
	}
}

func TestHDF5IsFoundByEitherName(t *testing.T) {
	t.Parallel()
	if err := exec.Command("pkg-config", "--about").Run(); err != nil {
		t.Skip("pkg-config is not pkgconf")
	}
	for want, names := range map[string][]string{"hdf5": {"hdf5"}, "hdf5-serial": {"hdf5", "hdf5-serial"}} {
		system := t.TempDir()
		for _, name := range names {
			text := "Name: HDF5\nDescription: HDF5\nVersion: 1\nLibs: -l" + name + "\n"
			must(t, os.WriteFile(filepath.Join(system, name+".pc"), []byte(text), 0o600))
		}
		cmd := exec.Command("pkg-config", "--libs", "../io/internal/h5/pkgconfig/either.pc")
		cmd.Env = append(cmd.Environ(), "PKG_CONFIG_PATH=", "PKG_CONFIG_LIBDIR="+system)
		if got := strings.TrimSpace(string(output(t, cmd))); got != "-l"+want {
			t.Errorf("with %v the flags are %q", names, got)
		}
	}
}

// fakeDebian has ParaView and lacks xdotool. Its apt-get finds a lock held at first, and notes what it is asked.
var fakeDebian = map[string]string{
	"id":         `echo 0`,
	"sleep":      `:`,
	"dpkg-query": `case $* in *python3-vtk9 | *xdotool) exit 1 ;; *) echo installed ;; esac`,
	"apt-get": `cd "$(dirname "$0")"
		[ -e "tried-$2" ] || { touch "tried-$2"; echo "E: Could not get lock /var/lib/apt/lists/lock" >&2; exit 100; }
		echo "$*" >>asked`,
}

func TestSetUpWaitsForAptAndRemovesNothing(t *testing.T) {
	bin := t.TempDir()
	for name, script := range fakeDebian {
		must(t, os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\n"+script+"\n"), 0o700))
	}
	cmd := exec.Command("../.ci/deps", "test")
	cmd.Env = append(cmd.Environ(), "PATH="+bin+":"+os.Getenv("PATH"))
	output(t, cmd)
	asked, err := os.ReadFile(filepath.Join(bin, "asked"))
	must(t, err)
	if want := "-qq update\n-qq install -y --no-remove --no-install-recommends xdotool\n"; string(asked) != want {
		t.Errorf("apt-get was asked\n%sand not\n%s", asked, want)
	}
}
