package testcases_test

import (
	"errors"
	"flag"
	"io"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

// trained builds a project with runs and a basis, once, and returns its path.
type trained func() (string, error)

var (
	tiny  = train("tiny", "testdata/tiny.toml", "coarse", "--no-mesh-check")
	small = train("small", "demo", "coarse")
	// A small family of Carreau-Yasuda flows: the drag needs the viscosity, and so the index.
	carreau = train("carreau", "testdata/small-carreau.toml", "coarse", "--no-mesh-check")

	// The built-in cases, whole. They are for make validate.
	cylinder     = train("cylinder", "cylinder", "standard")
	wholeCarreau = train("whole-carreau", "carreau", "standard", "--no-mesh-check")
)

func train(name, definition, mesh string, basisFlags ...string) trained {
	return sync.OnceValues(func() (string, error) {
		path := filepath.Join(scratch, name+".h5")
		return path, errors.Join(quietly(program(), "new", path, "--case", definition, "--mesh", mesh),
			quietly(program(), "simulate", path), quietly(program(), append([]string{"basis", path}, basisFlags...)...))
	})
}

// startTraining builds the slow projects in the background, unless only some tests are to run.
func startTraining() (wait func()) {
	flag.Parse()
	for _, filter := range []string{"test.run", "test.skip", "test.list"} {
		if flag.Lookup(filter).Value.String() != "" {
			return func() {}
		}
	}
	var building sync.WaitGroup
	building.Go(func() {
		for _, build := range []trained{small, carreau} {
			_, _ = build() // The tests that need it report an error.
		}
	})
	return building.Wait
}

// whole gives a test its own copy.
func (build trained) whole(t testing.TB) string {
	t.Helper()
	original, err := build()
	must(t, err)
	return copyOf(t, original)
}

// light gives a test its own copy without the runs, which is quick to save.
func (build trained) light(t testing.TB) string {
	t.Helper()
	original, err := build()
	must(t, err)
	path := filepath.Join(t.TempDir(), filepath.Base(original))
	rodas(t, "copy", original, path, "--light")
	return path
}

// tinyProject has four runs, a basis and the measurement "window".
func tinyProject(t *testing.T) string {
	path := tiny.whole(t)
	rodas(t, "measure", path, "test-001", "--name", "window")
	return path
}

// emptyProject has the demo's case, and no runs.
func emptyProject(t testing.TB, mesh string) string {
	path := filepath.Join(t.TempDir(), "p.h5")
	rodas(t, "new", path, "--case", "demo", "--mesh", mesh)
	return path
}

func copyOf(t testing.TB, original string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), filepath.Base(original))
	from, err := os.Open(original)
	must(t, err)
	to, err := os.Create(path)
	must(t, err)
	_, err = io.Copy(to, from)
	must(t, errors.Join(err, from.Close(), to.Close()))
	return path
}
