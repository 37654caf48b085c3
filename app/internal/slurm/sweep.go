package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"
)

// Tries is how often a run is submitted before the sweep gives it up.
const Tries = 3

// ErrCancelled says that the sweep was cancelled by another program while this one followed it.
var ErrCancelled = errors.New("the sweep on Slurm was cancelled")

// Sweep is the client's side. Only one at a time may Run in a folder.
type Sweep struct {
	Folder  Folder
	Options Options  // what is empty stays as in a sweep that is out
	Command []string // of a task; the array's job name is added to it
	NoWait  bool     // submit what is due, and return

	// Collect takes in finished runs, and returns the keys of those still missing, neighbours together.
	Collect func() ([]string, error)
	// Wanted reports whether a run, missing or not, is still asked for.
	Wanted   func(key string) bool
	Progress func(Status) // may be nil

	timing timing
}

// Status tells how far a sweep has come.
type Status struct {
	Fraction         float64 // of the runs' work
	Running, Waiting int     // tasks
	Reason           string  // Slurm's, for a waiting task
	Silent           bool    // squeue does not answer
}

// Result tells what a sweep has done, restarts included.
type Result struct {
	Runs, Steps int
	Queued      int // runs still out
	Jobs        []int
	Kernels     []string
	Failed      map[string]string // the cause, by key
	Warnings    []string
}

// timing holds a sweep's intervals.
type timing struct {
	tick    time.Duration // between looks at the folder, and the least between calls of squeue
	slowest time.Duration // between calls of squeue
	grace   time.Duration // for a job to show in the queue, or a file on a network drive
	timeout time.Duration // of one of Slurm's programs
}

func (s *Sweep) begin() (*follower, error) {
	if err := errors.Join(Available(), s.Options.Check()); err != nil {
		return nil, err
	}
	s.timing = cmp.Or(s.timing, timing{time.Second, time.Minute, time.Minute, 2 * time.Minute})
	state, err := s.Folder.load()
	return &follower{Sweep: s, client: client{s.timing.timeout}, state: state, tasks: map[taskID]*tracked{}}, err
}

// Run submits the missing runs, or takes up the sweep that is out, and follows it to its end.
// If the context ends first, the jobs go on. Logs are kept if a run has failed.
func (s *Sweep) Run(ctx context.Context) (Result, error) {
	f, err := s.begin()
	if err == nil {
		err = f.attach(ctx)
	}
	if err != nil {
		return Result{}, err
	}
	err = f.follow(ctx)
	r := f.result()
	switch {
	case errors.Is(err, ErrCancelled):
		if _, failure := f.cancel(ctx); failure != nil {
			return r, failure
		}
		f.missing, _ = s.Collect() // what it misses, the next writer takes in
		return f.result(), errors.Join(err, s.Folder.clear(false))
	case err == nil && r.Queued == 0 && !f.busy(), len(f.state.Arrays) == 0:
		err = errors.Join(err, s.Folder.clear(len(r.Failed) > 0 || err != nil))
	}
	return r, err
}

// Cancel cancels the sweep's jobs, and returns how many tasks that stopped. It may be called
// while another program follows the sweep; if none can be, alone lets it clear the folder.
func (s *Sweep) Cancel(ctx context.Context, alone bool) (int, error) {
	f, err := s.begin()
	if err != nil || f.state == nil {
		return 0, err
	}
	if err := f.atHome(f.site(ctx, "")); err != nil {
		return 0, err
	}
	if f.state.User != os.Getuid() {
		return 0, fmt.Errorf("the sweep on Slurm is %s's, who alone can cancel it", userName(f.state.User))
	}
	if err := s.Folder.write(cancelFile, time.Now()); err != nil {
		return 0, err
	}
	n, err := f.cancel(ctx)
	if err == nil && alone {
		err = s.Folder.clear(false)
	}
	return n, err
}

