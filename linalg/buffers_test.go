package linalg

import (
	"os"
	"os/exec"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// The test runs itself again as on 64 cores, with no room for a buffer each.
func TestProductsTakeTurnsUnderUlimit(t *testing.T) {
	if os.Getenv("RODAS_TEST_BUFFERS") == "" {
		const script = `ulimit -s 2048; ulimit -d 700000 && exec "$0" -test.timeout=1m -test.run="^$1$"`
		cmd := exec.Command("sh", "-c", script, os.Args[0], t.Name())
		cmd.Env = append(cmd.Environ(), "RODAS_TEST_BUFFERS=1", "GOMAXPROCS=64")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v:\n%s", err, out)
		}
		return
	}
	const n = 300
	a := mat.NewDense(n, n, nil)
	a.Set(0, 0, 3)
	var wg sync.WaitGroup
	for range 32 {
		wg.Go(func() {
			var product mat.Dense
			product.Mul(a, a)
			if got := product.At(0, 0); got != 9 {
				t.Errorf("3 × 3 = %g", got)
			}
		})
	}
	wg.Wait()
	if places := cap(callers()); places < 1 || places > 2 {
		t.Errorf("%d buffers are allowed, and two fill half of the limit", places)
	}
}
