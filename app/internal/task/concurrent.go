package task

import (
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
)

// InParallel does n tasks on all cores, and tells done how many are finished, one call at a time.
func InParallel(ctx context.Context, n int, done func(int), task func(i int) error) error {
	const most = 8 // each task may hold a run in memory
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), most))
	var mu sync.Mutex
	finished := 0
	for i := range n {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			err := task(i)
			mu.Lock()
			defer mu.Unlock()
			finished++
			done(finished)
			return err
		})
	}
	return group.Wait()
}

// Interruptible returns what compute returns, or at once when ctx ends. It is for
// factorisations that cannot be stopped; one that is left behind must change nothing.
func Interruptible[T any](ctx context.Context, compute func() (T, error)) (T, error) {
	var value, zero T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = compute()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return zero, ctx.Err()
	}
}
