package slurm

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestRestartAttachesAndOnlyLostRunsAreResubmitted(t *testing.T) {
	f := newFake(t, 40)
	f.Options = Options{Partition: "-p x", Time: "1-2", Account: "é's", Memory: "2G"}
	f.step()
	f.Options = Options{}
	if r := f.step(); r.Queued != 40 || !slices.Equal(r.Jobs, []int{100}) {
		t.Fatalf("%+v", r)
	}
	f.expect("sbatch", "--array=0-2 --partition=-p x --time=1-2 --account=é's --mem=2G ")

	f.set(100, "|1|RUNNING", "|1|NODE_FAIL")
	f.Options.Time = "99"
	if r := f.step(); !slices.Equal(r.Warnings, []string{"Task 100_1 lost its node."}) {
		t.Errorf("%+v", r)
	}
	f.expect("sbatch", "", "--array=0-0 --partition=-p x --time=99 ")
	if again := f.state().Arrays[1].Tasks[0]; !slices.Equal(again, f.missing[13:26]) {
		t.Errorf("resubmitted %v", again)
	}

	f.missing = nil
	f.remove("queue/100")
	f.set(101, "RUNNING", "COMPLETED")
	if r := f.step(); r.Runs != 40 || r.Queued != 0 || len(r.Failed) != 0 {
		t.Errorf("%+v", r)
	}
	f.expectCleared()
}

func TestTriesAreBoundedAndLogsKept(t *testing.T) {
	for state, words := range endings {
		f := newFake(t, 2)
		f.timing.grace = 0
		f.put("state", state)
		f.put("sbatch.after", `touch p.h5.slurm/$name-0.log`)
		r, err := f.run()
		f.must(err)
		f.expect("sbatch", "", "", "")
		logs, _ := filepath.Glob(f.Folder.path("*"))
		if len(r.Failed) != 2 || !strings.Contains(r.Failed["0"], words) ||
			len(logs) != Tries || f.Folder.Out() != nil {
			t.Errorf("%s: %+v, with %v left", state, r, logs)
		}
	}
}

func TestDivergedRunIsNotResubmitted(t *testing.T) {
	f := newFake(t, 2)
	f.step()
	name := f.state().Arrays[0].Name
	t.Setenv("SLURM_ARRAY_TASK_ID", "0")
	task, err := f.Folder.Task(name)
	f.must(err)
	task.Report.Staged, task.Report.Diverged["1"], task.Report.Steps = []string{"0"}, "try a smaller\x1b step", 7
	f.must(task.Publish())
	if requeued, err := f.Folder.Task(name); err != nil || len(requeued.Keys) != 0 {
		t.Errorf("a requeued task is %+v, %v", requeued, err)
	}
	f.set(100, "RUNNING", "FAILED")
	if r := f.step(); r.Queued != 1 { // run 0 is staged, but the drive does not show it yet
		t.Errorf("%+v", r)
	}
	f.missing = []string{"1"}
	if r := f.step(); r.Failed["1"] != "try a smaller step" || r.Runs != 1 || r.Steps != 7 {
		t.Errorf("%+v", r)
	}
	f.expect("sbatch", "")
}

func TestSilentQueueIsNotAnEmptyOne(t *testing.T) {
	for _, hook := range []string{
		`echo 'slurm_load_jobs error: Unable to contact slurm controller' >&2; exit 1`,
		`echo 'slurm_load_jobs error: Socket timed out on send/recv operation' >&2; exit 0`,
		`cut -c1-22 queue/100; exit 0`,
		`exec sleep 60`,
	} {
		f := newFake(t, 2)
		f.step()
		f.put("squeue.hook", hook)
		f.timing.timeout = 300 * time.Millisecond
		silent := 0
		f.Progress = func(s Status) {
			if s.Silent {
				silent++
			}
			if silent == 2 {
				f.missing = nil
				f.put("squeue.hook", "exit 0")
			}
		}
		if r, err := f.run(); err != nil || r.Runs != 2 || silent < 2 {
			t.Errorf("%s: %+v, %v", hook, r, err)
		}
		f.expect("sbatch", "")
	}
}

func TestForgottenJobIsResubmitted(t *testing.T) {
	f := newFake(t, 2)
	f.step()
	f.put("squeue.hook", `echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1`)
	f.put("sacct.hook", fmt.Sprintf(`echo '%s|100_[0-3]|CANCELLED by 0'; exit`, f.state().Arrays[0].Name))
	if r := f.step(); !slices.Equal(r.Warnings, []string{"Task 100_0 was cancelled."}) {
		t.Errorf("%+v", r)
	}
	f.expect("sbatch", "", "")
}

