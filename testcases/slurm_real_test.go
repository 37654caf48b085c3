package testcases_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

const slurmConf = `ClusterName=test
SlurmctldHost=HOST(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MailProg=/bin/true
MaxArraySize=2
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
NodeName=n1 NodeHostname=HOST NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=n1 Default=YES
PartitionName=quiet Nodes=n1 Hidden=YES State=DOWN
`

// startSlurm starts a one-node Slurm. Its authentication is off, so it lives in a network namespace
// of its own, which only programs started from the calling goroutine share.
func startSlurm(t *testing.T) {
	if os.Getenv("RODAS_TEST_SLURM") == "" {
		t.Skip("set RODAS_TEST_SLURM=1 to test on a real Slurm")
	}
	if os.Getuid() != 0 {
		t.Skip("a private Slurm needs root")
	}
	for _, name := range []string{"slurmctld", "slurmd", "sbatch", "ip"} {
		if _, err := exec.LookPath(name); err != nil {
			t.Skipf("%s is not installed; run .ci/deps slurm", name)
		}
	}
	outside, err := os.Readlink("/proc/thread-self/ns/net")
	must(t, err)
	runtime.LockOSThread() // for good: the thread ends with the test
	if err := syscall.Unshare(syscall.CLONE_NEWNET); err != nil {
		t.Skipf("no network namespace is to be had: %v", err)
	}
	inside := output(t, exec.Command("readlink", "/proc/self/ns/net"))
	if strings.TrimSpace(string(inside)) == outside {
		t.Fatal("programs do not start in the new namespace")
	}
	must(t, quietly("ip", "link", "set", "lo", "up"))
	must(t, quietly("ip", "address", "add", "127.0.0.2/8", "dev", "lo")) // or the C library will not resolve 127.0.0.1

	dir := t.TempDir()
	host, err := os.Hostname()
	must(t, err)
	host, _, _ = strings.Cut(host, ".")
	configuration := strings.NewReplacer("HOST", host, "DIR", dir).Replace(slurmConf)
	must(t, os.WriteFile(filepath.Join(dir, "slurm.conf"), []byte(configuration), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "cgroup.conf"), []byte("CgroupPlugin=cgroup/v1\n"), 0o600))
	t.Setenv("SLURM_CONF", filepath.Join(dir, "slurm.conf"))
	for _, args := range [][]string{{"slurmctld", "-D"}, {"slurmd", "-D", "-N", "n1"}} {
		var log bytes.Buffer
		daemon := exec.Command(args[0], args[1:]...)
		daemon.Dir, daemon.Stderr, daemon.WaitDelay = dir, &log, time.Second
		daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
		must(t, daemon.Start())
		t.Cleanup(func() {
			_ = daemon.Process.Signal(syscall.SIGTERM) // it may have ended
			defer time.AfterFunc(5*time.Second, func() { _ = daemon.Process.Kill() }).Stop()
			if err := daemon.Wait(); t.Failed() {
				t.Logf("%s: %v\n%s", args[0], err, &log)
			}
		})
	}
	until(t, "the node is up", func() bool {
		out, _ := exec.Command("sinfo", "--noheader", "--partition=main", "--format=%T").Output()
		return string(out) == "idle\n"
	})
	t.Cleanup(func() {
		must(t, quietly("scancel", "--user=0"))
		until(t, "the queue is empty", func() bool { return len(liveTasks(t)) == 0 })
	})
}

func until(t *testing.T, what string, reached func() bool) {
	t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !reached(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

func liveTasks(t *testing.T) []string {
	squeue := exec.Command("env", "-u", "SQUEUE_PARTITION", "squeue", "--noheader", "--all", "--array", "--format=%i")
	return strings.Fields(string(output(t, squeue)))
}

// follow starts a sweep on Slurm, and returns it with what it says.
func follow(t *testing.T, project string, args ...string) (*exec.Cmd, *bytes.Buffer) {
	var said bytes.Buffer
	cmd := exec.Command(program(), append([]string{"simulate", project, "--slurm"}, args...)...)
	cmd.Stderr, cmd.SysProcAttr = &said, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	must(t, cmd.Start())
	return cmd, &said
}

func TestRealSlurm(t *testing.T) {
	startSlurm(t)
	environment := map[string]string{
		"SQUEUE_PARTITION": "main",
		"SBATCH_WAIT":      "1",
		"SBATCH_ARRAY_INX": "7",
		"SBATCH_ERROR":     "/no/such/place",
	}
	for name, value := range environment {
		t.Setenv(name, value)
	}
	definition := sweepCase(t, 6, 100, 130, "")
	held := []string{"--partition", "quiet", "--runs-per-task", "2", "--time", "10", "--account", "-é x"}
	queued := func(n int) {
		t.Helper()
		until(t, fmt.Sprint(n, " tasks are queued"), func() bool { return len(liveTasks(t)) == n })
	}

	// Ctrl-C leaves the jobs. --cancel stops them, and a client that follows them.
	project := sweepProject(t, "é 'a' \"b\" 100%j $HOME\n#SBATCH -x", definition)
	cmd, said := follow(t, project, held...)
	queued(3)
	must(t, cmd.Process.Signal(os.Interrupt))
	if err := cmd.Wait(); err == nil || !strings.Contains(said.String(), "its jobs go on") || len(liveTasks(t)) != 3 {
		t.Fatalf("after Ctrl-C: %v\n%s", err, said)
	}
	cmd, said = follow(t, project)
	must(t, quietly("scancel", liveTasks(t)[0]))
	queued(3) // it is resubmitted, so the client is following
	if r := ask[struct{ Cancelled int }](t, "simulate", project, "--cancel"); r.Cancelled == 0 {
		t.Error("nothing was cancelled")
	}
	if err := cmd.Wait(); err == nil || !strings.Contains(said.String(), "was cancelled") || len(liveTasks(t)) != 0 {
		t.Fatalf("after --cancel: %v, with %v\n%s", err, liveTasks(t), said)
	}
	expectAlone(t, project)

	// Three tasks need two arrays. A killed client takes them up, and resubmits just the one that was cancelled.
	cmd, _ = follow(t, project, held...)
	queued(3)
	must(t, cmd.Process.Kill())
	_ = cmd.Wait() // it was killed
	tasks := liveTasks(t)
	must(t, quietly("scancel", tasks[0]))
	must(t, quietly("scontrol", "update", "PartitionName=quiet", "State=UP"))
	r := ask[slurmSimulated](t, "simulate", project, "--slurm")
	warned := len(r.Warnings) == 1 && strings.HasPrefix(r.Warnings[0], "Task "+tasks[0])
	if r.Runs != 6 || r.Steps == 0 || r.Kernel == "" || len(r.Jobs) != 3 || !warned {
		t.Errorf("%+v", r)
	}
	expectAlone(t, project)

	local := sweepProject(t, "local", definition)
	rodas(t, "simulate", local)
	atMost(t, "the difference from a local sweep", greatestDifference(t, project, local), 1e-3)
}
