package slurm

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// fakes stand for Slurm's programs. Each notes its call, and first runs PROGRAM.hook if there is one.
// The queue is a folder with a file of squeue's lines for each job. A task starts in the state that
// the file "state" holds.
var fakes = map[string]string{
	"sbatch": `last=0
for a; do case $a in --job-name=*) name=${a#*=};; --array=0-*) last=${a#*-*-*-}; array=1;; esac; done
id=$((100 + $(ls queue | wc -l)))
for i in $(seq 0 $last); do [ -n "$array" ] || i=N/A
	echo "$name|$(id -u)|$id|$i|$(cat state)|Priority"; done >queue/$id
[ ! -e sbatch.after ] || . ./sbatch.after
echo $id`,
	// With PrivateData=jobs, other users' jobs are left out without a word.
	"squeue": `user='[0-9]*'
! grep -q '^PrivateData.*jobs' config || user=$(id -u)
cat queue/* 2>/dev/null | grep "^[^|]*|$user|"; true`,
	// It cancels what it can. A task that has ended or is COMPLETING makes it exit with 1, silently under --quiet.
	"scancel": `status=0
for a; do
	case $a in -*) continue;; *_*) job=${a%_*} task=${a#*_};; *) job=$a task=N/A;; esac
	grep -Eq "\|$job\|$task\|(RUNNING|PENDING)" queue/$job || status=1
	sed -Ei "s,\|$job\|$task\|RUNNING,|$job|$task|COMPLETING,
		s,\|$job\|$task\|PENDING,|$job|$task|CANCELLED," queue/$job
done
exit $status`,
	"scontrol": `cat config`,
	"sacct":    `exit 1`,
}

type fake struct {
	*Sweep
	t       *testing.T
	dir     string
	missing []string
}

func newFake(t *testing.T, runs int) *fake {
	f := &fake{t: t, dir: t.TempDir()}
	f.must(os.Mkdir(filepath.Join(f.dir, "queue"), 0o777))
	for name, body := range fakes {
		const script = "#!/bin/sh\ncd \"${0%%/*}\"\nprintf '%%s\\n' \"$*\" >>%[1]s.calls\n" +
			"[ ! -e %[1]s.hook ] || . ./%[1]s.hook\n%[2]s\n"
		f.put(name, fmt.Sprintf(script, name, body))
	}
	f.put("state", "RUNNING")
	f.put("config", "ClusterName = here\nMaxArraySize            = 1001\nPrivateData             = none\n")
	t.Setenv("PATH", f.dir+":/usr/bin:/bin")
	t.Setenv("SBATCH_CLUSTERS", "")
	t.Setenv("SLURM_CLUSTERS", "")
	for i := range runs {
		f.missing = append(f.missing, strconv.Itoa(i))
	}
	f.Sweep = &Sweep{
		Folder: Folder(filepath.Join(f.dir, "p.h5.slurm")), Command: []string{"rodas", "task"},
		Collect: func() ([]string, error) { return f.missing, nil }, Wanted: func(string) bool { return true },
		timing: timing{time.Millisecond, 5 * time.Millisecond, time.Minute, time.Minute},
	}
	return f
}

func (f *fake) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fake) put(name, content string) {
	f.must(os.WriteFile(filepath.Join(f.dir, name), []byte(content), 0o777))
}

func (f *fake) remove(name string) { f.must(os.Remove(filepath.Join(f.dir, name))) }

func (f *fake) calls(program string) []string {
	text, _ := os.ReadFile(filepath.Join(f.dir, program+".calls"))
	return slices.Collect(strings.Lines(string(text)))
}

// expect checks that a program was called once for each text, and with it.
func (f *fake) expect(program string, texts ...string) {
	f.t.Helper()
	if calls := f.calls(program); !slices.EqualFunc(calls, texts, strings.Contains) {
		f.t.Fatalf("%s was called with\n%s\nwant %q", program, strings.Join(calls, ""), texts)
	}
}

// set replaces some text in a job's lines.
func (f *fake) set(job int, from, to string) {
	name := fmt.Sprintf("queue/%d", job)
	text, err := os.ReadFile(filepath.Join(f.dir, name))
	f.must(err)
	f.put(name, strings.ReplaceAll(string(text), from, to))
}

func (f *fake) state() *state {
	s, err := f.Folder.load()
	f.must(err)
	return s
}

func (f *fake) run() (Result, error) {
	ctx, cancel := context.WithTimeout(f.t.Context(), time.Minute)
	defer cancel()
	return f.Run(ctx)
}

// step does one pass, as a new start with --no-wait does.
func (f *fake) step() Result {
	f.t.Helper()
	f.NoWait = true
	r, err := f.run()
	f.must(err)
	f.NoWait = false
	return r
}

func (f *fake) expectCleared() {
	f.t.Helper()
	if left, err := os.ReadDir(string(f.Folder)); err == nil {
		f.t.Errorf("the folder is left, with %v", left)
	}
}