func TestJobWithoutRecordedIDIsFoundByName(t *testing.T) {
	f := newFake(t, 2)
	const timeOut = `cp p.h5.slurm/sweep.json at-sbatch; ` +
		`echo 'sbatch: error: Socket timed out on send/recv operation' >&2; exit 1`
	f.put("sbatch.after", timeOut)
	f.step()
	f.must(os.Rename(filepath.Join(f.dir, "at-sbatch"), f.Folder.path(stateFile))) // as a kill then leaves it
	f.put("squeue.hook", "exit 0")                                                 // the controller has yet to take it
	f.step()
	f.remove("squeue.hook")
	if r := f.step(); !slices.Equal(r.Jobs, []int{100}) {
		t.Errorf("%+v", r)
	}
	f.expect("sbatch", "")
}

func TestFailedSubmission(t *testing.T) {
	f := newFake(t, 2)
	f.put("sbatch.hook", `echo 'sbatch: error: invalid partition specified: x' >&2; exit 1`)
	if _, err := f.run(); err == nil || !strings.Contains(err.Error(), "invalid partition") {
		t.Error(err)
	}
	f.expectCleared()

	f.put("sbatch.hook", `echo 'Socket timed out' >&2; exit 1`)
	f.timing.grace = 0
	if r, err := f.run(); err != nil || !strings.Contains(r.Failed["0"], "never reached the queue") {
		t.Errorf("%+v, %v", r, err)
	}

	t.Setenv("PATH", t.TempDir())
	if _, err := f.run(); err == nil || !strings.Contains(err.Error(), "sbatch is not on the PATH") {
		t.Error(err)
	}
}

func TestArrayLimits(t *testing.T) {
	for config, want := range map[string][]string{
		"MaxArraySize = 2": {"--array=0-1 ", "--array=0-0 "},
		"MaxArraySize = 3": {"--array=0-2 "},
		"MaxArraySize = 9\nSchedulerParameters = defer,max_array_tasks=2": {"--array=0-1 ", "--array=0-0 "},
		"MaxArraySize = 0": {"-0.log /", "-0.log /", "-0.log /"},
	} {
		f := newFake(t, 3)
		f.Options.RunsPerTask = 1
		f.put("config", config)
		f.step()
		f.step()
		f.expect("sbatch", want...)
	}
}

func TestCancelStopsOnlyOurOwnJobs(t *testing.T) {
	f := newFake(t, 20)
	f.put("sbatch.after", `echo 'Welcome!'; echo "$id;far"; exit`)
	for _, name := range []string{"SQUEUE_STATES", "SCANCEL_INTERACTIVE", "SBATCH_WAIT", "SBATCH_QOS"} {
		t.Setenv(name, "1")
	}
	for program := range fakes {
		f.put(program+".hook", `[ "$SQUEUE_STATES$SCANCEL_INTERACTIVE$SBATCH_WAIT,$SBATCH_QOS" = ,1 ] || exit 1`)
	}
	f.step()
	s := f.state()
	name := s.Arrays[0].Name
	s.Arrays[0].ID = 7
	f.must(f.Folder.save(s))
	f.put("queue/7", fmt.Sprintf("thesis|%d|7|0|RUNNING|None\n%s|%d|8|0|RUNNING|None\n", s.User, name, s.User+1))
	other := *f.Sweep
	f.Progress = func(Status) {
		if n, err := other.Cancel(t.Context(), false); n != 2 || err != nil {
			t.Errorf("cancelled %d: %v", n, err)
		}
	}
	if _, err := f.run(); !errors.Is(err, ErrCancelled) {
		t.Error(err)
	}
	call := fmt.Sprintf("--clusters=far --quiet --user=%d --name=%s 100_0 100_1\n", s.User, name)
	f.expect("scancel", call, call) // the follower finds them COMPLETING
	f.expect("sbatch", "")
	f.expectCleared()
}

func TestCancelIsJudgedByTheQueue(t *testing.T) {
	f := newFake(t, 6)
	f.Options.RunsPerTask = 1
	f.put("config", "MaxArraySize = 2")
	f.step()
	f.put("scancel.hook", `echo 'scancel: error: Access/permission denied' >&2; exit 1`)
	_, err := f.Cancel(t.Context(), true)
	if err == nil || !strings.Contains(err.Error(), "permission denied") || f.state() == nil {
		t.Fatalf("a refused cancel gave %v", err)
	}

	// Each array has a task that is COMPLETING, or that ends just before scancel is called.
	f.set(100, "|0|RUNNING", "|0|COMPLETING")
	f.put("scancel.hook", `sed -i 's/|0|RUNNING/|0|COMPLETED/' queue/*`)
	if n, err := f.Cancel(t.Context(), true); n != 5 || err != nil {
		t.Errorf("cancelled %d: %v", n, err)
	}
	if left, err := exec.Command("squeue").Output(); err != nil || strings.Contains(string(left), "RUNNING") {
		t.Errorf("%v, with the queue\n%s", err, left)
	}
	f.expectCleared()
}

