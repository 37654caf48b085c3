package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Available says why jobs cannot be submitted from this computer, or returns nil if they can.
func Available() error {
	for _, program := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(program); err != nil {
			const format = "this computer cannot submit to Slurm: %s is not on the PATH; " +
				"use a login node of the cluster, or load its Slurm module"
			return fmt.Errorf(format, program)
		}
	}
	return nil
}

// client calls Slurm's programs, never through a shell.
type client struct{ timeout time.Duration }

var errSilent = errors.New("timed out")

// hidden are the variables that would filter a listing, make a program wait or ask, or
// redirect a task. The user's other defaults, such as SBATCH_ACCOUNT and SBATCH_QOS, hold.
var hidden = regexp.MustCompile(`^((SQUEUE|SCANCEL|SACCT|SCONTROL|SLURM_ARRAY)_\w*|` +
	`(SLURM|SBATCH)_CLUSTERS|SBATCH_(ARRAY_INX|JOB_NAME|INPUT|OUTPUT|ERROR|OPEN_MODE|WAIT|DEBUG))=`)

// call runs a program on a cluster, or on the local one if that is empty.
func (c client) call(ctx context.Context, cluster, program string, args ...string) (stdout, stderr string, err error) {
	if cluster != "" {
		args = append([]string{"--clusters=" + cluster}, args...)
	}
	limited, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	var out, said bytes.Buffer
	cmd := exec.CommandContext(limited, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), hidden.MatchString)
	cmd.Stdout = &out
	cmd.Stderr = &said
	cmd.WaitDelay = time.Second
	err = cmd.Run()
	stderr = plain(said.String())
	switch {
	case err == nil:
	case ctx.Err() != nil:
		err = ctx.Err()
	case limited.Err() != nil:
		err = fmt.Errorf("%s %w after %v", program, errSilent, c.timeout)
	default:
		err = fmt.Errorf("%s failed: %s", program, cmp.Or(stderr, err.Error()))
	}
	return out.String(), stderr, err
}

// plain makes another program's words one short line that is safe to show.
func plain(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	return fmt.Sprintf("%.600s", strings.Join(words, " "))
}

// site is what scontrol tells of a cluster.
type site struct {
	name      string
	arraySize int  // the most tasks in an array; 0 if arrays are turned off
	private   bool // squeue may hide other users' jobs
}

var (
	clusterSetting = regexp.MustCompile(`(?m)^ClusterName\s*=\s*(\S+)`)
	privateSetting = regexp.MustCompile(`(?m)^PrivateData\s*=(.*)`)
	sizeSetting    = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d{1,9})`)
	tasksSetting   = regexp.MustCompile(`(?im)^SchedulerParameters\s*=.*\bmax_array_tasks=(\d{1,9})`)
)

// site reads a cluster's configuration. Limits that it cannot learn are Slurm's defaults, for sbatch to judge.
func (c client) site(ctx context.Context, cluster string) site {
	s := site{arraySize: 1001}
	config, _, _ := c.call(ctx, cluster, "scontrol", "show", "config")
	if m := clusterSetting.FindStringSubmatch(config); m != nil {
		s.name = m[1]
	}
	privacy := privateSetting.FindStringSubmatch(config)
	s.private = privacy == nil || strings.Contains(privacy[1], "jobs")
	if m := sizeSetting.FindStringSubmatch(config); m != nil { // indices run from 0 to one less
		s.arraySize, _ = strconv.Atoi(m[1])
	}
	if m := tasksSetting.FindStringSubmatch(config); m != nil {
		tasks, _ := strconv.Atoi(m[1])
		s.arraySize = min(s.arraySize, tasks)
	}
	return s
}
