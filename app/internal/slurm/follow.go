package slurm

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"os/user"
	"slices"
	"strconv"
	"time"
)

// follower is a sweep under way.
type follower struct {
	*Sweep
	client
	state    *state
	tasks    map[taskID]*tracked
	missing  []string
	silence  error // of the last squeue
	warnings []string
}

// tracked is what is known of a task.
type tracked struct {
	id     taskID
	array  *array
	keys   []string
	entry  entry
	report Report
	gone   time.Time // when it was first seen not to be live
	over   bool      // it will bring no more
}

// all yields the tasks in the order of their submission.
func (f *follower) all() iter.Seq[*tracked] {
	return func(yield func(*tracked) bool) {
		for _, a := range f.state.Arrays {
			for i, keys := range a.Tasks {
				id := taskID{a.Name, i}
				if f.tasks[id] == nil {
					f.tasks[id] = &tracked{id: id, array: a, keys: keys}
				}
				if !yield(f.tasks[id]) {
					return
				}
			}
		}
	}
}

func (f *follower) busy() bool {
	return slices.ContainsFunc(slices.Collect(f.all()), func(t *tracked) bool { return !t.over })
}

func (f *follower) warn(format string, args ...any) {
	f.warnings = append(f.warnings, fmt.Sprintf(format, args...))
}

// follow looks at the folder often and asks squeue ever more seldom, until no task is left.
func (f *follower) follow(ctx context.Context) error {
	var asked time.Time
	var interval time.Duration
	for {
		if f.Folder.cancelled() {
			return ErrCancelled
		}
		// The queue comes first: what a task staged before it left is then collected below.
		if time.Since(asked) >= interval {
			f.poll(ctx)
			asked = time.Now()
			interval = min(max(interval*3/2, f.timing.tick), f.timing.slowest)
		}
		start := time.Now()
		ending, err := f.review(ctx)
		if err != nil {
			return err
		}
		rest := max(f.timing.tick, min(10*time.Since(start), f.timing.slowest))
		if due := f.due(); len(due) > 0 {
			if f.Folder.cancelled() { // it is marked before the tasks are stopped
				return ErrCancelled
			}
			if err := f.submitAll(ctx, due); err != nil {
				return err
			}
			interval = f.timing.tick
		} else if ending {
			interval = f.timing.tick
		}
		if f.Progress != nil {
			f.Progress(f.status())
		}
		if !f.busy() {
			return nil
		} else if f.NoWait {
			return cmp.Or(ctx.Err(), f.silence)
		}
		if err := sleep(ctx, rest); err != nil {
			return err
		}
	}
}

// poll asks squeue about the tasks that are not over. If it fails, they stay as they were.
func (f *follower) poll(ctx context.Context) {
	var arrays []*array
	for t := range f.all() {
		if !t.over && (len(arrays) == 0 || arrays[len(arrays)-1] != t.array) {
			arrays = append(arrays, t.array)
		}
	}
	listed, err := f.queue(ctx, f.state.User, arrays)
	f.silence = err
	if err != nil {
		return
	}
	unwanted := map[taskID]entry{}
	for t := range f.all() {
		if e, ok := listed[t.id]; ok && t.array.ID == 0 {
			t.array.ID = e.job
			_ = f.Folder.save(f.state) // the name finds it again
		}
	}
	for t := range f.all() {
		if t.over {
			continue
		}
		t.entry = listed[t.id]
		switch {
		case t.entry.live():
			t.gone = (time.Time{})
			if !slices.ContainsFunc(t.keys, f.Wanted) {
				unwanted[t.id] = t.entry
			}
		case t.array.ID == 0 && time.Since(t.array.Submitted).Abs() < f.timing.grace: // sbatch may still be at it
		case t.gone.IsZero():
			t.gone = time.Now()
		}
	}
	_ = f.client.cancel(ctx, unwanted) // the next poll tries again
}

