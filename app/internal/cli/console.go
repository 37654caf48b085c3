package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"strings"
	"text/tabwriter"
)

// console is where a command speaks: results to standard output, the rest to standard error.
type console struct {
	out   io.Writer
	bar   *bar
	json  bool
	began bool // the call was right, and the work has begun

	// What an interruption leaves.
	ifStopped string // a sentence, from a command that leaves something of its own
	staged    string // the changes that wait beside the project
}

// report is a command's result.
type report struct {
	value    any    // for --json
	text     string // for people; tabs align its columns
	warnings []string
}

func (c *console) warn(warnings []string) {
	for _, w := range warnings {
		c.bar.say("warning: %s", w)
	}
}

// interruption says what is left of a command that was interrupted.
func (c *console) interruption() string {
	var said []string
	if c.ifStopped != "" {
		said = append(said, c.ifStopped)
	}
	if c.staged != "" {
		said = append(said,
			"Kept beside the project, for 'rodas save' or the next command that changes it: "+c.staged+".")
	}
	return cmp.Or(strings.Join(said, " "), "Nothing was stored or written, and the same command starts afresh.")
}

func (c *console) print(r report) error {
	c.bar.clear()
	c.warn(r.warnings)
	if c.json && r.value != nil {
		return c.encode(r.value)
	}
	w := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(w, r.text); err != nil {
		return err
	}
	return w.Flush()
}

// failure keeps the promise that --json prints one object.
func (c *console) failure(err error) {
	if c.json {
		_ = c.encode(map[string]string{"error": err.Error()}) // the error itself has been reported
	}
}

func (c *console) encode(value any) error {
	tidy := reflect.New(reflect.TypeOf(value)).Elem()
	tidy.Set(reflect.ValueOf(value))
	forJSON(tidy)
	e := json.NewEncoder(c.out)
	e.SetEscapeHTML(false)
	return e.Encode(tidy.Interface())
}

// forJSON makes absent lists empty, so that scripts never meet null, and infinities
// the largest number, since JSON has none.
func forJSON(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			forJSON(v.Elem())
		}
	case reflect.Struct:
		for _, field := range v.Fields() {
			if field.CanSet() {
				forJSON(field)
			}
		}
	case reflect.Slice:
		if v.IsNil() {
			v.Set(reflect.MakeSlice(v.Type(), 0, 0))
		}
		for i := range v.Len() {
			forJSON(v.Index(i))
		}
	case reflect.Float64:
		v.SetFloat(max(-math.MaxFloat64, min(v.Float(), math.MaxFloat64)))
	}
}

// text builds the lines of a report.
type text struct{ strings.Builder }

func (t *text) line(format string, args ...any) { t.WriteString(lines(format, args...)) }

// lines makes a text of one or more lines.
func lines(format string, args ...any) string { return fmt.Sprintf(format+"\n", args...) }
