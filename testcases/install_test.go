package testcases_test

import (
	"encoding/json"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"rodas/solver/flow"
)

// runMake runs make in the checkout.
func runMake(t *testing.T, args ...string) {
	t.Helper()
	if os.Getenv("RODAS_TEST_INSTALL") == "" {
		t.Skip("make test-install runs this")
	}
	must(t, quietly("make", append([]string{"-C", ".."}, args...)...))
}

func TestInstallFromThePackage(t *testing.T) {
	runMake(t, "package")
	debs, err := filepath.Glob("../build/rodas_" + declaredVersion(t) + "_*.deb")
	if err != nil || len(debs) != 1 {
		t.Fatalf("the packages are %v (%v)", debs, err)
	}
	depends := string(output(t, exec.Command("dpkg-deb", "--field", debs[0], "Depends")))
	for _, name := range []string{"libhdf5", "libopenblas", "liblapacke", "libklu", "libgl1", "libxcursor1", "gmsh"} {
		if !strings.Contains(depends, name) {
			t.Errorf("%s is not among the dependencies: %s", name, depends)
		}
	}
	root := t.TempDir()
	must(t, quietly("dpkg-deb", "--extract", debs[0], root))
	tryInstallation(t, filepath.Join(root, "usr"), "vendor-completions")
}

func TestInstallAndUninstall(t *testing.T) {
	const prefix = "/opt/mécanique des fluides"
	destdir := t.TempDir()
	root, where := filepath.Join(destdir, prefix), []string{"DESTDIR=" + destdir, "PREFIX=" + prefix}
	runMake(t, append(where, "install")...)
	tryInstallation(t, root, "site-functions")
	entry, err := os.ReadFile(filepath.Join(root, "share/applications/org.rodas.workbench.desktop"))
	if want := `Exec="` + prefix + `/bin/rodas-workbench" %f`; err != nil || !strings.Contains(string(entry), want) {
		t.Errorf("the desktop entry lacks %s (%v):\n%s", want, err, entry)
	}

	foreign := filepath.Join(root, "share/doc/rodas/notes.txt")
	must(t, os.WriteFile(foreign, nil, 0o600))
	runMake(t, append(where, "uninstall")...)
	var left []string
	must(t, filepath.WalkDir(destdir, func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() {
			left = append(left, path)
		}
		return err
	}))
	if len(left) != 1 || left[0] != foreign {
		t.Errorf("uninstalling left %q, and should leave only %s", left, foreign)
	}
}

// The root holds the unpacked archive and /proc, and not even a shell or /tmp.
func TestInstallPortableInAnEmptyRoot(t *testing.T) {
	runMake(t, "portable")
	root, name := t.TempDir(), "rodas-"+declaredVersion(t)+"-linux-"+runtime.GOARCH
	must(t, quietly("tar", "-C", root, "-xzf", "../build/"+name+".tar.gz"))
	const folder = "/any földer"
	must(t, os.Rename(filepath.Join(root, name), root+folder))
	for _, file := range []string{
		"go-modules", "versions", "common-licenses/LGPL-2.1",
		"libc6-dev", "libhdf5-dev", "libmetis-dev", "libopenblas-pthread-dev", "libsuitesparse-dev",
	} {
		if info, err := os.Stat(filepath.Join(root, folder, "licences", file)); err != nil || info.Size() == 0 {
			t.Errorf("licences/%s is missing or empty (%v)", file, err)
		}
	}

	home := filepath.Join(root, "home")
	must(t, os.Mkdir(home, 0o700))
	must(t, os.Mkdir(filepath.Join(root, "proc"), 0o700))
	enter := []string{"--map-root-user", "--pid", "--fork", "--mount-proc", "--root", root, "--wd", "/home"}
	run := func(name, args string) []byte {
		t.Helper()
		cmd := exec.Command("unshare", slices.Concat(enter, []string{folder + "/bin/" + name}, strings.Fields(args))...)
		cmd.Env = []string{}
		return output(t, cmd)
	}
	tryMainJob(t, home, run)
	tryVersion(t, "rodas", run)
}

