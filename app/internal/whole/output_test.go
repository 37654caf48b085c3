package whole

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"
)

var greeting = Kind{Noun: "a greeting", Recognises: func(content io.Reader) bool {
	return bytes.HasPrefix(Head(content), []byte("hello"))
}}

func greet(out Output) error {
	return out.Save(greeting, func(w io.Writer) error {
		_, err := io.WriteString(w, "hello")
		return err
	})
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestWhatAnOutputReplaces(t *testing.T) {
	for _, c := range []struct {
		path          string
		plain, forced bool // whether it is written
	}{
		{"new", true, true}, {"empty", true, true}, {"ours", true, true},
		{"to-ours", true, true}, {"to-nothing", true, true},
		{"theirs", false, true}, {"to-theirs", false, true},
		{"p.h5", false, false}, {"to-p.h5", false, false}, {"hard", false, false}, {"p.h5.lock", false, false},
		{"p.h5.staging/x", false, false}, {"p.h5.staging", false, false}, {"absent/x", false, false},
	} {
		t.Chdir(t.TempDir())
		for name, content := range map[string]string{
			"empty": "", "ours": "hello again", "theirs": "data", "p.h5": "project",
		} {
			must(t, os.WriteFile(name, []byte(content), 0o666), os.Symlink(name, "to-"+name))
		}
		must(t, os.Link("p.h5", "hard"), os.Symlink("nothing", "to-nothing"), os.Mkdir("p.h5.staging", 0o777))
		for i, written := range []bool{c.plain, c.forced} {
			want, _ := os.ReadFile(c.path)
			if written {
				want = []byte("hello")
			}
			err := greet(Output{Path: c.path, Project: "to-p.h5", Force: i == 1})
			got, _ := os.ReadFile(c.path)
			if (err == nil) != written || !bytes.Equal(got, want) ||
				errors.Is(err, ErrOccupied) != (!written && c.forced) {
				t.Errorf("%s, forced %t: it holds %q after %v", c.path, i == 1, got, err)
			}
		}
		if _, err := os.Readlink("to-ours"); err != nil {
			t.Errorf("%s: a link was replaced", c.path)
		}
	}
}

func TestStreamsAreWrittenTo(t *testing.T) {
	reader, writer, err := os.Pipe()
	must(t, err)
	must(t, greet(Output{Path: fmt.Sprintf("/dev/fd/%d", writer.Fd())}),
		writer.Close(), greet(Output{Path: os.DevNull}))
	if got, _ := io.ReadAll(reader); string(got) != "hello" {
		t.Errorf("the pipe gave %q", got)
	}

	path := filepath.Join(t.TempDir(), "log")
	must(t, os.WriteFile(path, []byte("earlier "), 0o666))
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	stdout := os.Stdout
	os.Stdout = log
	err = greet(Output{Path: fmt.Sprintf("/dev/fd/%d", log.Fd())})
	os.Stdout = stdout
	must(t, err, log.Close())
	if got, _ := os.ReadFile(path); string(got) != "earlier hello" {
		t.Errorf("the log holds %q", got)
	}
}
