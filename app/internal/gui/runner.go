package gui

import (
	"context"
	"fmt"
	"log"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"fyne.io/fyne/v2"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/workflow"
)

// job is a task, and what to do on the UI goroutine when it ends.
type job struct {
	forms.Task
	done func(forms.Outcome, error)
}

// runner runs jobs in the background, one at a time and in order.
type runner struct {
	onStatus func(workflow.Status)
	onChange func() // a job has begun or ended

	jobs   []*job // the first is running
	cancel context.CancelCauseFunc
}

func (r *runner) busy() bool { return len(r.jobs) > 0 }

// title names the running job. It is empty if there is none.
func (r *runner) title() string {
	if !r.busy() {
		return ""
	}
	return r.jobs[0].Title
}

// stopWord is what the button that ends the running job says.
func (r *runner) stopWord() string {
	if r.busy() && r.jobs[0].Stop != "" {
		return r.jobs[0].Stop
	}
	return "Cancel"
}

func (r *runner) add(task forms.Task, done func(forms.Outcome, error)) {
	r.jobs = append(r.jobs, &job{task, done})
	if len(r.jobs) == 1 {
		r.begin()
	}
}

// stop cancels the running job, and drops those that wait.
func (r *runner) stop() { r.end(forms.ErrCancelPressed) }

// abandon is stop for a project that is being left: work that is done elsewhere goes on.
func (r *runner) abandon() { r.end(nil) }

func (r *runner) end(cause error) {
	if r.busy() {
		r.jobs = r.jobs[:1]
		r.cancel(cause)
	}
}

func (r *runner) begin() {
	ctx, cancel := context.WithCancelCause(context.Background())
	j := r.jobs[0]
	r.cancel = cancel
	r.onChange()
	progress := throttled(func(s workflow.Status) {
		if ctx.Err() == nil {
			r.onStatus(s)
		}
	})
	go func() {
		var outcome forms.Outcome
		err := guarded(func() (err error) {
			outcome, err = j.Run(ctx, progress)
			return err
		})
		fyne.Do(func() {
			cancel(nil)
			j.done(outcome, err) // a job that it adds waits its turn
			r.jobs = r.jobs[1:]
			if r.busy() {
				r.begin()
			} else {
				r.onChange()
			}
		})
	}()
}

// throttled passes the latest status to the UI goroutine, a few times a second.
func throttled(show func(workflow.Status)) workflow.Progress {
	var mu sync.Mutex
	var latest workflow.Status
	due := false
	return func(s workflow.Status) {
		s.Lift = slices.Clone(s.Lift)
		mu.Lock()
		defer mu.Unlock()
		latest = s
		if due {
			return
		}
		due = true
		time.AfterFunc(200*time.Millisecond, func() {
			fyne.Do(func() {
				mu.Lock()
				s := latest
				due = false
				mu.Unlock()
				show(s)
			})
		})
	}
}

// guarded turns a panic into an error, and logs where it happened.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			log.Printf("panic: %v\n%s", cause, debug.Stack())
			err = fmt.Errorf("a fault in RODAS stopped the work (%v); the project is unharmed", cause)
		}
	}()
	return work()
}

// background does short work outside the queue, and then calls done on the UI goroutine.
func background(work func() error, done func(error)) {
	go func() {
		err := guarded(work)
		fyne.Do(func() { done(err) })
	}()
}
