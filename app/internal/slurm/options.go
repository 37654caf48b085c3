// Package slurm gets a set of runs done as Slurm job arrays. It knows a run only by its key.
//
// A [Sweep] submits what is missing, follows it and resubmits what was lost. Each
// array has a random job name, which is recorded before sbatch is called and by
// which squeue is asked, so a client that is killed at any moment finds its jobs
// again. Tasks and client meet in a [Folder] beside the project.
package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Options are what a sweep asks of Slurm. What is left empty is the cluster's default.
type Options struct {
	Partition   string `json:"partition,omitempty"`
	Time        string `json:"time,omitempty"` // of a task, as sbatch takes it
	Account     string `json:"account,omitempty"`
	Memory      string `json:"memory,omitempty"`        // of a task, as sbatch takes it
	CPUs        int    `json:"cpus,omitempty"`          // of a task; by default 1
	RunsPerTask int    `json:"runs_per_task,omitempty"` // at most; by default RunsPerCPU for each CPU
	Kernel      string `json:"kernel,omitempty"`        // handed to the tasks
}

// RunsPerCPU fills the lanes of the widest kernel.
const RunsPerCPU = 16

var (
	timePattern   = regexp.MustCompile(`^(|(\d{1,5}-)?\d{1,7}(:\d{1,7}){0,2}|(?i:unlimited|infinite))$`)
	memoryPattern = regexp.MustCompile(`^(|\d{1,12}(?i:[KMGT]B?)?)$`)
)

// isName reports whether a text is short and all visible.
func isName(text string) bool {
	const longest = 200
	invisible := func(r rune) bool { return !unicode.IsGraphic(r) }
	return utf8.RuneCountInString(text) <= longest && !strings.ContainsFunc(text, invisible)
}

// Check says which options cannot be right.
func (o Options) Check() error {
	const most = 1_000_000
	var faults []error
	for _, text := range []struct {
		what, value string
		valid       func(string) bool
		rule        string
	}{
		{"partition", o.Partition, isName, "a name"},
		{"account", o.Account, isName, "a name"},
		{"kernel", o.Kernel, isName, "a name"},
		{"time", o.Time, timePattern.MatchString, "minutes, hours:minutes:seconds or days-hours"},
		{"memory", o.Memory, memoryPattern.MatchString, "a size such as 500M or 2G"},
	} {
		if !text.valid(text.value) {
			faults = append(faults, fmt.Errorf("the %s must be %s, not %.40q", text.what, text.rule, text.value))
		}
	}
	if min(o.CPUs, o.RunsPerTask) < 0 || max(o.CPUs, o.RunsPerTask) > most {
		faults = append(faults, fmt.Errorf("a task's CPUs and runs must be from 1 to %d", most))
	}
	return errors.Join(faults...)
}

// or fills what is empty from earlier options.
func (o Options) or(old Options) Options {
	o.Partition = cmp.Or(o.Partition, old.Partition)
	o.Time = cmp.Or(o.Time, old.Time)
	o.Account = cmp.Or(o.Account, old.Account)
	o.Memory = cmp.Or(o.Memory, old.Memory)
	o.CPUs = cmp.Or(o.CPUs, old.CPUs)
	o.RunsPerTask = cmp.Or(o.RunsPerTask, old.RunsPerTask)
	o.Kernel = cmp.Or(o.Kernel, old.Kernel)
	return o
}

// Tasks returns how many tasks so many runs take.
func (o Options) Tasks(runs int) int {
	most := cmp.Or(o.RunsPerTask, RunsPerCPU*max(o.CPUs, 1))
	return (runs + most - 1) / most
}

// batches shares runs evenly among the fewest tasks, and keeps their order.
func (o Options) batches(keys []string) [][]string {
	tasks := make([][]string, o.Tasks(len(keys)))
	for i := range tasks {
		tasks[i] = keys[i*len(keys)/len(tasks) : (i+1)*len(keys)/len(tasks)]
	}
	return tasks
}
