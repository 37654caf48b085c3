// Package forms holds the dialogs in which the user sets up each action of the workflow.
// A form computes nothing and changes nothing: it hands a Task to its Host.
package forms

import (
	"cmp"
	"context"
	"errors"

	"fyne.io/fyne/v2"

	"rodas/app/internal/figure"
	"rodas/app/internal/live"
	"rodas/app/internal/workflow"
)

// Task is work that a form asks for. The host runs it in the background, and then saves the project.
type Task struct {
	Title string
	Run   func(ctx context.Context, progress workflow.Progress) (Outcome, error)

	// Leaving, if set, tells what becomes of work that goes on when the project is closed.
	Leaving string
	// Kept, if set, tells what remains of a task that is stopped. By default nothing does.
	Kept string
	// Stop, if set, replaces "Cancel" for a task that ends only so.
	Stop string
}

// RunsKept is the Kept of a task that simulates.
const RunsKept = "Finished runs are kept."

// IfStopped returns a sentence on what remains of the task when it is cancelled.
func (t Task) IfStopped() string { return cmp.Or(t.Kept, "Nothing is kept of a task that is stopped.") }

// ErrCancelPressed is the cause of a task's cancellation when the user asked for just that.
var ErrCancelPressed = errors.New("cancelled by the user")

// Outcome tells what a task did.
type Outcome struct {
	Message  string
	Warnings []string
	Show     workflow.Ref // the item to select, or zero
	Open     string       // a project that was created, and should be opened
	Path     string       // a file or folder that was written
	Then     func()       // is called on the UI goroutine, after a task that succeeded
}

// Host is what a form needs of the window that shows it.
type Host struct {
	Window    fyne.Window
	Project   *workflow.Project // NewProject needs none
	Selected  workflow.Item     // or zero
	Start     func(Task)
	ShowTable func(figure.Table) // one that belongs to no item

	// A live task shows its frames and its warnings through these, from its own goroutine.
	ShowFrame func(live.Frame)
	Warn      func(sentence string)
}

// made is the outcome of a task that stores an item.
func made(kind, name string, warnings []string, err error, message string) (Outcome, error) {
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{Message: message, Warnings: warnings, Show: workflow.Ref{Kind: kind, Name: name}}, nil
}