func declaredVersion(t *testing.T) string {
	var file struct{ Details struct{ Version string } }
	text, err := os.ReadFile("../FyneApp.toml")
	must(t, err)
	must(t, toml.Unmarshal(text, &file))
	return file.Details.Version
}

// tryInstallation checks the files below a prefix, and runs the main job from an empty home folder with no display.
func tryInstallation(t *testing.T, prefix, zshFolder string) {
	for _, file := range []string{
		"icons/hicolor/256x256/apps/org.rodas.workbench.png", "icons/hicolor/scalable/apps/org.rodas.workbench.svg",
		"bash-completion/completions/rodas", "zsh/" + zshFolder + "/_rodas", "fish/vendor_completions.d/rodas.fish",
		"man/man1/rodas.1.gz", "man/man1/rodas-simulate.1.gz", "man/man1/rodas-workbench.1.gz",
		"doc/rodas/README.md", "doc/rodas/docs/install.md", "doc/rodas/third-party-notices",
	} {
		info, err := os.Stat(filepath.Join(prefix, "share", file))
		if err != nil || info.Size() == 0 || info.Mode() != 0o644 {
			t.Errorf("%s is missing, empty or not readable by all (%v)", file, err)
		}
	}
	must(t, quietly("desktop-file-validate", filepath.Join(prefix, "share/applications/org.rodas.workbench.desktop")))

	home := t.TempDir()
	run := func(name, args string) []byte {
		t.Helper()
		cmd := exec.Command(filepath.Join(prefix, "bin", name), strings.Fields(args)...)
		cmd.Dir = home
		cmd.Env = append(cmd.Environ(), "HOME="+home, "DISPLAY=", "PATH=/usr/bin:/bin")
		return output(t, cmd)
	}
	tryMainJob(t, home, run)
	tryVersion(t, "rodas", run)
	tryVersion(t, "rodas-workbench", run)
}

// launcher runs an installed program in the home folder, and returns what it printed.
type launcher func(name, args string) []byte

func tryMainJob(t *testing.T, home string, run launcher) {
	run("rodas", "new wake.h5 --case demo --mesh coarse")
	run("rodas", "simulate wake.h5")
	run("rodas", "basis wake.h5")
	var at [][]float64
	for frame := range 40 {
		for k := range 48 {
			at = append(at, []float64{0.05 * float64(frame), 0.3 + 0.05*float64(k%8), 0.1 + 0.04*float64(k/8)})
		}
	}
	must(t, os.Rename(table(t, at), filepath.Join(home, "at.csv")))
	rows := numbers(t, run("rodas", "sample wake.h5 test-001 --at at.csv"))
	for i := range rows {
		rows[i] = rows[i][:5]
	}
	must(t, os.Rename(table(t, rows), filepath.Join(home, "piv.csv")))
	run("rodas", "import wake.h5 piv.csv --name piv")
	var result assimilated
	must(t, json.Unmarshal(run("rodas", "assimilate wake.h5 piv --name flow --json"), &result))
	atMost(t, "the error in Re", math.Abs(result.Parameters["reynolds"]/120.601-1), 0.03)
	run("rodas", "export wake.h5 flow --out vtk")
	if frames, err := filepath.Glob(filepath.Join(home, "vtk/*.vtu")); err != nil || len(frames) == 0 {
		t.Errorf("the export wrote no frame (%v)", err)
	}
}

func tryVersion(t *testing.T, name string, run launcher) {
	commit := `\S+`
	if _, err := os.Stat("../.git"); err == nil {
		commit = `[0-9a-f]{7,}(-modified)?`
	}
	want := "^" + regexp.QuoteMeta(name+" "+declaredVersion(t)) + "\ncommit: " + commit +
		"\ngo: " + regexp.QuoteMeta(runtime.Version()) + " .*\nkernel: " + regexp.QuoteMeta(flow.Kernels()[0]) + "\n$"
	if got := run(name, "--version"); !regexp.MustCompile(want).Match(got) {
		t.Errorf("%s --version printed\n%swhich does not match\n%s", name, got, want)
	}
}