func TestAColleaguesHiddenSweepIsNotSubmittedAgain(t *testing.T) {
	for name, end := range map[string]func(*fake){
		"its task reports its end": func(f *fake) {
			f.must(f.Folder.write(taskID{f.state().Arrays[0].Name, 0}.file("json"), Report{Ended: true}))
		},
		"its runs are in": func(f *fake) { f.missing = []string{"another"} },
		"it is cancelled": func(f *fake) { f.must(f.Folder.write(cancelFile, time.Now())) },
		"an open queue lacks it": func(f *fake) {
			f.put("config", "PrivateData = usage")
			f.remove("queue/100")
		},
	} {
		f := newFake(t, 2)
		f.step()
		s := f.state()
		f.set(100, "|"+strconv.Itoa(s.User)+"|100", "|54321|100")
		s.User = 54321
		f.must(f.Folder.save(s))
		f.put("config", "PrivateData             = accounts,jobs,usage")
		if _, err := f.run(); err == nil || !strings.Contains(err.Error(), "user 54321 has this sweep out") {
			t.Fatalf("got %v", err)
		}
		f.expect("sbatch", "")
		end(f)
		f.step()
		if len(f.calls("sbatch")) != 2 {
			t.Errorf("nothing is submitted when %s", name)
		}
	}
}

func TestNamesAreShortAndVisible(t *testing.T) {
	for name, want := range map[string]bool{
		"": true, "é 1": true, strings.Repeat("é", 200): true,
		strings.Repeat("a", 201): false, "a\n": false, "a\u202e": false,
	} {
		if err := (Options{Account: name}).Check(); (err == nil) != want {
			t.Errorf("%q gives %v", name, err)
		}
	}
}

func TestTasksOfAnOldCaseAreCancelled(t *testing.T) {
	f := newFake(t, 20)
	f.step()
	f.missing, f.Wanted = f.missing[10:], func(key string) bool { return len(key) == 2 }
	f.step()
	f.expect("scancel", " 100_0\n")
}

func TestForeignStateIsRefused(t *testing.T) {
	for words, change := range map[string]func(*state){
		"cannot have submitted": func(s *state) { s.Arrays[0].Name = "thesis" },
		"names a job":           func(s *state) { s.Arrays[0].Cluster = "--me" },
		"the time must be":      func(s *state) { s.Options.Time = "1; reboot" },
		"another version":       func(s *state) { s.Version++ },
		`cluster "there"`:       func(s *state) { s.Site = "there" },
		"user 54321":            func(s *state) { s.User = 54321 },
	} {
		f := newFake(t, 2)
		f.step()
		s := f.state()
		f.set(100, "|"+strconv.Itoa(s.User)+"|100", "|54321|100")
		change(s)
		f.must(f.Folder.save(s))
		_, runErr := f.run()
		_, cancelErr := f.Cancel(t.Context(), true)
		if strings.Count(fmt.Sprint(runErr, cancelErr), words) != 2 {
			t.Errorf("want %q, got %v and %v", words, runErr, cancelErr)
		}
		f.expect("scancel")
		f.expect("sbatch", "")
	}
}

func TestScriptKeepsTextAsText(t *testing.T) {
	const text = "-é 'a' \"b\" $(false) %j \\\n#SBATCH x"
	log := filepath.Join(t.TempDir(), text)
	t.Setenv("SLURM_ARRAY_TASK_ID", "3")
	if err := exec.Command("sh", "-c", script, "sh", log, "printf", "%s", text).Run(); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(log + "-3.log"); string(got) != text {
		t.Errorf("%q, %v", got, err)
	}
	if got := outputPattern("/100%j/x", true); got != "/100%%j/x-%a.log" {
		t.Error(got)
	}
}

func TestParseIndices(t *testing.T) {
	indices := map[string][]int{
		"3":            {3},
		"[0,4-10:3%5]": {0, 4, 7, 10},
		"1-9999999999": nil,
		"1-3:0":        nil,
		"1,3...":       nil,
		"":             nil,
	}
	for text, want := range indices {
		if got, ok := parseIndices(text); !slices.Equal(got, want) || ok != (want != nil) {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func TestBatchesHoldEveryRunOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		keys := rapid.SliceOf(rapid.String()).Draw(t, "keys")
		o := Options{RunsPerTask: rapid.IntRange(1, 20).Draw(t, "most")}
		tasks := o.batches(keys)
		wrongSize := func(task []string) bool { return len(task) == 0 || len(task) > o.RunsPerTask }
		if !slices.Equal(slices.Concat(tasks...), keys) || slices.ContainsFunc(tasks, wrongSize) {
			t.Fatal(tasks)
		}
	})
}
