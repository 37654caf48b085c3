package slurm

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"time"
)

// Report is what a task tells its client.
type Report struct {
	Fraction float64           `json:"fraction"`
	Staged   []string          `json:"staged"`   // keys
	Diverged map[string]string `json:"diverged"` // the advice, by key; these are not tried again
	Steps    int               `json:"steps"`
	Kernel   string            `json:"kernel"`
	Warnings []string          `json:"warnings"`
	Error    string            `json:"error"` // why the task gave up
	Ended    bool              `json:"ended"`
	Time     time.Time         `json:"time"` // of its writing
}

// Task is the share of a sweep that falls to this process.
type Task struct {
	Keys    []string // of the runs to do
	Options Options
	Report  Report

	folder Folder
	id     taskID
}

// Task returns the task of an array that Slurm has started this process for.
// If Slurm has requeued it, the runs that it did before are left out.
func (f Folder) Task(name string) (*Task, error) {
	s, err := f.load()
	if err != nil {
		return nil, err
	}
	if s == nil || f.cancelled() {
		return nil, fmt.Errorf("%s: the sweep is over or cancelled, or this node does not see the folder", f)
	}
	text := cmp.Or(os.Getenv("SLURM_ARRAY_TASK_ID"), "0")
	index, err := strconv.Atoi(text)
	a := slices.IndexFunc(s.Arrays, func(a *array) bool { return a.Name == name })
	if err != nil || a < 0 || index < 0 || index >= len(s.Arrays[a].Tasks) {
		return nil, fmt.Errorf("%s has no task %q of %q", f.path(stateFile), text, name)
	}
	t := &Task{Options: s.Options, folder: f, id: taskID{name, index}}
	t.Report = f.report(t.id)
	t.Report.Fraction, t.Report.Error, t.Report.Ended = 0, "", false
	t.Keys = slices.DeleteFunc(s.Arrays[a].Tasks[index], func(key string) bool {
		return slices.Contains(t.Report.Staged, key) || t.Report.Diverged[key] != ""
	})
	return t, nil
}

// Publish writes the task's report.
func (t *Task) Publish() error {
	t.Report.Time = time.Now()
	return t.folder.write(t.id.file("json"), t.Report)
}

// report reads a task's report. One that is absent or damaged is empty.
func (f Folder) report(id taskID) Report {
	var r Report
	if f.read(id.file("json"), &r) != nil {
		r = Report{}
	}
	r.Fraction, r.Steps, r.Kernel, r.Error = max(0,
		min(r.Fraction, 1)), max(r.Steps, 0), plain(r.Kernel), plain(r.Error)
	for i, warning := range r.Warnings {
		r.Warnings[i] = plain(warning)
	}
	diverged := map[string]string{}
	for key, advice := range r.Diverged {
		diverged[key] = plain(advice)
	}
	r.Diverged = diverged
	return r
}
