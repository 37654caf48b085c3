package linalg

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/pprof"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// The test runs itself again, in an environment that asks for threads, and there counts those that Go did not start.
func TestOpenBLASStartsNoThread(t *testing.T) {
	if os.Getenv("RODAS_TEST_THREADS") == "" {
		cmd := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		cmd.Env = append(cmd.Environ(), "RODAS_TEST_THREADS=1", "OPENBLAS_NUM_THREADS=4", "OMP_NUM_THREADS=4")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v:\n%s", err, out)
		}
		return
	}
	if got := os.Getenv("OMP_NUM_THREADS"); got != "4" {
		t.Errorf("programs started from here would get OMP_NUM_THREADS=%s", got)
	}
	var product mat.Dense
	a := mat.NewDense(300, 300, nil)
	product.Mul(a, a)

	runtime.GC() // which starts the collector's threads now, and not between the two counts
	tasks, err := filepath.Glob("/proc/self/task/*")
	if err != nil {
		t.Fatal(err)
	}
	// Go counts one thread too many: a spare record, for calls from C.
	if ofGo := pprof.Lookup("threadcreate").Count() - 1; len(tasks) > ofGo {
		t.Errorf("the process has %d threads, and Go started only %d", len(tasks), ofGo)
	}
}
