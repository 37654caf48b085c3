package testcases_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestScripts plays the sessions in testdata/script. $TRAINED is a small project with
// runs and a basis, and "exits N ARGS…" runs rodas and expects that exit status.
func TestScripts(t *testing.T) {
	t.Parallel()
	project := small.whole(t)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", scratch+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("TRAINED", project)
			env.Setenv("PYTHON", python)
			for _, name := range []string{"OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"} {
				if value, set := os.LookupEnv(name); set {
					env.Setenv(name, value)
				}
			}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is a script's command: it runs rodas, and expects the exit status that comes before the arguments.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec("rodas", args[1:]...)
	var exit *exec.ExitError
	if !errors.As(err, &exit) || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}
