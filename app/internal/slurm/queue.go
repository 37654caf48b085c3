package slurm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
)

// taskID names a task by its array's job name and its index.
type taskID struct {
	array string
	index int
}

// entry is what squeue shows of a task.
type entry struct {
	job           int    // the array's ID
	id            string // the task's, as scancel takes it
	cluster       string
	state, reason string
}

// endings tell the states that a job does not leave. Any other, known or not, is a live one.
var endings = map[string]string{
	"COMPLETED":     "ended without its results",
	"FAILED":        "failed",
	"CANCELLED":     "was cancelled",
	"TIMEOUT":       "ran out of time; ask for more",
	"DEADLINE":      "missed its deadline",
	"OUT_OF_MEMORY": "ran out of memory; ask for more",
	"NODE_FAIL":     "lost its node",
	"BOOT_FAIL":     "lost its node",
	"PREEMPTED":     "was preempted",
}

func (e entry) live() bool { return e.state != "" && endings[e.state] == "" }

// working reports whether a task is live, and not already on its way out.
func (e entry) working() bool { return e.live() && e.state != "COMPLETING" && e.state != "STAGE_OUT" }

// queue lists a user's tasks of some arrays. Asking by name, it meets no error for a job that
// Slurm has forgotten: that job is just not listed. After an error nothing is known.
func (c client) queue(ctx context.Context, user int, arrays []*array) (map[taskID]entry, error) {
	names := map[string][]string{}
	for _, a := range arrays {
		for cluster := range strings.SplitSeq(a.Cluster, ",") {
			names[cluster] = append(names[cluster], a.Name)
		}
	}
	found := map[taskID]entry{}
	for cluster, names := range names {
		for names := range slices.Chunk(names, 1000) { // an argument's length is limited
			// --all shows hidden partitions, and --array gives each pending task a line of its own.
			out, said, err := c.call(ctx, cluster, "squeue", "--noheader", "--all", "--array", "--states=all",
				"--user="+strconv.Itoa(user), "--name="+strings.Join(names, ","), "--format=%j|%U|%F|%K|%T|%r")
			switch {
			case strings.Contains(said, "Invalid job id"):
				continue
			case err != nil:
				return nil, err
			// with --clusters, it exits with 0 even so
			case strings.Contains(said, "slurm_load_") || lostReply.MatchString(said):
				return nil, fmt.Errorf("squeue failed: %s", said)
			}
			if err := parseQueue(found, out, cluster, user, names); err != nil {
				return nil, err
			}
		}
	}
	return found, nil
}

// parseQueue adds the lines that bear one of the names and the user's ID.
func parseQueue(found map[taskID]entry, listing, cluster string, user int, names []string) error {
	for line := range strings.Lines(listing) {
		f := strings.SplitN(strings.TrimSpace(line), "|", 6)
		if !slices.Contains(names, f[0]) {
			continue
		}
		unreadable := fmt.Errorf("squeue printed a line that cannot be read: %s", plain(line))
		if len(f) < 6 || f[4] == "" {
			return unreadable
		}
		if f[1] != strconv.Itoa(user) {
			continue
		}
		job, err := strconv.ParseUint(f[2], 10, 32)
		if err != nil {
			return unreadable
		}
		e := entry{int(job), strconv.Itoa(int(job)), cluster, plain(f[4]), plain(f[5])}
		if f[3] == "N/A" { // a plain job
			found[taskID{f[0], 0}] = e
			continue
		}
		indices, ok := parseIndices(f[3])
		if !ok && e.live() {
			return unreadable
		}
		for _, i := range indices {
			e.id = fmt.Sprintf("%d_%d", job, i)
			if id := (taskID{f[0], i}); !found[id].live() {
				found[id] = e
			}
		}
	}
	return nil
}

// parseIndices expands "3" or "0,4-10:2%5". Even with --array, tasks that were
// cancelled while pending can share a line.
func parseIndices(text string) (indices []int, ok bool) {
	const largest = 4_000_000
	text, _, _ = strings.Cut(strings.Trim(text, "[]"), "%")
	for part := range strings.SplitSeq(text, ",") {
		span, stride, strided := strings.Cut(part, ":")
		from, to, ranged := strings.Cut(span, "-")
		if !ranged {
			to = from
		}
		if !strided {
			stride = "1"
		}
		first, err1 := strconv.Atoi(from)
		last, err2 := strconv.Atoi(to)
		step, err3 := strconv.Atoi(stride)
		if err1 != nil || err2 != nil || err3 != nil || step < 1 || max(last, step, len(indices)) > largest {
			return nil, false
		}
		for i := first; i <= last; i += step {
			indices = append(indices, i)
		}
	}
	return indices, true
}

// cancel cancels the live tasks of a listing of our own jobs. Even with --quiet, scancel fails
// for a task that has just ended or is COMPLETING, so only the queue can tell whether an error matters.
func (c client) cancel(ctx context.Context, tasks map[taskID]entry) error {
	type group struct{ cluster, name string }
	ids := map[group][]string{}
	for id, e := range tasks {
		if g := (group{e.cluster, id.array}); e.live() {
			ids[g] = append(ids[g], e.id)
		}
	}
	var failures error
	for g, ids := range ids {
		slices.Sort(ids)
		args := append([]string{"--quiet", "--user=" + strconv.Itoa(os.Getuid()), "--name=" + g.name}, ids...)
		_, _, err := c.call(ctx, g.cluster, "scancel", args...)
		failures = errors.Join(failures, err)
		if ctx.Err() != nil || errors.Is(err, errSilent) {
			break
		}
	}
	return failures
}

func count(tasks map[taskID]entry, chosen func(entry) bool) (n int) {
	for e := range maps.Values(tasks) {
		if chosen(e) {
			n++
		}
	}
	return n
}

// history asks the accounts, if the cluster keeps any, how an array's tasks ended.
func (c client) history(ctx context.Context, a *array) map[int]string {
	states := map[int]string{}
	if a.ID == 0 {
		return states
	}
	args := []string{
		"--noheader", "--parsable2", "--allocations", "--jobs=" + strconv.Itoa(a.ID), "--format=JobName,JobID,State",
	}
	out, _, _ := c.call(ctx, a.Cluster, "sacct", args...)
	for line := range strings.Lines(out) {
		if f := strings.Split(strings.TrimSpace(line), "|"); len(f) == 3 && f[0] == a.Name {
			indices := []int{0}
			if _, text, ok := strings.Cut(f[1], "_"); ok {
				indices, _ = parseIndices(text)
			}
			for _, i := range indices {
				states[i], _, _ = strings.Cut(f[2], " ") // as in "CANCELLED by 1000"
			}
		}
	}
	return states
}