// review reads the reports, collects the runs and settles which tasks are over.
// It tells whether the last tasks have just reported their end.
func (f *follower) review(ctx context.Context) (ending bool, err error) {
	news, working := false, false
	for t := range f.all() {
		if !t.over {
			ended := t.report.Ended
			t.report = f.Folder.report(t.id)
			news, working = news || t.report.Ended && !ended, working || !t.report.Ended
		}
	}
	missing, err := f.Collect()
	if err != nil {
		return false, err
	}
	f.missing = missing
	lacks, histories := set(missing), map[*array]map[int]string{}
	for t := range f.all() {
		if t.over {
			continue
		}
		lacked := func(key string) bool { return lacks[key] }
		owes := slices.ContainsFunc(t.keys, func(key string) bool { return lacks[key] && t.report.Diverged[key] == "" })
		// A network drive can show a task's files some time after its end.
		late := t.entry.state == "COMPLETED" && !t.report.Ended ||
			time.Since(t.report.Time) < f.timing.grace && slices.ContainsFunc(t.report.Staged, lacked)
		switch {
		case t.gone.IsZero():
			t.over = !owes && t.report.Ended && f.silence != nil
		case !owes:
			t.over = true
		case !late || time.Since(t.gone) >= f.timing.grace:
			t.over = true
			if t.entry.state == "" {
				if histories[t.array] == nil {
					histories[t.array] = f.history(ctx, t.array)
				}
				t.entry.state = histories[t.array][t.id.index]
			}
			f.warn("%s.", t.fate())
		}
	}
	return news && !working, nil
}

// fate says how a task came to lose its runs.
func (t *tracked) fate() string {
	if t.array.ID == 0 {
		return fmt.Sprintf("Job %s never reached the queue", t.array.Name)
	}
	ending := cmp.Or(endings[t.entry.state], "left the queue without its results")
	text := fmt.Sprintf("Task %d_%d %s", t.array.ID, t.id.index, ending)
	if t.report.Error != "" {
		text += ": " + t.report.Error
	}
	return text
}

// standing is how a missing run has fared.
type standing struct {
	tries    int
	last     *tracked
	diverged string
}

func (s standing) out() bool    { return s.last != nil && !s.last.over }
func (s standing) failed() bool { return s.diverged != "" || !s.out() && s.tries >= Tries }

func (f *follower) standings() map[string]standing {
	runs := map[string]standing{}
	for t := range f.all() {
		for _, key := range t.keys {
			runs[key] = standing{runs[key].tries + 1, t, cmp.Or(runs[key].diverged, t.report.Diverged[key])}
		}
	}
	return runs
}

// due returns the missing runs that no task has, and that deserve one.
func (f *follower) due() []string {
	runs := f.standings()
	return slices.DeleteFunc(slices.Clone(f.missing), func(key string) bool {
		return runs[key].out() || runs[key].failed()
	})
}

func (f *follower) status() Status {
	s, lacks, total := Status{Silent: f.silence != nil}, set(f.missing), 0.0
	for key, run := range f.standings() {
		if !f.Wanted(key) {
			continue
		}
		total++
		if !lacks[key] || run.failed() {
			s.Fraction++
		} else if run.out() {
			s.Fraction += run.last.report.Fraction
		}
	}
	s.Fraction /= max(total, 1)
	for t := range f.all() {
		switch {
		case t.over || t.report.Ended || !t.gone.IsZero():
		case t.entry.state == "RUNNING" || t.report.Fraction > 0:
			s.Running++
		default:
			s.Waiting++
			if t.entry.reason != "None" {
				s.Reason = cmp.Or(s.Reason, t.entry.reason)
			}
		}
	}
	return s
}

func (f *follower) result() Result {
	r := Result{Failed: map[string]string{}, Warnings: slices.Clone(f.warnings)}
	lacks := set(f.missing)
	for key, run := range f.standings() {
		switch {
		case !f.Wanted(key):
		case !lacks[key]:
			r.Runs++
		case run.failed():
			log := f.Folder.path(run.last.id.file("log"))
			gaveUp := fmt.Sprintf("given up after %d tries. %s. Its log is %s", run.tries, run.last.fate(), log)
			r.Failed[key] = cmp.Or(run.diverged, gaveUp)
		default:
			r.Queued++
		}
	}
	for t := range f.all() {
		r.Steps = r.Steps + t.report.Steps
		r.Warnings = append(r.Warnings, t.report.Warnings...)
		if k := t.report.Kernel; k != "" && !slices.Contains(r.Kernels, k) {
			r.Kernels = append(r.Kernels, k)
		}
		if t.id.index == 0 && t.array.ID != 0 {
			r.Jobs = append(r.Jobs, t.array.ID)
		}
	}
	return r
}

func set(keys []string) map[string]bool {
	s := make(map[string]bool, len(keys))
	for _, key := range keys {
		s[key] = true
	}
	return s
}

func userName(id int) string {
	if u, err := user.LookupId(strconv.Itoa(id)); err == nil {
		return u.Username
	}
	return fmt.Sprintf("user %d", id)
}
