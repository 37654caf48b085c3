package slurm

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"

	"rodas/app/internal/whole"
)

// Folder is the absolute path of the place where a sweep's client and tasks meet:
//
//	sweep.json         what has been submitted; only the client writes it
//	cancelled          the user has cancelled the sweep
//	<name>-<i>.json    the Report of task i of an array
//	<name>-<i>.log     its output
//
// Others may write there, so all that is read is checked, and none of it is ever run.
type Folder string

const (
	stateFile  = "sweep.json"
	cancelFile = "cancelled"
	version    = 1
)

var (
	jobName      = regexp.MustCompile(`^rodas-[a-z2-7]{12}$`)
	clusterNames = regexp.MustCompile(`^(|\w[\w.-]*(,\w[\w.-]*)*)$`)
	ownFile      = regexp.MustCompile(`^(cancelled|(sweep|rodas-[a-z2-7]{12}-\d+)\.(json|log))(\.\w+\.part)?$`)
)

func newName() string { return "rodas-" + strings.ToLower(rand.Text()[:12]) }

// state is the content of sweep.json.
type state struct {
	Version int      `json:"version"`
	User    int      `json:"uid"`
	Site    string   `json:"site"` // the name of the cluster from which it was submitted
	Options Options  `json:"options"`
	Arrays  []*array `json:"arrays"`
}

// array is one call of sbatch.
type array struct {
	Name      string     `json:"name"`
	ID        int        `json:"id"` // 0 until Slurm has confirmed it
	Cluster   string     `json:"cluster,omitempty"`
	Submitted time.Time  `json:"submitted"`
	Tasks     [][]string `json:"tasks"` // the keys of each task's runs
}

func (s *state) check() error {
	if s.Version != version {
		return errors.New("another version of RODAS wrote it")
	}
	if s.User < 0 || slices.ContainsFunc(s.Arrays, func(a *array) bool {
		return a == nil || !jobName.MatchString(a.Name) || !clusterNames.MatchString(a.Cluster) || a.ID < 0
	}) {
		return errors.New("it names a job that RODAS cannot have submitted")
	}
	return s.Options.Check()
}

func (f Folder) path(name string) string { return filepath.Join(string(f), name) }

// load returns the state, or nil if no sweep is out.
func (f Folder) load() (*state, error) {
	if info, err := os.Lstat(string(f)); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is in the way of the folder that a sweep on Slurm needs; rename it", f)
	}
	s := new(state)
	err := f.read(stateFile, s)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err == nil {
		err = s.check()
	}
	if err != nil {
		const format = "%s cannot be used: %w; cancel the sweep's jobs with scancel, and delete that file"
		return nil, fmt.Errorf(format, f.path(stateFile), err)
	}
	return s, nil
}

// Out returns the keys of the runs that have been submitted, unless the sweep is over or cancelled.
// It does not ask Slurm.
func (f Folder) Out() map[string]bool {
	s, _ := f.load()
	if s == nil || f.cancelled() {
		return nil
	}
	return s.keys()
}

func (s *state) keys() map[string]bool {
	keys := map[string]bool{}
	for _, a := range s.Arrays {
		for _, key := range slices.Concat(a.Tasks...) {
			keys[key] = true
		}
	}
	return keys
}

func (f Folder) cancelled() bool {
	_, err := os.Lstat(f.path(cancelFile))
	return err == nil
}

// read decodes a JSON file. It follows no link, waits on no pipe and reads a bounded amount.
func (f Folder) read(name string, into any) error {
	file, err := os.OpenFile(f.path(name), os.O_RDONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return errors.Join(err, errors.New("it is not a plain file"))
	}
	return json.NewDecoder(io.LimitReader(file, 16<<20)).Decode(into)
}

// write replaces a JSON file whole or not at all.
func (f Folder) write(name string, value any) error {
	content, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return whole.WriteFile(f.path(name), append(content, '\n'))
}

// save records the state, in a folder that is open to whoever may write beside it.
func (f Folder) save(s *state) error {
	if os.Mkdir(string(f), 0o777) == nil { // if it fails and matters, so does the write
		if parent, err := os.Stat(filepath.Dir(string(f))); err == nil {
			_ = os.Chmod(string(f), parent.Mode()|0o700) // not every file system has modes
		}
	}
	return f.write(stateFile, s)
}

// clear ends a sweep. It removes only files of ours, and the folder if that empties it.
func (f Folder) clear(keepLogs bool) error {
	if err := os.Remove(f.path(stateFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	entries, _ := os.ReadDir(string(f)) // what is left over now, the next sweep clears
	for _, e := range entries {
		name := e.Name()
		if ownFile.MatchString(name) && (!keepLogs || !strings.HasSuffix(name, ".log")) {
			_ = os.Remove(f.path(name))
		}
	}
	_ = os.Remove(string(f))
	return nil
}

func (id taskID) file(extension string) string {
	return fmt.Sprintf("%s-%d.%s", id.array, id.index, extension)
}
