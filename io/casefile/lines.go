package casefile

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"rodas/io/internal/text"
)

// asciiThenComment matches a line that is ASCII up to its comment.
var asciiThenComment = regexp.MustCompile(`^([^"'#[:^ascii:]]|"([^"\\[:^ascii:]]|\\[[:ascii:]])*"|'[^'[:^ascii:]]*')*#`)

// decodeText returns a file as UTF-8. A code page may serve in comments only,
// since nothing tells which one a name is in.
func decodeText(name string, data []byte) ([]byte, error) {
	var out []byte
	lines := text.NewScanner(bytes.NewReader(data))
	for lines.Scan() {
		if lines.Legacy() && !asciiThenComment.Match(lines.Bytes()) {
			const cause = "the text is in an unknown code page: save the file as UTF-8"
			return nil, &Error{File: name, Line: lines.Line(), Cause: cause}
		}
		out = append(append(out, lines.Bytes()...), '\n')
	}
	if err := lines.Err(); err != nil {
		return nil, &Error{File: name, Cause: err.Error()}
	}
	return out, nil
}

// keyLines returns the line on which each dotted path of a valid TOML text first appears.
func keyLines(data []byte) map[string]int {
	lines := map[string]int{}
	line, offset := 1, 0 // keys come in the order of the text
	repeats := map[string]int{}
	var visit func(path string, n *unstable.Node) string
	visit = func(path string, n *unstable.Node) string {
		for part := n.Key(); part.Next() && strings.Count(path, ".") < 3; {
			if at := int(part.Node().Raw.Offset); at > offset {
				line, offset = line+bytes.Count(data[offset:at], []byte("\n")), at
			}
			path = strings.TrimPrefix(path+"."+string(part.Node().Data), ".")
			if lines[path] == 0 {
				lines[path] = line
			}
		}
		if slices.Contains([]string{shapesKey, sidesKey, conditionsKey}, path) && n.Kind != unstable.KeyValue {
			repeats[path]++
			path = fmt.Sprintf("%s[%d]", path, repeats[path])
			lines[path] = line
		}
		if n.Kind == unstable.KeyValue && n.Value().Kind == unstable.InlineTable {
			for child := n.Value().Children(); child.Next(); {
				visit(path, child.Node())
			}
		}
		return path
	}
	var p unstable.Parser
	p.Reset(data)
	for section := ""; p.NextExpression(); {
		if n := p.Expression(); n.Kind == unstable.KeyValue {
			visit(section, n)
		} else {
			section = visit("", n)
		}
	}
	return lines
}

// slips are the common ways to mistype a line of TOML.
var slips = []struct {
	pattern *regexp.Regexp
	hint    string
}{
	{regexp.MustCompile(`^[^#]*[“”‘’„]`), `use straight quotes, "`},
	{regexp.MustCompile(`^[^#]*\x{a0}`), "replace the non-breaking space by a plain one"},
	{regexp.MustCompile(`=\s*-?\d+,\d`), "write decimals with a point, and lists in [brackets]"},
	{regexp.MustCompile(`[=\[,]\s*-?(\.\d|\d+\.(\D|$))`), "a decimal point needs a digit on each side"},
	{regexp.MustCompile(`=\s*-?[\d.]+\s+\pL`), "write the number in SI units, without the unit"},
	{regexp.MustCompile(`=\s*\pL`), "put text in quotes"},
}

func syntaxHint(line string) string {
	for _, slip := range slips {
		if slip.pattern.MatchString(line) {
			return "; " + slip.hint
		}
	}
	return ""
}