// cancel cancels the live tasks, and gives them a little time to leave.
func (f *follower) cancel(ctx context.Context) (int, error) {
	const advice = "the jobs may still be running, so cancel them again: %w"
	tasks, err := f.queue(ctx, os.Getuid(), f.state.Arrays)
	if err != nil {
		return 0, fmt.Errorf(advice, err)
	}
	n := count(tasks, entry.working)
	refusal := f.client.cancel(ctx, tasks)
	for try := 1; try <= 3 && count(tasks, entry.live) > 0 &&
		sleep(ctx, time.Duration(try)*f.timing.tick) == nil; try++ {
		listed, err := f.queue(ctx, os.Getuid(), f.state.Arrays)
		if err != nil {
			break
		}
		tasks = listed
	}
	if refusal != nil && count(tasks, entry.working) > 0 {
		return 0, fmt.Errorf(advice, refusal)
	}
	return n, nil
}

// attach takes up the sweep that is out, or begins one.
func (f *follower) attach(ctx context.Context) error {
	here := f.site(ctx, "")
	if old := f.state; old != nil {
		if err := f.atHome(here); err != nil {
			return err
		}
		switch {
		case old.User != os.Getuid():
			if err := f.colleagueDone(ctx); err != nil {
				return err
			}
		case f.Folder.cancelled():
			if _, err := f.cancel(ctx); err != nil {
				return err
			}
		default:
			old.Options = f.Options.or(old.Options)
			return f.Folder.save(old)
		}
	}
	f.state = &state{Version: version, User: os.Getuid(), Site: here.name, Options: f.Options}
	return f.Folder.clear(true)
}

// colleagueDone fails unless another user's sweep is known to be over.
func (f *follower) colleagueDone(ctx context.Context) error {
	colleague := userName(f.state.User)
	tasks, err := f.queue(ctx, f.state.User, f.state.Arrays)
	if err != nil {
		return err
	} else if count(tasks, entry.live) > 0 {
		return fmt.Errorf("%s has this sweep out on Slurm; its runs join the project as they end", colleague)
	}
	if f.Folder.cancelled() {
		return nil
	}
	// With PrivateData=jobs, squeue lists nothing and gives no error. Then only the tasks' own work tells.
	missing, err := f.Collect()
	if err != nil {
		return err
	}
	lacks := set(missing)
	for _, a := range f.state.Arrays {
		unknown := false
		for i, keys := range a.Tasks {
			id := taskID{a.Name, i}
			owes := slices.ContainsFunc(keys, func(key string) bool { return lacks[key] })
			unknown = unknown || owes && tasks[id].state == "" && !f.Folder.report(id).Ended
		}
		if unknown && f.site(ctx, a.Cluster).private {
			return fmt.Errorf("%s has this sweep out on Slurm, "+
				"which does not show you whether its jobs are still there; "+
				"its runs join the project as they end. If %[1]s says that it is over, delete %s", colleague, f.Folder)
		}
	}
	return nil
}

// atHome refuses a sweep of another cluster that shares the drive: its jobs would seem gone.
func (f *follower) atHome(here site) error {
	if there := f.state.Site; there != "" && here.name != "" && there != here.name {
		const format = "a sweep is out on the cluster %q, and this is %q; go on from there or, if it is over, delete %s"
		return fmt.Errorf(format, there, here.name, f.Folder)
	}
	return nil
}

// submitAll submits runs in as many arrays as the cluster's limit on their size demands.
func (f *follower) submitAll(ctx context.Context, keys []string) error {
	cluster := cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	if !clusterNames.MatchString(cluster) {
		return fmt.Errorf("SBATCH_CLUSTERS or SLURM_CLUSTERS must list names of clusters, not %q", cluster)
	}
	size := f.site(ctx, cluster).arraySize
	for tasks := range slices.Chunk(f.state.Options.batches(keys), max(size, 1)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		a := &array{Name: newName(), Cluster: cluster, Submitted: time.Now(), Tasks: tasks}
		before := f.state.Arrays
		f.state.Arrays = append(before, a)
		err := f.Folder.save(f.state)
		if err == nil {
			err = f.submit(ctx, f.Folder, a, size > 0, f.state.Options, append(slices.Clone(f.Command), a.Name))
		}
		switch {
		case errors.Is(err, errUnsure):
			a.Submitted = time.Now()
			f.warn("%v. It is looked for by its name, %s.", err, a.Name)
		case err != nil:
			f.state.Arrays = before
			return errors.Join(err, f.Folder.save(f.state))
		}
		if err := f.Folder.save(f.state); err != nil {
			return err
		}
	}
	return nil
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
