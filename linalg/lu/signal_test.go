package lu

import (
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"testing"

	"rodas/linalg"
)

// If Order left METIS's way of handling SIGTERM, a signal that met a running goroutine would crash the process.
func TestOrderKeepsSignalsWorking(t *testing.T) {
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGTERM)
	defer signal.Stop(caught)
	full := &linalg.CSR{Rows: 2, Cols: 2, RowPtr: []int32{0, 2, 4}, Col: []int32{0, 1, 0, 1}, Val: make([]float64, 4)}
	if _, err := Order(full); err != nil {
		t.Fatal(err)
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := syscall.Tgkill(os.Getpid(), syscall.Gettid(), syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	<-caught
}

func TestSignalsDuringOrderReachGo(t *testing.T) {
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGTERM, syscall.SIGABRT)
	defer signal.Stop(caught)

	const n = 20000
	ring := &linalg.CSR{Rows: n, Cols: n, RowPtr: []int32{0}, Val: make([]float64, 2*n)}
	for i := range int32(n) {
		ring.Col = append(ring.Col, (i+n-1)%n, (i+1)%n)
		ring.RowPtr = append(ring.RowPtr, 2*(i+1))
	}
	done := make(chan error, 1)
	go func() {
		_, err := Order(ring)
		done <- err
	}()
	for len(done) == 0 {
		for _, sent := range []syscall.Signal{syscall.SIGTERM, syscall.SIGABRT} {
			if err := syscall.Kill(os.Getpid(), sent); err != nil {
				t.Fatal(err)
			}
			if got := <-caught; got != sent {
				t.Fatalf("sent %v and caught %v", sent, got)
			}
		}
	}
	if err := <-done; err != nil {
		t.Fatal(err)
	}
}
